import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { activeTexts, teach, withOwnHome } from '../../support/behaviors';
import { realData, scratchFolder } from '../../support/folders';
import { add, cli, journalText, open, titles, write } from '../../support/project';

withOwnHome();

const STORE = path.resolve(__dirname, '../../fixtures/floop');
const textOf = (name) => fs.readFileSync(`${STORE}/${name}.jsonl`, 'utf8');
const rows = (name) =>
  textOf(name)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const V1 = JSON.stringify(
  { version: 1, created_at: '2026-03-01T00:00:00Z', nodes: rows('nodes'), edges: rows('edges') },
  null,
  2,
);
const saved = (content) => write(scratchFolder(), 'backup.json.gz', content);

function v2(header = {}, body = gzipSync(V1)) {
  const checksum = `sha256:${createHash('sha256').update(body).digest('hex')}`;
  return Buffer.concat([Buffer.from(`${JSON.stringify({ version: 2, checksum, node_count: 4, ...header })}\n`), body]);
}

test('a store arrives whole, and only once', async () => {
  const loom = await open();
  const result = await loom.importFile(STORE);
  expect(result).toMatchObject({ imported: 3, imported_edges: 2, imported_corrections: 2, dangling_edges: 1 });
  expect(result.warnings.join('\n')).toMatch(
    /dangling.*behavior-elsewhere.*line 3: its kind, "habit".*context-snapshot/s,
  );
  expect(await loom.behaviors.show('aaa')).toMatchObject({
    confidence: 0.7,
    tags: ['go'],
    inserted_at: '2026-02-01T18:00:00.123Z',
    corrections: [{ wrong: 'Returned them bare', context: { branch: 'main', floop: { corrector: 'mcp-client' } } }],
    metadata: {
      floop: {
        content: { content: { structured: { prefer: 'wrapping' } } },
        metadata: { stats: { times_followed: 4 } },
      },
    },
  });
  expect(await loom.behaviors.show('bbb')).toMatchObject({
    status: 'forgotten',
    status_reason: 'We use spaces',
    corrections: [{ wrong: null }],
  });
  expect(await loom.behaviors.show('ccc')).toMatchObject({ status: 'merged', replaced_by: 'behavior-aaa' });
  expect(await activeTexts(loom, { file: 'internal/store/db.go' })).toEqual(['Wrap errors in the café module']);
  expect(journalText(loom.root)).toMatch(/release-7.*last_activated/s);

  await loom.behaviors.forget('aaa');
  const before = journalText(loom.root);
  expect(await loom.importFile(STORE)).toMatchObject({ imported: 0, skipped: 3, imported_corrections: 0 });
  expect(journalText(loom.root)).toBe(before);
});

test('the command finds .floop, reads what Windows saved, and takes a scope', () => {
  const root = scratchFolder();
  write(root, '.floop/nodes.jsonl', Buffer.from(`\uFEFF${textOf('nodes').replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect(cli(root, ['import', '.', '--scope', 'global']).stdout).toBe('Imported 3 behaviors and 1 edge.\n');
  expect(cli(root, ['behavior', 'list', '--json']).json.behaviors).toMatchObject([
    { scope: 'global', content: expect.stringContaining('café') },
  ]);
  expect(fs.existsSync(`${root}/.loom`)).toBe(false);
});

test.each([
  ['floop-v1', V1],
  ['floop-v2', v2()],
  ['floop-pack', v2({ metadata: { type: 'skill-pack', pack_id: 'team/go' } })],
])('%s is imported, verified and restored', async (format, content) => {
  const [first, second, file] = [await open(), await open(), saved(content)];
  expect(await first.importFile(file)).toMatchObject({ format, imported: 3, imported_edges: 2 });
  expect((await first.behaviors.show('aaa')).reviewed).toBe(format !== 'floop-pack');
  expect(await second.backups.verify(file)).toMatchObject({ format, node_count: 3 });
  expect(await second.backups.restore(file)).toMatchObject({ nodes_restored: 3, edges_restored: 2 });
  expect(await second.behaviors.list({ status: 'any' })).toEqual(await first.behaviors.list({ status: 'any' }));
});

test("replacing from floop's backup replaces behaviors, and spares decisions", async () => {
  const [loom, file] = [await open(), saved(v2())];
  await loom.backups.restore(file);
  await add(loom, 'goal', 'Ship');
  await teach(loom, 'Be brief', { scope: 'project' });
  await loom.behaviors.forget('aaa');
  expect(await loom.backups.restore(file)).toMatchObject({ nodes_restored: 0, nodes_skipped: 3 });
  await loom.backups.restore(file, { mode: 'replace' });
  expect([await activeTexts(loom), await titles(loom)]).toEqual([['Wrap errors in the café module'], ['Ship']]);
});

test.each([
  [/checksum does not match/, () => saved(v2().subarray(0, -9))],
  [/format 3/, () => saved(v2({ version: 3 }))],
  [/format "1"/, () => saved(V1.replace('"version": 1', '"version": "1"'))],
  [/header says 9/, () => saved(v2({ node_count: 9 }))],
  [/unpacks to more than/, () => saved(v2({}, Buffer.concat(Array(201).fill(gzipSync(Buffer.alloc(1 << 20))))))],
  [/nodes.jsonl line 5: it is not valid JSON/, () => write(scratchFolder(), 'nodes.jsonl', `${textOf('nodes')}{"id":`)],
  [/no floop nodes.jsonl/, scratchFolder],
])('bad input changes nothing: %s', async (message, make) => {
  const loom = await open();
  await expect(loom.importFile(make())).rejects.toThrow(message);
  expect(fs.readdirSync(loom.root)).toEqual([]);
});

test('a renamed store is found from its parent, unless there are several', async () => {
  const loom = await open();
  write(loom.root, 'copy/nodes.jsonl', textOf('nodes'));
  write(loom.root, 'team.fpack', v2());
  const { imported, warnings } = await loom.importFile('.');
  expect([imported, warnings[0]]).toEqual([3, expect.stringContaining('team.fpack was left out')]);
  write(loom.root, 'other/nodes.jsonl', '');
  await expect(loom.importFile('.')).rejects.toThrow(/several stores/);
});

test('an empty store is not imported in silence', async () => {
  const { warnings } = await (await open()).importFile(write(scratchFolder(), 'nodes.jsonl', ''));
  expect(warnings).toEqual(['It holds no behaviors.']);
});

test("floop's own store and pack", async (context) => {
  const [loom, folder] = [await open(), realData(context, 'floop')];
  expect(await loom.importFile(folder)).toMatchObject({
    imported: 29,
    imported_edges: 75,
    imported_corrections: 13,
    dangling_edges: 47,
  });
  expect((await loom.behaviors.list({ status: 'forgotten' })).count).toBe(5);
  expect((await loom.behaviors.validate()).errors.filter(({ issue }) => issue === 'dangling')).toHaveLength(47);
  expect(await loom.importFile(`${folder}/floop-core.fpack`)).toMatchObject({ imported: 9, format: 'floop-pack' });
});
