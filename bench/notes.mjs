// An edit made by another program, from the write to the search that finds it, among 10,000 notes and among 1,000.
import fs from 'node:fs';
import path from 'node:path';
import { writer } from './corpus.mjs';
import { atMost, BIN, loom, medianOf, startServer } from './measure.mjs';

const SIZES = [1000, 10_000];
const TARGET = 2;
const ROUNDS = 101;

async function editToFound(root, size) {
  const text = writer(size);
  const fileOf = (index) => path.join(root, `.loom/notes/folder-${index % 50}/note-${index}.md`);
  const save = (index, more = '') => {
    const { title, description } = text();
    const body = `${description}\n\n- [fact] ${text().description} #tag\n- relates_to [[note-${(index * 7) % size}]]\n${more}`;
    fs.writeFileSync(fileOf(index), `---\ntitle: ${title}\ntags: [bench]\n---\n\n${body}`);
  };
  for (let index = 0; index < size; index++) {
    fs.mkdirSync(path.dirname(fileOf(index)), { recursive: true });
    save(index);
  }
  loom(root, 'note', 'status');
  const server = await startServer([BIN, 'mcp', 'server', '--toolsets', 'notes', '--root', root]);
  const [{ parsed, note_count }] = (await server.call('sync_status', {})).projects;
  if (parsed !== 0 || note_count !== size)
    throw new Error(`A warm start parsed ${parsed} of ${note_count} unchanged notes.`);
  const time = await medianOf(ROUNDS, async (round) => {
    save(round % size, `marker${round}x\n`);
    if ((await server.call('search_notes', { query: `marker${round}x` })).total !== 1)
      throw new Error('An edit was not found.');
  });
  await server.client.close();
  return time;
}

export default async function* notes(newRepository) {
  const times = [];
  for (const size of SIZES) times.push(await editToFound(newRepository(), size));
  const [baselineMs, loomMs] = times;
  yield atMost('Edit to search hit at 10,000 notes, against 1,000', loomMs, baselineMs, TARGET);
}
