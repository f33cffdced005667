import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { withOwnHome } from '../../support/behaviors';
import { scratchFolder } from '../../support/folders';
import { add, open, script, write } from '../../support/project';
import { book } from '../../support/rules';

withOwnHome();

async function project(files = {}) {
  const loom = await open();
  const folder = path.join(loom.root, '.loom/notes');
  for (const [name, content] of Object.entries(files)) write(folder, name, content);
  const found = async (query, rest) =>
    (await loom.notes.search({ query, ...rest })).results.map(({ file_path }) => file_path).sort();
  return {
    loom,
    notes: loom.notes,
    folder,
    found,
    text: (name, encoding = 'utf8') => fs.readFileSync(path.join(folder, name), encoding),
  };
}

test('a written note is found by every kind of name, and a forward reference resolves', async () => {
  const { notes, text } = await project();
  await notes.write({
    title: 'Login Flow',
    directory: 'specs',
    content: '- needs [[Key Store]]',
    tags: 'db, auth',
    note_type: 'spec',
  });
  expect(text('specs/Login Flow.md')).toBe(
    '---\ntitle: Login Flow\ntype: spec\npermalink: specs/login-flow\ntags:\n  - db\n  - auth\n---\n\n- needs [[Key Store]]\n',
  );
  for (const name of [
    'Login Flow',
    'login flow',
    'specs/Login Flow',
    'memory://specs/login-flow',
    'memory://login_flow',
    'specs/Login Flow.md',
  ]) {
    expect(await notes.read(name)).toMatchObject({ permalink: 'specs/login-flow', relations: [{ resolved: null }] });
  }
  await notes.write({ title: 'Key Store', content: 'Keys.' });
  expect((await notes.read('Login Flow')).relations[0].resolved).toMatchObject({ id: 'key-store' });
  expect((await notes.read('Key Store')).backlinks).toMatchObject([
    { relation_type: 'needs', from: { title: 'Login Flow' } },
  ]);
  await expect(notes.read('Login')).rejects.toThrow('The closest are: specs/login-flow');
});

test('overwriting must be asked for, and deleting and overwriting can be undone', async () => {
  const { notes, text } = await project({ 'a/Plan.md': 'first', 'a/pic.png': 'x', 'b/Plan.md': 'other' });
  await expect(notes.write({ title: 'Plan', directory: 'a', content: 'second' })).rejects.toThrow('set overwrite');
  await expect(notes.delete('Plan')).rejects.toThrow('Name one of: a/Plan.md, b/Plan.md');
  await notes.write({ title: 'Plan', directory: 'a', content: 'second', overwrite: true });
  await notes.restore('a/Plan.md');
  expect(text('a/Plan.md')).toBe('first');
  expect((await notes.delete('a', { is_directory: true })).deleted).toEqual(
    expect.arrayContaining(['a/Plan.md', 'a/pic.png']),
  );
  await notes.restore('a');
  expect([text('a/Plan.md'), text('a/pic.png')]).toEqual(['first', 'x']);
});

test('awkward titles get safe, distinct names, and no path leaves the project', async () => {
  const { notes, folder } = await project();
  const titles = ['A/B: what?', 'A B what', 'CON', '../x', 'Plan', 'PLAN', 'Loom', '🙂', '...', '字'.repeat(200)];
  const written = [];
  for (const title of titles) written.push(await notes.write({ title, content: title }));
  expect(written.slice(0, 7).map(({ file_path }) => file_path)).toEqual([
    'A B what.md',
    'A B what 2.md',
    'CON_.md',
    'x.md',
    'Plan.md',
    'PLAN 2.md',
    'Loom_.md',
  ]);
  for (const title of titles) expect((await notes.read(title)).content.trim()).toBe(title);

  const outside = scratchFolder();
  write(outside, 'secret.md', 'secret');
  fs.symlinkSync(outside, path.join(folder, 'link'));
  for (const directory of ['..', 'a/../../b', 'link', 'C:\\x', '.git'])
    await expect(notes.write({ title: 'T', content: '', directory })).rejects.toThrow(/inside the note project|hidden/);
  await expect(notes.readContent('link/secret.md')).rejects.toThrow('inside the note project');
  await expect(notes.move('Plan', { destination_path: '../Plan.md' })).rejects.toThrow('inside the note project');
  expect([(await notes.search({ query: 'secret' })).total, fs.readdirSync(outside)]).toEqual([0, ['secret.md']]);
});

describe('an edit', () => {
  const HEAD = '---\n# mine\nodd:   [1,  2]\n---\n';
  const BODY = '# T\n\n## Status\nold\n\n### Detail\nd\n\n## Code\n```\n## Status\n```\nend';
  test.each([
    [{ operation: 'append', content: 'é' }, `${BODY}\né\n`],
    [{ operation: 'prepend', content: 'é' }, `é\n${BODY}`],
    [
      { operation: 'find_replace', find_text: 'Status\n', content: '$& \n', expected_replacements: 2 },
      BODY.replaceAll('Status\n', () => '$& \n'),
    ],
    [
      { operation: 'replace_section', section: '## Status', content: '## Status\nnew' },
      BODY.replace('old\n\n### Detail\nd', 'new'),
    ],
    [
      { operation: 'replace_section', section: 'status', content: 'new', replace_subsections: false },
      BODY.replace('old', 'new'),
    ],
    [{ operation: 'replace_section', section: 'Later', content: 'new' }, `${BODY}\n\n## Later\nnew\n`],
    [{ operation: 'insert_before_section', section: 'Code', content: 'new' }, BODY.replace('## Code', 'new\n## Code')],
    [{ operation: 'insert_after_section', section: 'Code', content: 'new' }, BODY.replace('## Code', '## Code\nnew')],
  ])('%j leaves every other byte alone', async (edit, body) => {
    const saved = (text) => `\uFEFF${(HEAD + text).replaceAll('\n', '\r\n')}`;
    const { notes, text } = await project({ 'n.md': Buffer.from(saved(BODY), 'utf16le') });
    await notes.edit('n', edit);
    expect(text('n.md', 'utf16le')).toBe(saved(body));
  });

  test('of front matter changes only its own lines', async () => {
    const { notes, text } = await project({ 'n.md': '---\ntags:\n  - a\n  - b\n# why\nodd:   1\n---\nx\n' });
    await notes.edit('n', { operation: 'append', content: 'y', metadata: { tags: 'c', status: 'done' } });
    expect(text('n.md')).toBe('---\ntags: c\n# why\nodd:   1\nstatus: done\n---\nx\ny\n');
  });

  test('that is unclear is refused', async () => {
    const { notes, text } = await project({ 'n.md': '## A\nx\n## A\nx\n', 'old.md': Buffer.from('caf\xe9', 'latin1') });
    await expect(notes.edit('n', { operation: 'find_replace', find_text: 'x', content: '' })).rejects.toThrow(
      '2 times',
    );
    await expect(notes.edit('n', { operation: 'replace_section', section: 'A', content: '' })).rejects.toThrow(
      '2 sections',
    );
    await expect(notes.edit('old', { operation: 'append', content: 'ü' })).rejects.toThrow('legacy code page');
    expect(text('n.md')).toBe('## A\nx\n## A\nx\n');
  });

  test('by three processes at once loses nothing', async () => {
    const { loom, text } = await project();
    const appends = (name) =>
      `for (let i = 0; i < 15; i++) await loom.notes.edit('Log', { operation: 'append', content: 'entry ${name}' + i });`;
    expect(await Promise.all(['a', 'b', 'c'].map((name) => script(loom.root, appends(name)).exit))).toEqual([0, 0, 0]);
    expect(new Set(text('Log.md').match(/entry \w+/g)).size).toBe(45);
  });
});

test('a moved note keeps every link to it, and no other file changes', async () => {
  const links = '[[Old Name]] [[a/Old Name|x]] [[custom]] [[b/Pinned]]';
  const { notes, text } = await project({
    'a/Old Name.md': 'body',
    'b/Pinned.md': '---\npermalink: custom\n---\n',
    'Index.md': links,
  });
  await notes.move('Old Name', { destination_path: 'archive/new' });
  await notes.move('b', { destination_path: 'c/d', is_directory: true });
  expect((await notes.read('Index')).relations.map(({ resolved }) => resolved?.id)).toEqual([
    'a/old-name',
    'a/old-name',
    'custom',
    'custom',
  ]);
  expect([text('Index.md'), (await notes.read('custom')).file_path]).toEqual([links, 'c/d/Pinned.md']);
  await expect(notes.move('Index', { destination_path: 'archive/NEW.md' })).rejects.toThrow('exists');
});

test.each([5, 300])(
  'among %i notes, changes by other programs are picked up, also while Loom was not running',
  async (size) => {
    const { loom, folder, found } = await project(
      Object.fromEntries(Array.from({ length: size }, (_, i) => [`f${i % 3}/n${i}.md`, `filler ${i}`])),
    );
    const at = (name) => path.join(folder, name);
    for (const _ of [1, 2]) expect(await found(`zebra${_}`)).toEqual([]);
    fs.writeFileSync(at('f0/n0.md'), 'zebra');
    write(folder, 'new/deep/z.md', 'zebra');
    expect(await found('zebra')).toEqual(['f0/n0.md', 'new/deep/z.md']);
    fs.renameSync(at('new'), at('renamed'));
    fs.rmSync(at('f0/n0.md'));
    expect(await found('zebra')).toEqual(['renamed/deep/z.md']);
    fs.writeFileSync(at('renamed/deep/z.md'), 'okapi');
    expect([await found('zebra'), await found('okapi')]).toEqual([[], ['renamed/deep/z.md']]);
    await loom.close();

    fs.writeFileSync(at('f1/n1.md'), 'okapi');
    const { notes } = await open(loom.root);
    expect((await notes.search({ query: 'okapi' })).total).toBe(2);
    expect((await notes.syncStatus()).projects).toMatchObject([{ note_count: size, parsed: 1 }]);
  },
);

test('odd files never stop the rest, and are named; another folder is only read', async () => {
  const { notes } = await project();
  const vault = scratchFolder();
  const files = {
    'broken.md': '---\na: [\n---\nkiwi',
    'bom.md': '\uFEFF---\ntitle: Marked\n---\nkiwi',
    'wide.md': Buffer.from('\uFEFFkiwi', 'utf16le'),
    'binary.md': Buffer.from([1, 0, 0, 0, 2, 0, 0, 9]),
    '.obsidian/x.md': 'kiwi',
  };
  for (const [name, content] of Object.entries(files)) write(vault, name, content);
  const listing = () =>
    fs.readdirSync(vault, { recursive: true }).map((name) => [name, fs.statSync(path.join(vault, name)).mtimeMs]);
  const before = listing();
  await notes.createProject('vault', vault);
  expect((await notes.search({ query: 'kiwi', project: 'vault' })).results.map(({ title }) => title).sort()).toEqual([
    'Marked',
    'broken',
    'wide',
  ]);
  expect((await notes.syncStatus({ project: 'vault' })).projects).toMatchObject([
    {
      skipped: [{ path: 'binary.md', reason: expect.stringContaining('binary') }],
      warnings: [{ path: 'broken.md', reason: expect.stringContaining('YAML') }],
    },
  ]);
  expect([(await notes.recentActivity()).total, (await notes.search({ query: 'kiwi' })).total]).toEqual([3, 0]);
  await notes.deleteProject('vault');
  expect([listing(), (await notes.listProjects()).projects.length]).toEqual([before, 1]);
});

test('search filters, pages, and shows the passage', async () => {
  const { loom, notes, found } = await project({
    'a.md':
      '---\ntype: spec\ntags: [db]\nowner: {team: core}\nmodified: 2020-01-01\n---\n# Cache\nIntro.\n- [risk] The cache may be stale\n- [fact] Nothing else',
    'Cache notes.md': '- [fact] A cache helps #speed',
  });
  expect(await found('cache')).toEqual(['Cache notes.md', 'a.md']);
  for (const filter of [
    { note_types: ['Spec'] },
    { tags: ['db'] },
    { categories: ['risk'] },
    { metadata_filters: { 'owner.team': 'core' } },
  ]) {
    expect(await found('cache', filter)).toEqual(['a.md']);
  }
  for (const filter of [{ after_date: '1 week' }, { search_type: 'title' }, { categories: ['fact'] }])
    expect(await found('cache', filter)).toEqual(['Cache notes.md']);
  expect([await found('tag:speed'), await found('cache-*', { search_type: 'permalink' })]).toEqual([
    ['Cache notes.md'],
    ['Cache notes.md'],
  ]);
  expect(await notes.search({ query: 'cache', page: 2, page_size: 1 })).toMatchObject({
    results: [{ title: 'a' }],
    total: 2,
  });
  expect((await loom.search('stale cache')).results[0]).toMatchObject({
    kind: 'note',
    passage: '- [risk] The cache may be stale',
    updated_at: '2020-01-01T00:00:00.000Z',
  });
});

test('context crosses between notes and decisions, and marks what is superseded', async () => {
  const { loom, notes } = await project({
    'specs/Old.md': '---\nmodified: 2020-01-01\n---\nbefore',
    'specs/New.md': '- supersedes [[Old]]\n[[Missing]]',
    'Filed.md': '',
  });
  const first = await add(loom, 'decision', 'Use polling', {
    description: 'See [[New]].',
    files: ['.loom/notes/Filed.md'],
  });
  await add(loom, 'decision', 'Use push', { supersedes: first.id });
  await notes.write({ title: 'Review', content: `- questions [[decision:${first.id.slice(0, 8)}]]` });
  const related = async (url, query) =>
    (await notes.buildContext(url, query)).results[0].related.map(
      ({ title, superseded }) => title + (superseded ? '!' : ''),
    );

  expect(await related('memory://specs/new')).toEqual(['Old!', 'Use polling!']);
  expect(await related('New', { depth: 2, timeframe: '7d' })).toEqual(['Use polling!', 'Filed', 'Review', 'Use push']);
  expect(await related(`memory://decision:${first.id}`)).toEqual(['Filed', 'New', 'Review', 'Use push']);
  expect(await notes.buildContext('memory://specs/*')).toMatchObject({
    total: 2,
    results: [{ unresolved: ['Missing'] }, { primary: { superseded: true } }],
  });
  expect((await loom.search('before')).results).toMatchObject([{ superseded_by: 'New' }]);
});

test("LOOM.md's denies apply, and a repository cannot point its notes outside itself", async () => {
  const { loom, notes, found } = await project({
    'private/Pay.md': 'salary [[Open]]',
    'Open.md': 'salary bands [[Pay]]',
    'fixed/A.md': '',
  });
  write(loom.root, 'LOOM.md', book([], ['File Read: `**/private/**`', 'File Write: `.loom/notes/fixed/**`']));
  expect([await found('salary'), (await notes.buildContext('Open')).results[0].related]).toEqual([['Open.md'], []]);
  expect((await notes.listDirectory()).results.map(({ name }) => name)).toEqual(['fixed', 'Open.md']);
  const calls = [
    () => notes.read('Pay'),
    () => notes.readContent('private/Pay.md'),
    () => notes.move('private', { destination_path: 'public', is_directory: true }),
    () => notes.edit('A', { operation: 'append', content: 'x' }),
    () => notes.delete('A'),
    () => notes.write({ title: 'B', content: '', directory: 'fixed' }),
  ];
  for (const call of calls) await expect(call()).rejects.toMatchObject({ code: 'refused' });

  write(loom.root, '.loom.toml', 'notes.directory = "."');
  await expect(notes.edit('LOOM', { operation: 'append', content: 'x' })).rejects.toMatchObject({ code: 'refused' });
  write(loom.root, '.loom.toml', 'notes.directory = ".."');
  await expect(notes.listDirectory()).rejects.toThrow('outside the project');
});

test('the trash does not name a note that may not be read', async () => {
  const { loom, notes } = await project({ 'Pay.md': '', 'Open.md': '' });
  for (const title of ['Pay', 'Open']) await notes.delete(title);
  write(loom.root, 'LOOM.md', book([], ['File Read: `Pay.md`']));
  expect(await notes.trash()).toMatchObject([{ file_path: 'Open.md' }]);
});

test('permalinks spell other scripts in Latin letters, and keep Han characters', async () => {
  const { notes } = await project();
  for (const [title, permalink] of [
    ['Привет, мир', 'privet-mir'],
    ['Объём', 'obiom'],
    ['Αθήνα', 'athena'],
    ['한글', 'hangeul'],
    ['カタカナ 設計', 'katakana-設計'],
    ['Straße', 'strasse'],
  ]) {
    expect((await notes.write({ title, content: 'x' })).permalink).toBe(permalink);
    expect((await notes.read(`memory://${permalink}`)).title).toBe(title);
    expect((await notes.read(title)).permalink).toBe(permalink);
  }
});

test("a new note takes the project prefix that its folder's notes have", async () => {
  const { notes } = await project({
    'specs/Login.md': '---\npermalink: work/specs/login\n---\n- needs [[work/specs/key-store]]\n',
    'Plan.md': '---\npermalink: work/plan\n---\n',
    'Loose.md': 'No front matter.\n',
  });
  const written = await notes.write({ title: 'Key Store', directory: 'specs', content: 'x' });
  expect(written.permalink).toBe('work/specs/key-store');
  expect((await notes.read('Login')).relations[0].resolved.title).toBe('Key Store');
  expect((await notes.buildContext('memory://specs/*')).total).toBe(2);
});

test('an edit is recent activity, though the front matter still gives an old date', async () => {
  const old = '---\nmodified: 2020-01-02T03:04:05Z\n---\nText.\n';
  const { notes, folder, text } = await project({ 'Edited.md': old, 'Touched.md': old });
  const recent = async () => (await notes.recentActivity()).results.map(({ title }) => title);
  expect(await recent()).toEqual([]);
  await notes.edit('Edited', { operation: 'append', content: 'More.' });
  for (const name of ['Edited.md', 'Touched.md']) fs.utimesSync(path.join(folder, name), new Date(), new Date());
  expect(await recent()).toEqual(['Edited']);
  expect(text('Edited.md').startsWith(old)).toBe(true);
});

test('a listed project says when it last caught up', async () => {
  const { notes } = await project();
  const before = new Date().toISOString();
  expect((await notes.listProjects()).projects[0].last_synced >= before).toBe(true);
});
