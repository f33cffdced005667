// Loom beside @modelcontextprotocol/server-memory, over stdio, on the same text.
import fs from 'node:fs';
import path from 'node:path';
import { graph, word, writer } from './corpus.mjs';
import { setTimeout as sleep } from 'node:timers/promises';
import { atMost, BIN, faster, loom, median, medianOf, REPO, startServer, timed } from './measure.mjs';

const PEER = path.join(REPO, 'node_modules/@modelcontextprotocol/server-memory/dist/index.js');
const TARGETS = [
  { size: 1000 },
  { size: 10_000, write: 20, search: 5, start: 1, megabytes: 150 },
  { size: 100_000, write: 100, search: 20, megabytes: 500 },
];
const ROUNDS = { loom: 201, peer: 15, start: 9, rebuild: 3 };
const IDLE_SAVE_MS = 6000;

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
  const hasEveryWord = size >= 10_000;
  return {
    loom: {
      hasEveryWord,
      dropIndex: () => fs.rmSync(path.join(folder, '.loom/local/snapshot.bin')),
      start: () => startServer([BIN, 'mcp', 'server', '--root', folder]),
      write: (server, text) => server.call('decision_log', { node_type: 'decision', ...text }),
      search: async (server, query) =>
        (await server.call('decision_query', { query_type: 'search', search_term: query })).total,
    },
    peer: {
      hasEveryWord,
      start: () => startServer([PEER], { MEMORY_FILE_PATH: memory }),
      write: (server, text, round) => server.call('create_entities', { entities: [entity(text, `new ${round}`)] }),
      search: async (server, query) => (await server.call('search_nodes', { query })).entities.length,
    },
  };
}

async function find(system, server, query) {
  const found = await system.search(server, query);
  if (found === 0 && system.hasEveryWord) throw new Error(`Nothing was found for "${query}".`);
}

async function steadyState(system, rounds, queries) {
  const [server, text] = [await system.start(), writer(7)];
  await find(system, server, rareWord(0));
  const times = { write: await medianOf(rounds, (round) => system.write(server, text(), round)) };
  for (const [name, query] of Object.entries(queries))
    times[name] = await medianOf(rounds, (round) => find(system, server, query(round)));
  times.megabytes = server.megabytes();
  await server.client.close();
  return times;
}

/** A server that starts with no index, as in a fresh clone, then does everything costly and saves the index. */
async function mostMemory(system) {
  system.dropIndex();
  const [server, text] = [await system.start(), writer(8)];
  for (let round = 0; round < ROUNDS.loom; round++) {
    await system.write(server, text());
    await find(system, server, rareWord(round));
  }
  await server.call('recall', { task: text().title });
  for (const query_type of ['pulse', 'context']) await server.call('decision_query', { query_type });
  await sleep(IDLE_SAVE_MS);
  const megabytes = server.megabytes();
  await server.client.close();
  return megabytes;
}

async function rebuild(system) {
  const times = [];
  for (let round = 0; round < ROUNDS.rebuild; round++) {
    system.dropIndex();
    const server = await system.start();
    times.push(await timed(() => find(system, server, rareWord(0))));
    await sleep(IDLE_SAVE_MS);
    await server.client.close();
  }
  return median(times);
}

/** In turns, so that the disk's moods fall on both alike. */
async function writesInTurns(systems) {
  const [servers, text] = [await Promise.all(systems.map((system) => system.start())), writer(9)];
  const times = systems.map(() => []);
  for (let round = 0; round < 4 * ROUNDS.loom; round++) {
    const next = text();
    for (const [at, system] of systems.entries()) times[at].push(await timed(() => system.write(servers[at], next)));
  }
  await Promise.all(servers.map(({ client }) => client.close()));
  return times.map((each) => median(each.slice(ROUNDS.loom)));
}

async function startToFirstAnswer(system) {
  let server;
  const time = await timed(async () => find(system, (server = await system.start()), rareWord(0)));
  await server.client.close();
  return time;
}

export default async function* decisions(newRepository) {
  const systems = [];
  for (const target of TARGETS) {
    const { loom: ours, peer } = prepare(newRepository(), target.size);
    systems.push(ours);
    const at = `at ${target.size.toLocaleString('en')}`;
    const common = (round) => `why ${word(10 + (round % 8))} ${word(18 + (round % 30))} ${rareWord(round)}`;
    const [mine, theirs] = [
      await steadyState(ours, ROUNDS.loom, { rare: rareWord, common }),
      await steadyState(peer, ROUNDS.peer, { rare: rareWord }),
    ];
    yield faster(`Synced write ${at}`, mine.write, theirs.write, target.write);
    yield faster(`Search, rare word ${at}`, mine.rare, theirs.rare, target.search);
    yield faster(`Search, question with common words ${at}`, mine.common, theirs.rare, target.search);
    if (target.megabytes) {
      const megabytes = Math.max(mine.megabytes, await mostMemory(ours));
      yield {
        measure: `Most memory ${at}`,
        loomMs: megabytes,
        baselineMs: theirs.megabytes,
        unit: 'MB',
        ratio: `${(megabytes / theirs.megabytes).toFixed(2)}× as much`,
        target: `< ${target.megabytes} MB`,
        holds: megabytes < target.megabytes,
      };
    }
    if (!target.start) continue;
    const starts = [[], []];
    for (let round = 0; round < ROUNDS.start; round++) {
      for (const [index, system] of [ours, peer].entries()) starts[index].push(await startToFirstAnswer(system));
    }
    yield faster(`Start to first answer ${at}`, ...starts.map(median), target.start);
  }
  const [small, middle, large] = systems;
  yield atMost('Write at 100,000, against 10,000', ...(await writesInTurns([large, middle])), 1.5);
  const times = [await rebuild(small), await rebuild(middle), await rebuild(large)];
  // Ten times the records, and a fifth more for the depth of the indexes.
  yield atMost('Cold rebuild at 10,000, against 1,000', times[1], times[0], 12);
  yield atMost('Cold rebuild at 100,000, against 10,000', times[2], times[1], 12);
}
