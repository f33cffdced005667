import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { withOwnHome } from '../../support/behaviors';
import { add, open, write } from '../../support/project';
import { book } from '../../support/rules';

withOwnHome();

async function project(files = {}) {
  const loom = await open();
  const folder = path.join(loom.root, '.loom/notes');
  for (const [name, content] of Object.entries(files)) write(folder, name, content);
  return {
    loom,
    notes: loom.notes,
    text: (name) => fs.readFileSync(path.join(folder, name), 'utf8'),
    targets: async (name) => (await loom.notes.read(name)).relations.map(({ resolved }) => resolved?.id),
  };
}

test('a CRLF note that opens with a rule and never closes it is read', async () => {
  const content = `---\r\n${'line\r\n'.repeat(200)}`;
  expect((await (await project({ 'n.md': content })).notes.read('n')).content).toBe(content);
});

test('links to headings find their note, and attachments are not notes', async () => {
  const { notes, targets, text } = await project({
    'Index.md': '[[Plan B#Risks]] [[C# basics#Types|x]] [[C++]] [[Bug #12]] ![[Bug.png|200]] [[#Top]]',
    'Plan B.md': '',
    'sharp.md': '---\ntitle: C# basics\n---\n',
    'C.md': '',
    'Bug.md': 'stays',
    'Bug.png': 'x',
  });
  expect(await targets('Index')).toEqual(['plan-b', 'sharp', undefined, undefined]);
  for (const name of ['Bug #12', 'Bug.canvas', 'C++']) await expect(notes.delete(name)).rejects.toThrow('no note');
  await expect(notes.delete('Bug#Cause')).rejects.toThrow('names a heading');
  expect([(await notes.delete('Bug.png')).deleted, text('Bug.md')]).toEqual([['Bug.png'], 'stays']);
});

test.each([
  ['1. ```sh\n   run\n   ```\n\n', '## Next\nkept\n'],
  ['> ```\n> run\n\n', '## Next\nkept\n'],
  ['```md\n> ```\n```\n\n', '## Next\nkept\n'],
  ['text\n```\nrun\n```\n', 'Next\n----\nkept\n'],
])('replacing a section with %j stops at the next, and can be undone', async (old, rest) => {
  const { notes, text } = await project({ 'n.md': `## A\n${old}${rest}` });
  await notes.edit('n', { operation: 'replace_section', section: 'A', content: 'new' });
  expect(text('n.md').replace('\n\n', '\n')).toBe(`## A\nnew\n${rest}`);
  await notes.restore('n.md');
  expect(text('n.md')).toBe(`## A\n${old}${rest}`);
});

describe('writing', () => {
  test('keeps front matter as it was spelled', async () => {
    const { notes, text } = await project({ 'specs/n.md': '---\nzip: 01234\nversion: 1\n---\nold' });
    const content = '---\n# why\nversion: 1.10\n---\nnew';
    await notes.write({ title: 'n', directory: 'Specs', content, overwrite: true });
    expect(text('specs/n.md')).toBe(
      '---\n# why\nversion: 1.10\nzip: 01234\ntitle: n\ntype: note\npermalink: specs/n\n---\n\nnew\n',
    );
  });

  test('takes a permalink, and front matter in braces', async () => {
    const { notes } = await project();
    await notes.write({ title: 'n', content: '---\n{permalink: mine, a: 1}\n---\nx' });
    expect((await notes.read('mine')).metadata).toMatchObject({ title: 'n', a: 1 });
  });

  test('does not guess between notes of one title, or break front matter', async () => {
    const same = '---\n  title: Same\n---\n';
    const { notes, text } = await project({ 'a.md': same, 'b.md': same });
    await expect(notes.write({ title: 'Same', content: '', overwrite: true })).rejects.toThrow('a.md, b.md');
    await expect(notes.edit('a', { operation: 'append', content: 'x', metadata: { b: 1 } })).rejects.toThrow('break');
    expect(text('a.md')).toBe(same);
  });
});

describe('a move', () => {
  test('keeps relative links, links among namesakes, and links from decisions', async () => {
    const { loom, notes, targets } = await project({
      'a/Index.md': '[[Plan]] [[../b/Plan]]',
      'a/Plan.md': '---\npermalink: mine\n---\n',
      'b/Plan.md': '',
    });
    await add(loom, 'decision', 'Follow it', { files: ['.loom/notes/a/Plan.md'] });
    await notes.move('a/Plan', { destination_folder: 'z/deep' });
    await notes.move('Index', { destination_folder: 'x/y' });
    expect(await targets('Index')).toEqual(['mine', 'b/plan']);
    expect((await notes.read('mine')).backlinks.map(({ from }) => from.title)).toEqual(['Index', 'Follow it']);
  });

  test('that would break a link moves nothing', async () => {
    const { notes, text } = await project({ 'a/1.md': 'one', 'a/2.md': '---\na: [\n---\n', 'Index.md': '[[a/2]]' });
    const move = () => notes.move('a', { destination_path: 'b', is_directory: true });
    await expect(move()).rejects.toThrow('links to a/2.md would break');
    expect(text('a/1.md')).toBe('one');
    await notes.delete('Index');
    expect((await move()).moved).toHaveLength(2);
  });
});

test('restoring brings back only what was meant, whatever it holds', async () => {
  const binary = Buffer.from([1, 0, 0, 0, 2, 0, 0, 9]);
  const { notes, text } = await project({ 'Plan.md': 'top', 'a/Plan.md': 'old', 'a/odd.md': binary });
  await notes.write({ title: 'Plan', directory: 'a', content: 'current', overwrite: true });
  for (const file of ['Plan.md', 'a/odd.md']) await notes.delete(file);
  await expect(notes.restore('Plan')).rejects.toThrow('Name one of: Plan.md, a/Plan.md');
  expect([await notes.restore('Plan.md'), await notes.restore('a')]).toEqual([
    { restored: ['Plan.md'] },
    { restored: ['a/odd.md'] },
  ]);
  expect(text('a/Plan.md')).toContain('current');
});

test('a note that may not be read is not shown by a change, and makes no title ambiguous', async () => {
  const { loom, notes } = await project({ 'private/Pay.md': '---\ntags: [raise]\n---\n', 'open/Pay.md': '' });
  write(loom.root, 'LOOM.md', book([], ['File Read: `**/private/**`']));
  expect((await notes.read('Pay')).file_path).toBe('open/Pay.md');
  for (const call of [
    () => notes.write({ title: 'Pay', directory: 'private', content: '', overwrite: true }),
    () => notes.delete('private', { is_directory: true }),
  ])
    await expect(call()).rejects.toMatchObject({ code: 'refused' });
});
