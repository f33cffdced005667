import path from 'node:path';
import { expect, test } from 'vitest';
import { isMissingNote, openLinkAt, textLinks } from '../../../src/extension/notes/text-links';
import { withOwnHome } from '../../support/behaviors';
import { open, write } from '../../support/project';

withOwnHome();

async function project() {
  const loom = await open();
  const folder = path.join(loom.root, '.loom/notes');
  for (const name of ['a/Index.md', 'a/Here.md', 'b/Index.md', 'Key Store.md', 'img/map.png']) write(folder, name, 'x');
  write(folder, 'odd.md', '---\ntitle: "Keys | locks"\naliases: [Padlock]\n---\n');
  return loom;
}

test('links resolve from the note that holds them, to notes, decisions and attachments', async () => {
  const { notes, decisions } = await project();
  await decisions.log({ node_type: 'decision', title: 'Use Redis' });
  const [{ id }] = (await decisions.listNodes()).nodes;
  const targets = ['Index', '../b/Index', 'key store#Top|x', '#Top', 'map.png', `decision:${id.slice(0, 8)}|R`];
  const ends = await notes.resolveLinks([...targets, 'Nothing', 'decision:0000', ''], { from: 'a/Here.md' });
  expect(ends.map((end) => end && (end.file_path ?? end.id))).toEqual([
    ...['a/Index.md', 'b/Index.md', 'Key Store.md', 'a/Here.md', 'img/map.png', id],
    ...[null, null, 'a/Here.md'],
  ]);
});

test('each suggestion is written so that it leads to its own note', async () => {
  const { notes } = await project();
  const all = await notes.suggestLinks('', { from: 'a/Here.md' });
  expect(all.map(({ target }) => target).sort()).toEqual(['Key Store', 'a/Index', 'b/Index', 'odd']);
  const ends = await notes.resolveLinks(all.map(({ target }) => target));
  expect(ends.map(({ file_path }) => file_path)).toEqual(all.map(({ file_path }) => file_path));
  expect((await notes.suggestLinks('padl')).map(({ target }) => target)).toEqual(['odd']);
});

test('code and front matter hold no links, and only a note can be created', () => {
  const text = '---\nx: "[[A]]"\n---\r\n`[[B]]` [[C]]\r\n```\n[[D]]\n```\n';
  expect(textLinks(text).map(({ start, end }) => text.slice(start, end))).toEqual(['[[C]]']);
  const targets = ['Node.js', 'a/b.md', 'x.png', 'decision:12', 'memory://a/*', '#Top'];
  expect(targets.filter(isMissingNote)).toEqual(['Node.js', 'a/b.md']);
});

test.each([
  ['a [[Ke^', { start: 4, end: 6, closing: ']]' }],
  ['[[K^ey|label]]', { start: 2, end: 5, closing: '' }],
  ['[[^ and [[B]]', { start: 2, end: 2, closing: ']]' }],
  ['[[A]] ^', undefined],
  ['`[[^`', undefined],
  ['a\n```\n[[^\n```', undefined],
])('the link being typed in %j', (text, link) => {
  expect(openLinkAt(text.replace('^', ''), text.indexOf('^'))).toEqual(link);
});
