import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { add, cli, commitAll, git, open, repository } from '../../support/project';

const titlesOf = (nodes) => nodes.map(({ title }) => title);

test("a writeup holds this branch's decisions, committed or not", async () => {
  const root = repository();
  const loom = await open(root);
  const ids = {};
  for (const title of ['Kept', 'Old', 'Edited', 'Gone', 'Edited on main'])
    ids[title] = (await add(loom, 'decision', title)).id;
  commitAll(root);
  expect((await loom.writeup()).text).toBe('No decisions were made or changed since main.\n');
  git(root, 'branch', 'feature');
  await loom.decisions.updateNode(ids['Edited on main'], { confidence: 5 });
  commitAll(root);
  git(root, 'checkout', 'feature');
  await add(loom, 'decision', 'Use <b>Redis</b>', {
    description: 'It is [fast](x).\n\n## Costs\n- one more ```server',
    chosen: 'Redis',
    rejected: ['JWT: cannot be *revoked*'],
    supersedes: ids.Old,
  });
  commitAll(root);
  await add(loom, 'decision', 'Shard it', { tags: ['proposed'] });
  await loom.decisions.updateNode(ids.Edited, { confidence: 70 });
  await loom.decisions.stillHolds(ids.Kept);
  await loom.decisions.deleteNode(ids.Gone);

  const { text, added, superseded, changed, deleted } = await loom.writeup();
  expect([added, superseded, changed, deleted].map(titlesOf)).toEqual([
    ['Use <b>Redis</b>', 'Shard it'],
    ['Old'],
    ['Edited'],
    ['Gone'],
  ]);
  expect(text).toContain('### Use \\<b\\>Redis\\</b\\>\n\nIt is \\[fast\\](x).\n\n**Costs**');
  expect(text).toContain('- **Rejected:** JWT — cannot be \\*revoked\\*');
  expect(text).toContain('### Shard it (proposed)');
  expect(text).toMatch(/```mermaid\nflowchart LR\n[^`]*JWT[^`]*```\n$/);
  expect(titlesOf(cli(root, ['writeup', '--base', 'HEAD', '--json']).json.added)).toEqual(['Shard it']);
  await expect(loom.writeup({ base: '--all' })).rejects.toThrow('Git knows no "--all"');
});

test("the base is the remote's default branch, and there is none without git", async () => {
  const [origin, clone] = [repository(), scratchFolder()];
  git(origin, 'checkout', '-b', 'trunk');
  git(clone, 'clone', origin, '.');
  expect((await (await open(clone)).writeup()).base).toBe('origin/trunk');
  await expect((await open()).writeup()).rejects.toThrow('not a git repository');
});
