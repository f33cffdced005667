import {
  type BehaviorHit,
  type DecisionHit,
  type SearchKind,
  SEARCH_KINDS,
  SEARCH_MODES,
  type SearchOptions,
  type SearchResults,
} from '../api';
import type { Catalog } from '../behaviors/catalog';
import { type Scope, SCOPES } from '../behaviors/model';
import { BEHAVIOR_FACET } from '../behaviors/shelf';
import type { BehaviorStores } from '../behaviors/stores';
import { NODE_CHECKS } from '../decisions/fields';
import { oldestFirst } from '../decisions/reader';
import { facet } from '../decisions/tables';
import { formatStanding } from '../decisions/wording';
import type { Notes } from '../notes/api';
import type { MemoryStore, MemoryTables } from '../schema';
import { count, filledText, oneOf, onlyKeys, optional } from '../validate';
import { queryTerms } from './terms';

const queryText = filledText(10_000);

/** The index orders equals as it happened to read them, which differs between clones. The newest should come first. */
const TIES_WEIGHED = 20;

// An option's short title would outrank the decision that explains it, and an outdated node its successor.
// Behaviors share the index, and are searched apart.
const PRIORS = { [facet.type('option')]: 0.5, [facet.status('superseded')]: 0.75, [BEHAVIOR_FACET]: 0 };

function searchGraph(
  { graph, keywords }: MemoryTables,
  terms: string[],
  facets: string[],
  limit: number,
): SearchResults {
  const { hits, total } = keywords.search({
    terms,
    facets,
    priors: PRIORS,
    limit: limit + TIES_WEIGHED,
    complete: true,
  });
  const lowest = hits[limit - 1]?.score ?? 0;
  const best = hits
    .filter(({ score }) => score >= lowest)
    .map((hit) => ({ ...hit, node: graph.nodeAt(hit.document) }))
    .sort((a, b) => b.score - a.score || oldestFirst(b.node, a.node))
    .slice(0, limit);
  const results = best.map(({ document, score, node }): DecisionHit => {
    const { id, title, node_type, status, description, tags, inserted_at } = node;
    const standing = formatStanding(graph.verdictLinks(document));
    return {
      kind: 'decision',
      id,
      title,
      score: Number(score.toPrecision(4)),
      node_type,
      status,
      description,
      tags,
      inserted_at,
      standing,
    };
  });
  return { results, total };
}

function searchBehaviors(catalog: Catalog, scope: Scope, terms: string[], limit: number): SearchResults {
  const { keywords, records } = catalog.shelves[scope];
  const { hits, total } = keywords.search({ terms, facets: [BEHAVIOR_FACET], limit, complete: true });
  const results = hits.flatMap(({ document, score }): BehaviorHit[] => {
    const behavior = catalog.get(records.at(document).id);
    if (behavior?.scope !== scope) return [];
    const { id, content: title, inserted_at } = behavior;
    return [{ kind: 'behavior', id, title, score: Number(score.toPrecision(4)), scope, inserted_at }];
  });
  return { results, total };
}

export async function search<Kind extends SearchKind>(
  { store, behaviors, notes }: { store: MemoryStore; behaviors: BehaviorStores; notes: Notes },
  query: string,
  options: SearchOptions<Kind>,
): Promise<SearchResults<Kind>> {
  onlyKeys(options, 'A search', ['kind', 'mode', 'node_type', 'status', 'limit']);
  const kind = optional(oneOf(SEARCH_KINDS), options.kind, 'kind');
  optional(oneOf(SEARCH_MODES), options.mode, 'mode');
  const type = optional(NODE_CHECKS.node_type, options.node_type, 'node_type');
  const status = optional(NODE_CHECKS.status, options.status, 'status');
  const limit = optional(count, options.limit, 'limit') ?? 10;
  const terms = queryTerms(queryText(query, 'The search text'));
  const facets = [...(type ? [facet.type(type)] : []), ...(status ? [facet.status(status)] : [])];

  const parts: SearchResults[] = [];
  const wants = (wanted: SearchKind): boolean =>
    kind === wanted || (kind === undefined && (wanted === 'decision' || facets.length === 0));
  if (wants('decision')) parts.push(await store.read((tables) => searchGraph(tables, terms, facets, limit)));
  if (wants('note')) parts.push(await notes.search({ query, page_size: Math.max(limit, 1) }));
  if (wants('behavior')) {
    parts.push(
      ...(await behaviors.read((catalog) => SCOPES.map((scope) => searchBehaviors(catalog, scope, terms, limit)))),
    );
  }
  const results = parts.flatMap((part) => part.results).sort((a, b) => b.score - a.score);
  return {
    results: results.slice(0, limit),
    total: parts.reduce((sum, { total }) => sum + total, 0),
  } as SearchResults<Kind>;
}
