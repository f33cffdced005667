// behavior_active over 5,000 behaviors, beside a round trip that does nothing.
import { createRequire } from 'node:module';
import path from 'node:path';
import { word, writer } from './corpus.mjs';
import { BIN, medianOf, REPO, startServer } from './measure.mjs';

const SIZE = 5000;
const ROUNDS = 201;
const FLOOR_MS = 20;
const TARGET = 10;
const LANGUAGES = ['go', 'typescript', 'python', 'rust'];

const fileIn = (folder) => `src/${word(100 + (folder % 200))}/main.go`;

/** A third are for a folder, a third for a language, and a third always apply. One in ten is a constraint, or linked. */
async function teach(root) {
  const loom = await createRequire(import.meta.url)(path.join(REPO, 'dist/index.js')).openLoom({ root });
  const [text, ids] = [writer(5), []];
  for (let index = 0; index < SIZE; index++) {
    const where = [{ file: fileIn(index) }, { language: LANGUAGES[index % LANGUAGES.length] }, {}][index % 3];
    const right = `${index % 10 === 0 ? 'Never ' : ''}${text().description}`;
    ids.push((await loom.behaviors.learn({ right, ...where, tags: [word(20 + (index % 40))] })).behavior_id);
    if (index % 10 === 9)
      await loom.behaviors.connect(ids[index], ids[index - 7], index % 20 === 9 ? 'requires' : 'conflicts');
  }
  await loom.close();
}

export default async function* behaviors(newRepository) {
  const root = newRepository();
  // Global behaviors must not reach the other suites.
  const sharedHome = process.env.LOOM_HOME;
  process.env.LOOM_HOME = newRepository();
  await teach(root);
  const server = await startServer([BIN, 'mcp', 'server', '--root', root]);
  process.env.LOOM_HOME = sharedHome;

  const baselineMs = await medianOf(ROUNDS, () => server.client.ping());
  const queries = {
    'a file and a task': (round) => ({
      file: fileIn(round),
      task: `fix ${word(20 + (round % 30))} ${word(500 + round)}`,
    }),
    'nothing given': () => ({}),
  };
  for (const [name, query] of Object.entries(queries)) {
    const loomMs = await medianOf(ROUNDS, async (round) => {
      if ((await server.call('behavior_active', query(round))).count === 0) throw new Error('No behavior was active.');
    });
    const ratio = `${(loomMs / baselineMs).toFixed(1)}× as long`;
    const holds = loomMs <= Math.max(FLOOR_MS, TARGET * baselineMs);
    yield {
      measure: `behavior_active at 5,000, ${name}`,
      loomMs,
      baselineMs,
      ratio,
      target: `≤ ${TARGET}× or ${FLOOR_MS} ms`,
      holds,
    };
  }
  await server.client.close();
}
