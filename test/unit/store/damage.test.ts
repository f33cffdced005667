import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { openLoom } from '../../../src/index';
import { scratchFolder } from '../../support/folders';
import { add, cli, journalFiles, journalText, open, titles, write } from '../../support/project';

async function threeLines() {
  const loom = await open();
  for (const title of ['one', 'two', 'three']) await add(loom, 'goal', title);
  await titles(loom);
  const [file] = journalFiles(loom.root);
  const place = `.loom/journal/${path.basename(file)}`;
  return { loom, root: loom.root, file, place, text: fs.readFileSync(file, 'utf8') };
}

describe('journal lines', () => {
  test('a last line cut in half is skipped, named and kept, and new writes work', async () => {
    const { loom, root, file, place, text } = await threeLines();
    const torn = text.slice(0, -60);
    fs.writeFileSync(file, torn);
    expect(await titles(loom)).toEqual(['one', 'two']);
    expect(cli(root, ['list']).stderr).toContain(`${place}:3: This line is cut off`);

    await add(loom, 'goal', 'four');
    expect(await titles(await open(root))).toEqual(['four', 'one', 'two']);
    expect(await loom.problems()).toMatchObject([{ file: place, line: 3 }]);
    expect(journalText(root).startsWith(`${torn}\n`)).toBe(true);
  });

  test('a last line lacking its newline is read and named, and the next write mends it', async () => {
    const { loom, root, file, place, text } = await threeLines();
    fs.writeFileSync(file, text.trimEnd());
    expect(await titles(loom)).toEqual(['one', 'three', 'two']);
    expect(cli(root, ['list']).stderr).toContain(`${place}:3: This line lacks its newline`);

    await add(loom, 'goal', 'four');
    expect(await titles(await open(root))).toEqual(['four', 'one', 'three', 'two']);
    expect(await loom.problems()).toEqual([]);
  });

  test('a line that arrives in two pieces is read once it is whole', async () => {
    const { loom, file, text } = await threeLines();
    fs.writeFileSync(file, text.slice(0, -60));
    await titles(loom);
    fs.appendFileSync(file, text.slice(-60));
    expect(await titles(loom)).toEqual(['one', 'three', 'two']);
    expect(await loom.problems()).toEqual([]);
  });

  test.each([
    ['a newer format', (line) => line.replace('"v":1', '"v":7'), 'format 7'],
    ['a conflict marker', () => '<<<<<<< HEAD', 'conflict marker'],
    ['a field of the wrong type', (line) => line.replace('"two"', '2'), 'title must be text'],
    ['an impossible clock', (line) => line.replace(/"clock":"\d{4}-\d\d/, '"clock":"2026-77'), 'clock'],
    ['other JSON', () => '[1]', 'format version'],
  ])('%s is reported with its line and never rewritten', async (_, spoil, cause) => {
    const { loom, root, file, text } = await threeLines();
    const spoiled = text.replace(/^.*"two".*$/m, spoil);
    fs.writeFileSync(file, spoiled);
    await add(loom, 'goal', 'four');
    expect(await titles(loom)).toEqual(['four', 'one', 'three']);
    expect(await loom.problems()).toMatchObject([{ line: 2, message: expect.stringContaining(cause) }]);
    expect(journalText(root).startsWith(spoiled)).toBe(true);
  });

  test('CRLF, a byte-order mark and blank lines change nothing', async () => {
    const { loom, file, text } = await threeLines();
    fs.writeFileSync(file, `\uFEFF${text.replaceAll('\n', '\r\n\r\n')}`);
    expect(await titles(loom)).toEqual(['one', 'three', 'two']);
    expect(await loom.problems()).toEqual([]);
  });
});

describe('the snapshot', () => {
  const snapshotOf = (root) => path.join(root, '.loom/local/snapshot.bin');

  async function large() {
    const loom = await open();
    for (let i = 0; i < 12; i++) await add(loom, 'goal', `goal ${i}`, { description: 'long '.repeat(12_000) });
    await titles(loom);
    await loom.close();
    return loom.root;
  }

  /** Progress is reported only when much of the journal has to be read. */
  async function reopen(root) {
    let rebuilt = false;
    const loom = await openLoom({ root, onProgress: () => (rebuilt = true) });
    const found = await titles(loom);
    await loom.close();
    return { rebuilt, found };
  }

  test('lets a start read only the new tail', async () => {
    const root = await large();
    cli(root, ['log', 'goal', 'tail']);
    expect(await reopen(root)).toMatchObject({ rebuilt: false, found: expect.arrayContaining(['tail', 'goal 0']) });
  });

  test.each([
    ['missing', (file) => fs.rmSync(file)],
    ['empty', (file) => fs.writeFileSync(file, '')],
    ['cut short', (file) => fs.truncateSync(file, 9000)],
    [
      'altered',
      (file) => fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace('goal 3', 'evil 3'), 'latin1'),
    ],
  ])('is rebuilt when %s', async (_, spoil) => {
    const root = await large();
    const { found } = await reopen(root);
    spoil(snapshotOf(root));
    expect(await reopen(root)).toEqual({ rebuilt: true, found });
    expect((await reopen(root)).rebuilt).toBe(false);
  });

  test('is not trusted when it came with a copy of the project', async () => {
    const copy = scratchFolder();
    fs.cpSync(await large(), copy, { recursive: true });
    expect((await reopen(copy)).rebuilt).toBe(true);
  });

  test('gives way to an edit deep in a journal that kept its length and then grew', async () => {
    const root = await large();
    const [file] = journalFiles(root);
    fs.writeFileSync(file, `${fs.readFileSync(file, 'utf8').replace('goal 0', 'edit 0')}\n`);
    expect((await reopen(root)).found).toContain('edit 0');
  });
});

test('reading, and a refused write, create nothing', async () => {
  const loom = await open();
  await Promise.all([loom.decisions.pulse(), loom.search('x'), loom.context(), loom.exportGraph(), loom.reindex()]);
  await expect(add(loom, 'goal', 'Orphan', { parent_id: 'nope' })).rejects.toThrow('matches no node');
  await loom.close();
  expect(fs.readdirSync(loom.root)).toEqual([]);
});

test('a cloned project cannot send writes outside itself', async () => {
  const [root, elsewhere] = [scratchFolder(), scratchFolder()];
  write(root, '.loom/local/open-journal.json', JSON.stringify({ name: '../../escape.jsonl', git_index: '' }));
  await add(await open(root), 'goal', 'Stays in');
  expect(fs.readdirSync(root)).toEqual(['.loom']);

  fs.rmSync(path.join(root, '.loom/journal'), { recursive: true });
  fs.symlinkSync(elsewhere, path.join(root, '.loom/journal'));
  await expect(add(await open(root), 'goal', 'Refused')).rejects.toThrow('symbolic link');
  expect(fs.readdirSync(elsewhere)).toEqual([]);
});

test('an edit far back in a file that also grew is not saved into the snapshot', async () => {
  const loom = await open();
  await add(loom, 'goal', 'secret');
  await add(loom, 'goal', 'long', { description: 'word '.repeat(2000) });
  await titles(loom);
  const [file] = journalFiles(loom.root);
  const [first, second] = fs.readFileSync(file, 'utf8').split('\n');
  fs.writeFileSync(file, `${first.replace('secret', 'xxxxxx')}\n${second}\n${second}\n`);
  await titles(loom);
  await loom.close();
  expect(await titles(await open(loom.root))).toEqual(['long', 'xxxxxx']);
});
