import { randomUUID } from 'node:crypto';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { STORIES } from '../../sample/memory.mjs';
import { node, REPOSITORY } from './processes.mjs';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** The stories as a Loom export. Unlike logging, importing keeps the times that it is given. */
function sampleExport() {
  const [nodes, edges] = [[], []];
  const start = Date.now() - DAY / 4;

  function add({ day: ownDay, children, edge = 'leads_to', rationale, supersedes, ...fields }, parent, parentDay) {
    const day = ownDay ?? parentDay;
    const id = randomUUID();
    const inserted_at = new Date(start - day * DAY + nodes.length * 4 * MINUTE).toISOString();
    const link = (from_node_id, to_node_id, edge_type, rationale) =>
      edges.push({ from_node_id, to_node_id, edge_type, rationale, inserted_at });
    nodes.push({ id, ...fields, inserted_at });
    if (parent) link(parent, id, edge, rationale);
    if (supersedes) link(id, nodes.find(({ title }) => title === supersedes[0]).id, 'supersedes', supersedes[1]);
    for (const child of children) add(child, id, day);
  }

  for (const story of STORIES) add(story);
  return { version: 1, nodes, edges };
}

/** Copies the sample project into `folder` and fills its memory through the built CLI. Returns its path. */
export function createSample(folder, env = {}) {
  const [project, file] = [join(folder, 'shortlink'), join(folder, 'sample-memory.json')];
  cpSync(join(REPOSITORY, 'sample/shortlink'), project, { recursive: true });
  writeFileSync(file, JSON.stringify(sampleExport()));
  node(['dist/loom.js', 'import', file, '--root', project], { env: { ...process.env, ...env }, stdio: 'pipe' });
  return project;
}
