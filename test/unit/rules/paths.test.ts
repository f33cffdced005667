import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { book, rows, ruled } from '../../support/rules';

const RULES = book(
  ['File Write: `tmp/**`, `*.md`, `app/[id]/**`, `flat/*`, `.*/**`, `../**`', 'File Edit: `lib`', 'File Read: `**/*`'],
  [
    'File Write: `.env*`, `*.pem`, `build/`, `/top.txt`, `café/**`',
    'File Edit: `tmp/locked/**`',
    'File Read: `secrets/**`, `~/.ssh/**`',
  ],
);

let project;
beforeAll(async () => {
  project = await ruled(RULES, {
    files: { 'tmp/locked/old.txt': '', 'secrets/deep/a': '', 'lib/a.ts': '', 'other/a': '' },
  });
  const link = (name, target) => fs.symlinkSync(target, path.join(project.root, name));
  link('tmp/to-env', '../.env');
  link('tmp/to-deep', '../secrets/deep');
  link('tmp/to-other', '../other');
  link('tmp/away', scratchFolder());
  link('tmp/loop', 'loop');
  link('tmp/rules', '../LOOM.md');
});

test.each(
  rows(String.raw`
    allow write tmp\sub\a.txt
    allow write tmp/.cache/x
    allow write ROOT/tmp/a
    allow write notes.md
    ask write docs/notes.md
    ask write TMP/a
    allow write app/[id]/page.tsx
    allow write flat/a
    ask write flat/a/b
    allow edit lib/deep/a.ts
    ask write lib/a.ts
    deny write tmp\..\.ENV
    deny write tmp/key.pem.
    deny write tmp/key.pem::§DATA
    deny write tmp/.hidden/.key.pem
    deny write C:\elsewhere\.env
    deny write \\?\C:\elsewhere\key.pem
    deny write file://ROOT/.env
    deny write tmp/build/out.js
    deny write top.txt
    allow write tmp/top.txt
    deny write café/a
    ask write C:\elsewhere\a.md
    ask write ../a.md
    deny write tmp/to-env
    ask write tmp/to-other/a
    ask write tmp/away/a
    deny read tmp/to-deep/a
    deny read tmp/to-deep/../x
    allow write tmp/loop/a
    deny edit tmp/locked/old.txt
    deny write tmp/locked/old.txt
    allow write tmp/locked/new.txt
    deny read Secrets
    deny read ~/.ssh/id_rsa
    ask read /etc/hostname
    ask read .
    allow read lib
    allow read .env
    ask write LOOM.md
    ask edit tmp/rules
    ask write tmp/sub/loom.md
    ask write tmp/.git/config
    ask write .GIT./hooks/x
    ask write .loom/journal/a.jsonl
    allow write .loom/notes/a.md
    ask write .claude/settings.local.json
    ask write .github/hooks/loom.json
    ask write .cursor/hooks.json
    allow write .github/workflows/ci.yml`),
)('%s: %s', async (verdict, operation) => {
  const [kind, target] = operation.split(' ');
  expect(await project.verdict(kind, target.replace('ROOT', project.root))).toBe(verdict);
});

test('a deny holds in either Unicode form', async () => {
  expect(await project.verdict('write', 'café/a'.normalize('NFD'))).toBe('deny');
});

test('a project reached through a link is the same project', async () => {
  const alias = path.join(scratchFolder(), 'alias');
  fs.symlinkSync(project.root, alias);
  const { verdict } = await ruled(RULES, { root: alias, trusted: false });
  expect([await verdict('write', 'tmp/a'), await verdict('read', path.join(alias, 'secrets/x'))]).toEqual([
    'allow',
    'deny',
  ]);
});

test('LOOM_HOME, and the file that LOOM.md links to, are protected', async () => {
  const { root, rules } = await ruled(book(['File Write: `**`']));
  fs.renameSync(path.join(root, 'LOOM.md'), path.join(root, 'guide.txt'));
  fs.symlinkSync('guide.txt', path.join(root, 'LOOM.md'));
  for (const target of ['guide.txt', path.join(process.env.LOOM_HOME, 'projects/x/trust.json')]) {
    expect(await rules.check({ kind: 'write', target })).toMatchObject({
      cause: 'protected',
      must_ask: true,
      suggestions: [],
    });
  }
});
