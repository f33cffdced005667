import { LoomError } from '../../core/errors';
import type { ContextItem, ContextResult } from '../../core/notes/api';
import { bareTarget } from '../../core/notes/links';
import { clip } from '../../core/text';
import { MAX_NEIGHBOURS, type Neighbour, type Neighbourhood, type NeighbourhoodQuery } from '../../protocol/notes';
import type { Project } from '../project';
import { noteChoices } from './choices';
import { absolute, noteFolders, type Place, sourceOf } from './folders';
import { isMissingNote } from './text-links';

/** Each neighbour whose own links are followed costs a call. */
const MAX_FOLLOWED = 25;

const keyOf = ({ kind, id }: ContextItem): string => (kind === 'note' ? `note:${id}` : id);
const linkTo = ({ kind, id }: ContextItem): string => (kind === 'note' ? id : `decision:${id}`);

/** Undefined for a note that is gone, or whose permalink another note shares. */
async function around({ project, folder }: Place, url: string): Promise<ContextResult | undefined> {
  try {
    return (await project.loom.notes.buildContext(url, { project: folder.name, max_related: MAX_NEIGHBOURS }))
      .results[0];
  } catch (error) {
    if (error instanceof LoomError && ['not_found', 'ambiguous_id'].includes(error.code)) return undefined;
    throw error;
  }
}

async function describe(place: Place, items: ContextItem[]): Promise<Neighbour[]> {
  const { notes, decisions } = place.project.loom;
  const ends = await notes.resolveLinks(items.map(linkTo), sourceOf(place));
  const neighbours = items.map(async (item, at): Promise<Neighbour> => {
    const [id, { title, superseded }, file_path] = [keyOf(item), item, ends[at]?.file_path];
    const node = item.kind === 'decision' ? await decisions.getNode(item.id) : null;
    if (node) return { kind: 'node', id, title, node_type: node.node_type, status: node.status };
    const excerpt = clip(item.excerpt.replace(`# ${title}`, ''), 200);
    return { kind: 'note', id, title, superseded, excerpt, file: absolute({ ...place, file_path: file_path ?? '' }) };
  });
  return Promise.all(neighbours);
}

export async function neighbourhood(project: Project, query: NeighbourhoodQuery): Promise<Neighbourhood | null> {
  const named = query.file === undefined ? undefined : await noteFolders.find(project, query.file);
  const centre = named && (await around(named, named.file_path));
  if (!named || !centre) {
    const [latest] = await noteChoices(project, '', 1);
    return latest && latest.value !== query.file ? neighbourhood(project, { ...query, file: latest.value }) : null;
  }
  const followed = query.depth === 2 ? centre.related.slice(0, MAX_FOLLOWED) : [];
  const further = await Promise.all(followed.map((item) => around(named, linkTo(item))));

  const centre_id = keyOf(centre.primary);
  const items = new Map([[centre_id, centre.primary]]);
  const edges = new Map<string, Neighbourhood['edges'][number]>();
  let cut = query.depth === 2 && centre.related.length > MAX_FOLLOWED;
  for (const { primary, related, related_omitted } of [centre, ...further.flatMap((result) => result ?? [])]) {
    cut ||= related_omitted > 0;
    for (const item of related) {
      const [near, far] = [keyOf(primary), keyOf(item)];
      if (!items.has(far) && items.size <= MAX_NEIGHBOURS) items.set(far, item);
      const [from_node_id, to_node_id] = item.direction === 'out' ? [near, far] : [far, near];
      const edge = { from_node_id, to_node_id, edge_type: item.relation_type };
      if (items.has(far)) edges.set(JSON.stringify(edge), edge);
      else cut = true;
    }
  }

  const missing = [...new Set(centre.unresolved.filter(isMissingNote).map(bareTarget))];
  const unwritten = missing
    .slice(0, MAX_NEIGHBOURS + 1 - items.size)
    .map((title): Neighbour => ({ kind: 'unwritten', id: `unwritten:${title}`, title }));
  return {
    file: absolute(named),
    centre_id,
    nodes: [...(await describe(named, [...items.values()])), ...unwritten],
    edges: [
      ...edges.values(),
      ...unwritten.map(({ id }) => ({ from_node_id: centre_id, to_node_id: id, edge_type: 'links_to' })),
    ],
    cut: cut || unwritten.length < missing.length,
  };
}
