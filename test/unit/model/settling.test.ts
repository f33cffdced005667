import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { teach, withOwnHome } from '../../support/behaviors';
import { connect } from '../../support/mcp';
import { BIN, journalText, open } from '../../support/project';
import { scripted } from './scripted';

withOwnHome();
const PAIRS = {
  duplicate: ['Run the linter before each commit', 'Before each commit run the linter'],
  opposite: ['Use tabs, not spaces', 'Use spaces, not tabs'],
  distinct: ['Convert dates from UTC to local', 'Convert dates from local to UTC'],
  perhaps: ['Put mocks beside fixtures', 'Put fixtures beside mocks'],
};

function byTable({ messages }) {
  const verdictOf = ({ text }) => Object.keys(PAIRS).find((verdict) => PAIRS[verdict].includes(text)) ?? 'duplicate';
  const verdicts = JSON.parse(messages.at(-1).content).map(({ pair, a }) => [pair, verdictOf(a)]);
  return { text: `\`\`\`json\n${JSON.stringify(Object.fromEntries(verdicts))}\n\`\`\`` };
}

async function project(step, texts = Object.values(PAIRS).flat()) {
  const loom = await open();
  const ids = [];
  for (const text of texts) ids.push(await teach(loom, text, { scope: 'project' }));
  const { seen, use } = await scripted('openai', step);
  use();
  const settle = (options) => loom.behaviors.deduplicate({ use_model: true, ...options });
  return { loom, ids, seen, settle, before: journalText(loom.root) };
}

test('settles pairs only when asked, and as the dry run said', async () => {
  const { loom, seen, settle, before } = await project(byTable);
  await loom.behaviors.deduplicate();
  expect(seen).toEqual([]);
  const dry = await settle({ dry_run: true });
  expect(journalText(loom.root)).toBe(before);
  const done = await settle();
  expect(done).toEqual({ ...dry, dry_run: false });
  expect(done).toMatchObject({ merged: 1, linked: 2, model: 'openai:m' });
  const { nodes, edges } = await loom.behaviors.graph();
  expect(nodes).toHaveLength(7);
  const textOf = (id) => nodes.find((node) => node.id === id).content;
  expect(
    Object.fromEntries(edges.map(({ kind, source, target }) => [kind, [source, target].map(textOf).sort()])),
  ).toEqual({
    conflicts: PAIRS.opposite.toSorted(),
    'similar-to': PAIRS.distinct.toSorted(),
  });
  expect((await loom.behaviors.deduplicate()).duplicates_found).toBe(1);
});

test.each([{ text: 'duplicate' }, { text: '{"1":"duplicate"} or {"1":"opposite"}' }, { text: '{"1":true}' }, {}])(
  'the answer %j changes nothing',
  async (step) => {
    const { loom, settle, before } = await project(step, PAIRS.duplicate);
    expect((await settle()).results).toMatchObject([{ action: 'review', verdict: 'unsure' }]);
    expect(journalText(loom.root)).toBe(before);
  },
);

test("the model's failure changes nothing", async () => {
  const { loom, settle, before } = await project({ status: 400 });
  await expect(settle()).rejects.toThrow(/answered 400/);
  expect(journalText(loom.root)).toBe(before);
});

test('merges neither in a chain, nor across scopes, nor what was edited meanwhile', async () => {
  const chain = await project(byTable, [...PAIRS.duplicate, 'Before each commit the linter run']);
  expect(await chain.settle()).toMatchObject({ duplicates_found: 3, merged: 1 });

  const edited = await project(async (body) => {
    await edited.loom.behaviors.update(edited.ids[0], { content: 'Run each commit before the linter' });
    return byTable(body);
  }, PAIRS.duplicate);
  expect(await edited.settle()).toMatchObject({ duplicates_found: 1, merged: 0 });

  const across = await project(byTable, PAIRS.duplicate);
  await across.loom.behaviors.move(across.ids[0], 'global');
  expect((await across.settle()).results).toMatchObject([{ action: 'review', verdict: 'duplicate' }]);
});

test('the CLI and the tool take the option', async () => {
  const { loom } = await project(byTable);
  const words = [BIN, 'behavior', 'deduplicate', '--use-model', '--dry-run', '--root', loom.root];
  const { stdout } = await promisify(execFile)(process.execPath, words);
  expect(stdout).toMatch(/Judged by openai:m, with 2 pairs to link[^]*Would mark as a conflict/);
  const { call } = await connect(loom.root, { args: ['--toolsets', 'behaviors'] });
  expect((await call('behavior_deduplicate', { use_model: true })).data).toMatchObject({ merged: 1, linked: 2 });
});
