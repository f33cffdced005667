// behavior_active over 5,000 behaviors, beside a round trip that does nothing.
import fs from 'node:fs';
import path from 'node:path';
import { word, writer } from './corpus.mjs';
import { atMost, BIN, medianOf, startServer } from './measure.mjs';

const SIZE = 5000;
const ROUNDS = 201;
const FLOOR_MS = 20;
const TARGET = 10;
const LANGUAGES = ['go', 'typescript', 'python', 'rust'];

const folder = (index) => `src/${word(100 + (index % 200))}`;

/** A third are for a folder, a third for a language, and a third always apply. One in ten is a constraint, or linked. */
function writeJournal(root) {
  const [text, inserted_at] = [writer(5), new Date().toISOString()];
  const idOf = (index) => `behavior-${(0x100000000000 + index * 7919).toString(16)}`;
  const lines = Array.from({ length: SIZE }, (_, index) => {
    const when = [{ file_path: `${folder(index)}/**` }, { language: LANGUAGES[index % LANGUAGES.length] }, {}][
      index % 3
    ];
    const { title, description: content } = text();
    const kind = index % 10 === 0 ? 'constraint' : 'directive';
    const fields = {
      name: `learned/${title.replaceAll(' ', '-')}`,
      kind,
      content,
      when,
      tags: [word(20 + (index % 40))],
      inserted_at,
    };
    const link = {
      source: idOf(index),
      target: idOf(index - 7),
      kind: index % 20 === 9 ? 'requires' : 'conflicts',
      weight: 0.8,
      inserted_at,
    };
    const ops = [{ op: 'put', kind: 'behavior', id: idOf(index), fields }];
    if (index % 10 === 9) ops.push({ op: 'put', kind: 'behavior_edge', id: `link-${index}`, fields: link });
    return `${JSON.stringify({ v: 1, id: `t${index}`, clock: `${inserted_at}/0000`, author: null, ops })}\n`;
  });
  fs.mkdirSync(path.join(root, '.loom/journal'), { recursive: true });
  fs.writeFileSync(path.join(root, '.loom/journal/bench.jsonl'), lines.join(''));
}

export default async function* behaviors(newRepository) {
  const root = newRepository();
  writeJournal(root);
  const server = await startServer([BIN, 'mcp', 'server', '--root', root]);

  const baselineMs = await medianOf(ROUNDS, () => server.client.ping());
  const queries = {
    'a file and a task': (round) => ({
      file: `${folder(round)}/main.go`,
      task: `fix ${word(20 + (round % 30))} ${word(500 + round)}`,
    }),
    'nothing given': () => ({}),
  };
  for (const [name, query] of Object.entries(queries)) {
    const loomMs = await medianOf(ROUNDS, async (round) => {
      if ((await server.call('behavior_active', query(round))).count === 0) throw new Error('No behavior was active.');
    });
    yield atMost(`behavior_active at 5,000, ${name}`, loomMs, baselineMs, TARGET, FLOOR_MS);
  }
  await server.client.close();
}
