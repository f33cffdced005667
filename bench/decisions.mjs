// Loom beside @modelcontextprotocol/server-memory, over stdio, on the same text.
import fs from 'node:fs';
import path from 'node:path';
import { graph, word, writer } from './corpus.mjs';
import { BIN, faster, loom, median, medianOf, REPO, startServer, timed } from './measure.mjs';

const PEER = path.join(REPO, 'node_modules/@modelcontextprotocol/server-memory/dist/index.js');
const TARGETS = [
  { size: 10_000, write: 20, search: 5, start: 1 },
  { size: 100_000, write: 100, search: 20 },
];
const ROUNDS = { loom: 201, peer: 15, start: 9 };

const entity = ({ title, description }, name) => ({
  name: `${title} ${name}`,
  entityType: 'decision',
  observations: [description],
});
/** The peer returns every match, so it is asked only for words that few records have. */
const rareWord = (round) => word(1000 + (round % 500));

function prepare(folder, size) {
  const content = graph(size);
  const [exported, memory] = ['graph.json', 'memory.jsonl'].map((name) => path.join(folder, name));
  fs.writeFileSync(exported, JSON.stringify(content));
  fs.writeFileSync(
    memory,
    content.nodes.map((node, index) => JSON.stringify({ type: 'entity', ...entity(node, index) })).join('\n'),
  );
  loom(folder, 'import', exported);
  loom(folder, 'reindex', '--no-vectors');
  return {
    loom: {
      start: () => startServer([BIN, 'mcp', 'server', '--root', folder]),
      write: (server, text) => server.call('decision_log', { node_type: 'decision', ...text }),
      search: async (server, query) =>
        (await server.call('decision_query', { query_type: 'search', search_term: query })).total,
    },
    peer: {
      start: () => startServer([PEER], { MEMORY_FILE_PATH: memory }),
      write: (server, text, round) => server.call('create_entities', { entities: [entity(text, `new ${round}`)] }),
      search: async (server, query) => (await server.call('search_nodes', { query })).entities.length,
    },
  };
}

async function find(system, server, query) {
  if ((await system.search(server, query)) === 0) throw new Error(`Nothing was found for "${query}".`);
}

async function steadyState(system, rounds, queries) {
  const [server, text] = [await system.start(), writer(7)];
  await find(system, server, rareWord(0));
  const times = { write: await medianOf(rounds, (round) => system.write(server, text(), round)) };
  for (const [name, query] of Object.entries(queries))
    times[name] = await medianOf(rounds, (round) => find(system, server, query(round)));
  await server.client.close();
  return times;
}

async function startToFirstAnswer(system) {
  let server;
  const time = await timed(async () => find(system, (server = await system.start()), rareWord(0)));
  await server.client.close();
  return time;
}

export default async function* decisions(newRepository) {
  for (const target of TARGETS) {
    const { loom: ours, peer } = prepare(newRepository(), target.size);
    const at = `at ${target.size.toLocaleString('en')}`;
    const common = (round) => `why ${word(10 + (round % 8))} ${word(18 + (round % 30))} ${rareWord(round)}`;
    const [mine, theirs] = [
      await steadyState(ours, ROUNDS.loom, { rare: rareWord, common }),
      await steadyState(peer, ROUNDS.peer, { rare: rareWord }),
    ];
    yield faster(`Synced write ${at}`, mine.write, theirs.write, target.write);
    yield faster(`Search, rare word ${at}`, mine.rare, theirs.rare, target.search);
    yield faster(`Search, question with common words ${at}`, mine.common, theirs.rare, target.search);
    if (!target.start) continue;
    const starts = [[], []];
    for (let round = 0; round < ROUNDS.start; round++) {
      for (const [index, system] of [ours, peer].entries()) starts[index].push(await startToFirstAnswer(system));
    }
    yield faster(`Start to first answer ${at}`, ...starts.map(median), target.start);
  }
}
