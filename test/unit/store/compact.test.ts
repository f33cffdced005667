import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import {
  add,
  cli,
  commitAll,
  git,
  journalFiles,
  journalText,
  open,
  repository,
  titles,
  write,
} from '../../support/project';
import { seeded } from '../../support/random';

const linesOf = (root) => [...new Set(journalText(root).split('\n').filter(Boolean))].sort();
const stateOf = async (loom) =>
  [(await loom.decisions.listNodes()).nodes, await loom.decisions.listEdges()].map((all) =>
    all.toSorted((a, b) => a.id.localeCompare(b.id)),
  );

async function committed(count) {
  const loom = await open(repository());
  for (let i = 0; i < count; i++) {
    await add(loom, 'decision', `Decision ${i}`);
    commitAll(loom.root);
  }
  return loom;
}

test('committed files become one, staged, and uncommitted memory stays where it is', async () => {
  const loom = await committed(4);
  await add(loom, 'goal', 'Not committed');
  const [state, lines] = [await stateOf(loom), linesOf(loom.root)];
  expect(await loom.compact({ dry_run: true })).toMatchObject({ folded: 4, file: null });
  expect(journalFiles(loom.root)).toHaveLength(5);

  expect(cli(loom.root, ['compact']).stdout).toContain('Folded 4 journal files');
  expect([journalFiles(loom.root).length, await stateOf(loom), linesOf(loom.root)]).toEqual([2, state, lines]);
  git(loom.root, 'commit', '-am', 'compact');
  git(loom.root, 'clean', '-fd');
  expect(await titles(loom)).toHaveLength(4);
  expect(await loom.compact()).toMatchObject({ folded: 0 });
});

test('files with a damaged or a newer line are not touched', async () => {
  const loom = await committed(5);
  const [damaged, newer] = journalFiles(loom.root);
  fs.appendFileSync(damaged, '{"v":1,"id');
  fs.appendFileSync(newer, '{"v":2}\n');
  commitAll(loom.root);
  const before = [damaged, newer].map((file) => fs.readFileSync(file));
  expect(await loom.compact()).toMatchObject({ folded: 3, kept: { length: 2 } });
  expect([damaged, newer].map((file) => fs.readFileSync(file))).toEqual(before);
});

test('a crash before the old files go changes nothing, and without git the next run finishes', async () => {
  const [source, loom] = [await committed(4), await open()];
  const copy = () =>
    fs.cpSync(path.join(source.root, '.loom/journal'), path.join(loom.root, '.loom/journal'), { recursive: true });
  expect(await loom.compact()).toMatchObject({ folded: 0 });
  expect(fs.readdirSync(loom.root)).toEqual([]);
  copy();
  await loom.compact();
  copy();
  expect(await stateOf(loom)).toEqual(await stateOf(source));
  expect(await loom.compact()).toMatchObject({ folded: 5, staged: false });
  expect(journalText(loom.root).trim().split('\n').sort()).toEqual(linesOf(source.root));
});

test('while git is busy, nothing changes', async () => {
  const loom = await committed(3);
  const files = journalFiles(loom.root);
  write(loom.root, '.git/index.lock', '');
  await expect(loom.compact()).rejects.toThrow('could not stage');
  expect(journalFiles(loom.root)).toEqual(files);
});

test('conflicts, writeups, why and backups are as before', async () => {
  const loom = await committed(3);
  const { root, decisions } = loom;
  const node = await add(loom, 'decision', 'Contested');
  write(root, 'early.ts', '');
  commitAll(root);
  for (const [branch, title] of [
    ['theirs', 'Theirs'],
    ['ours', 'Ours'],
  ]) {
    git(root, 'checkout', '-b', branch, 'main');
    await decisions.updateNode(node.id, { title });
    commitAll(root);
  }
  git(root, 'merge', '--no-edit', 'theirs');
  const look = async () => [
    (await decisions.pulse()).conflicts,
    (await loom.writeup()).text,
    await loom.why('early.ts'),
  ];
  const [before, backup] = [await look(), await loom.backups.create()];
  expect(before[0]).toHaveLength(1);

  expect(await loom.compact()).toMatchObject({ folded: 6 });
  write(root, 'late.ts', '');
  commitAll(root);
  expect(await look()).toEqual(before);
  expect(JSON.stringify(before[2])).toContain(node.id);
  expect(JSON.stringify(await loom.why('late.ts'))).not.toContain(node.id);
  expect(await loom.backups.restore(backup.path)).toMatchObject({ records_restored: 0 });
});

test.each([1, 2, 3, 4])(
  'branches that compact at random merge either way to the state of all lines (seed %i)',
  async (seed) => {
    const [loom, random, everyLine] = [await committed(3), seeded(seed), new Set()];
    const { root, decisions } = loom;
    const work = async (commits) => {
      for (let i = 0; i < commits; i++) {
        const { nodes } = await decisions.listNodes();
        const [old, made] = [
          random.pick(nodes),
          await add(loom, 'goal', random.text(8, 'abc'), {
            description: random.text(random.pick([0, 0, 40, 3000]), 'abcd '),
          }),
        ];
        await random.pick([
          () => decisions.updateNode(old.id, { title: random.text(8, 'xyz') }),
          () => decisions.deleteNode(old.id),
          () => decisions.addEdge(made.id, old.id),
        ])();
        for (const line of linesOf(root)) everyLine.add(line);
        commitAll(root);
        if (random.below(4) === 0 || i === commits - 1) await compactAndCommit();
      }
    };
    let compactions = 0;
    const compactAndCommit = async () => {
      if ((await loom.compact()).folded > 0) compactions++;
      commitAll(root);
    };
    git(root, 'branch', 'old');
    await work(2);
    for (const branch of ['a', 'b']) {
      git(root, 'checkout', '-b', branch, branch === 'a' ? 'main' : random.pick(['main', 'old']));
      await work(4);
    }
    const plain = scratchFolder();
    write(plain, '.loom/journal/all.jsonl', `${[...everyLine].join('\n')}\n`);
    const expected = await stateOf(await open(plain));
    for (const [into, from] of [
      ['a', 'b'],
      ['b', 'a'],
    ]) {
      git(root, 'checkout', '--detach', into);
      git(root, 'merge', '--no-edit', from);
      expect(await stateOf(loom)).toEqual(expected);
    }
    expect(compactions).toBeGreaterThan(1);
  },
);
