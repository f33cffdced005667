import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { add, cli, commitAll, git, journalFiles, open, repository, script, titles, write } from '../../support/project';

/** A clone whose branches `left` and `right` each added a node and edited the shared one. */
async function diverged() {
  const origin = await open(repository());
  const shared = await add(origin, 'decision', 'Shared');
  commitAll(origin.root);
  const root = scratchFolder();
  git(root, 'clone', origin.root, '.');
  const loom = await open(root);
  for (const [branch, change] of [
    ['left', { confidence: 10, description: 'left' }],
    ['right', { confidence: 90 }],
  ]) {
    git(root, 'checkout', '-b', branch, 'main');
    await add(loom, 'action', `On ${branch}`, { parent_id: shared.id });
    await loom.decisions.updateNode(shared.id, change);
    commitAll(root);
  }
  return { root, loom, shared };
}

test.each([
  ['merge', [['merge', 'left', '-m', 'merge']]],
  ['rebase', [['rebase', 'left']]],
  [
    'squash',
    [
      ['merge', '--squash', 'left'],
      ['commit', '-m', 'squash'],
    ],
  ],
  [
    'cherry-pick, then merge',
    [
      ['cherry-pick', 'left'],
      ['merge', 'left', '-m', 'merge'],
    ],
  ],
])('%s keeps both sides with no conflict', async (_, commands) => {
  const { root, loom, shared } = await diverged();
  for (const command of commands) git(root, ...command);
  expect(await titles(loom)).toEqual(['On left', 'On right', 'Shared']);
  expect(await loom.decisions.getNode(shared.id)).toMatchObject({ confidence: 90, description: 'left' });
  expect(git(root, 'status', '--porcelain')).toBe('');
});

test('both merge orders give the same state', async () => {
  const { root, loom } = await diverged();
  const states = [];
  for (const [into, from] of [
    ['left', 'right'],
    ['right', 'left'],
  ]) {
    git(root, 'checkout', '--detach', into);
    expect(await titles(loom)).toEqual([`On ${into}`, 'Shared']);
    git(root, 'merge', from, '-m', 'merge');
    states.push(await loom.exportGraph());
  }
  await loom.reindex();
  expect(states).toEqual([await loom.exportGraph(), await loom.exportGraph()]);
});

test('an edit made after seeing another wins, even with a clock a year slow', async () => {
  const { root, loom, shared } = await diverged();
  const slow = script(
    root,
    `
    const now = Date.now;
    Date.now = () => now() - 365 * 86400000;
    await loom.decisions.updateNode('${shared.id}', { confidence: 55 });`,
  );
  expect(await slow.exit).toBe(0);
  commitAll(root);
  git(root, 'merge', 'left', '-m', 'merge');
  expect((await loom.decisions.getNode(shared.id)).confidence).toBe(55);
});

test('the state follows a stash, and writes made meanwhile survive its return', async () => {
  const loom = await open(repository());
  await add(loom, 'goal', 'Stashed');
  git(loom.root, 'stash', '-u');
  expect(await titles(loom)).toEqual([]);
  await add(loom, 'goal', 'Meanwhile');
  git(loom.root, 'stash', 'pop');
  expect(await titles(loom)).toEqual(['Meanwhile', 'Stashed']);
});

test('worktrees write their own files and merge', async () => {
  const root = repository();
  const tree = path.join(scratchFolder(), 'tree');
  git(root, 'worktree', 'add', '-b', 'side', tree);
  const [main, side] = [await open(root), await open(tree)];
  for (const round of [1, 2]) {
    await add(main, 'goal', `Main ${round}`);
    expect((await add(side, 'goal', `Side ${round}`)).metadata).toEqual({
      branch: 'side',
      commit: git(tree, 'rev-parse', 'HEAD'),
    });
    expect(git(tree, 'diff', '--name-only')).toBe('');
    [root, tree].forEach((folder) => commitAll(folder));
  }
  git(root, 'merge', 'side', '-m', 'merge');
  expect(await titles(main)).toEqual(['Main 1', 'Main 2', 'Side 1', 'Side 2']);
});

test('400 writes between commits make one file, whatever else is staged', async () => {
  const loom = await open(repository());
  for (let i = 0; i < 400; i++) {
    await add(loom, 'action', `Write ${i}`);
    if (i % 100 === 0) git(loom.root, 'add', write(loom.root, `code-${i}.txt`, ''));
  }
  expect(journalFiles(loom.root)).toHaveLength(1);
  commitAll(loom.root);
  await add(loom, 'action', 'After the commit');
  expect(journalFiles(loom.root)).toHaveLength(2);
  expect(git(loom.root, 'ls-files', '.loom').split('\n')).toHaveLength(1);
});

test.each([
  ['staged', (root) => git(root, 'add', '.loom')],
  ['committed and then reset', (root) => (commitAll(root), git(root, 'reset', 'HEAD~'))],
  ['stashed and applied', (root) => (git(root, 'stash', '-u'), git(root, 'stash', 'apply'))],
])('a file that was %s never changes again', async (_, act) => {
  const loom = await open(repository());
  await add(loom, 'goal', 'First');
  const [file] = journalFiles(loom.root);
  const content = fs.readFileSync(file, 'utf8');
  act(loom.root);
  await add(loom, 'goal', 'Second');
  expect(fs.readFileSync(file, 'utf8')).toBe(content);
  expect(await titles(loom)).toEqual(['First', 'Second']);
});

test('uncommitted memory never blocks a checkout, and comes along', async () => {
  const { root, loom } = await diverged();
  await add(loom, 'goal', 'Uncommitted');
  git(root, 'checkout', 'left');
  expect(await titles(loom)).toEqual(['On left', 'Shared', 'Uncommitted']);
  expect((await loom.search('right')).total).toBe(0);
});

test('with git missing, a tracked file is still left alone', () => {
  const root = repository();
  const withoutGit = { env: { ...process.env, PATH: '' } };
  cli(root, ['log', 'goal', 'One'], withoutGit);
  cli(root, ['log', 'goal', 'Two'], withoutGit);
  expect(journalFiles(root)).toHaveLength(1);
  commitAll(root);
  expect(cli(root, ['log', 'goal', 'Three'], withoutGit).status).toBe(0);
  expect(git(root, 'diff', '--name-only')).toBe('');
});

test('among many files, an append and a checkout are both seen at once', async () => {
  const [reader, root] = await open(repository()).then((loom) => [loom, loom.root]);
  const writer = await open(root);
  for (let i = 0; i < 40; i++) write(root, `.loom/journal/old-${i}.jsonl`, '');
  commitAll(root);
  await add(writer, 'goal', 'One');
  fs.utimesSync(path.join(root, '.loom/journal'), new Date(0), new Date(0));
  expect(await titles(reader)).toEqual(['One']);
  await add(writer, 'goal', 'Two');
  expect(await titles(reader)).toEqual(['One', 'Two']);
  git(root, 'stash', '-u');
  expect(await titles(reader)).toEqual([]);
});

test('the author is recorded when git knows one', async () => {
  const root = repository();
  git(root, 'config', 'user.name', 'Test');
  expect((await add(await open(root), 'goal', 'Signed')).metadata).toMatchObject({ author: 'Test', branch: 'main' });
});

test('among many files, the last line of a file that was just closed is seen at once', async () => {
  const writer = await open(repository());
  for (let file = 0; file < 40; file++) write(writer.root, `.loom/journal/${file}.jsonl`, '');
  await add(writer, 'goal', 'one');
  fs.utimesSync(path.join(writer.root, '.loom/journal'), 1, 1);
  const reader = await open(writer.root);
  for (let look = 0; look < 2; look++) await titles(reader);
  await add(writer, 'goal', 'two');
  git(writer.root, 'add', '-A');
  await expect(add(writer, 'goal', '')).rejects.toThrow('title');
  expect(await titles(reader)).toEqual(['one', 'two']);
});
