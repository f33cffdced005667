import { afterEach, describe, expect, test, vi } from 'vitest';
import { formatTimeline } from '../../../src/index';
import { add, open, titles } from '../../support/project';

const names = (nodes) => nodes.map((node) => node.title);

/** Builds a graph from lines such as "goal:G leads_to action:A". */
async function graphOf(...lines) {
  const loom = await open();
  const ids = {};
  const idOf = async (word) => (ids[word.split(':').at(-1)] ??= (await add(loom, ...word.split(':'))).id);
  for (const [from, type, to] of lines.map((line) => line.split(' '))) {
    const fromId = await idOf(from);
    if (type) await loom.decisions.addEdge(fromId, await idOf(to), type);
  }
  return { loom, decisions: loom.decisions, ids };
}

const TWO_GOALS = [
  'goal:G leads_to goal:Sub',
  'Sub requires action:SubWork',
  'decision:D implements G',
  'D leads_to action:A',
  'A leads_to D',
  'A enables goal:Other',
  'Other leads_to action:OtherWork',
  'observation:Loose leads_to revisit:Later',
];

describe("a goal's story", () => {
  test('goes both ways and through cycles and sub-goals, and stops at other goals', async () => {
    const { decisions, ids } = await graphOf(...TWO_GOALS);
    expect(names((await decisions.timeline({ goal_id: ids.G })).nodes)).toEqual([
      'G',
      'Sub',
      'SubWork',
      'D',
      'A',
      'Other',
    ]);
    expect(names((await decisions.timeline({ goal_id: ids.Sub })).nodes)).toEqual(['G', 'Sub', 'SubWork']);
    expect((await decisions.story(ids.G)).edges).toHaveLength(6);
    expect(names((await decisions.describeNode(ids.SubWork)).goals)).toEqual(['Sub', 'G']);
    expect(await decisions.timeline({ goal_id: ids.G, limit: 1 })).toMatchObject({
      nodes: [{ title: 'Other' }],
      total: 6,
    });
  });

  test('is outlined with each node once, and options under the edge that settled them', async () => {
    const { decisions, ids } = await graphOf(...TWO_GOALS, 'G leads_to option:O', 'D rejected O');
    const tree = async (parent_id) => {
      const { rows } = await decisions.outline({ root_id: ids.G, parent_id });
      return Object.fromEntries(
        await Promise.all(
          rows.map(async (row) => [`${row.edge.edge_type} ${row.node.title}`, await tree(row.node.id)]),
        ),
      );
    };
    expect(await tree(ids.G)).toEqual({
      'leads_to Sub': { 'requires SubWork': {} },
      'implements D': { 'rejected O': {}, 'leads_to A': { 'enables Other': {} } },
    });
  });

  test('leaves nodes with no goal easy to find', async () => {
    const { loom, decisions } = await graphOf(...TWO_GOALS);
    expect(await titles(loom, { no_goal: true })).toEqual(['Later', 'Loose']);
    expect(await decisions.outline()).toMatchObject({ rows: [{ node: { title: 'Loose' }, children: 1 }], total: 1 });
  });
});

test('a session timeline is in order and reads as text', async () => {
  const loom = await open();
  await add(loom, 'goal', 'Add auth', { session_id: 's', description: 'With\nrefresh tokens' });
  await add(loom, 'action', 'Elsewhere');
  await add(loom, 'decision', 'Use JWT', { session_id: 's', confidence: 85, status: 'superseded' });
  expect(formatTimeline((await loom.decisions.timeline({ session_id: 's' })).nodes)).toMatch(
    /^\[[\d-]+ \d\d:\d\d\] goal: Add auth \[\w{8}\]\n {2}With refresh tokens\n\[.*\] decision: Use JWT \[superseded\] \(confidence: 85%\) \[\w{8}\]$/,
  );
});

describe('the pulse', () => {
  afterEach(() => vi.useRealTimers());

  test('finds gaps through the whole story, and ranks doubts', async () => {
    const { loom, decisions } = await graphOf(
      'goal:Covered leads_to decision:D',
      'D leads_to action:A',
      'goal:Gap leads_to option:O',
    );
    await add(loom, 'goal', 'Done', { status: 'completed', confidence: 5 });
    await add(loom, 'observation', 'Hunch', { confidence: 10 });
    await add(loom, 'decision', 'Shaky', { confidence: 49 });
    await add(loom, 'decision', 'Fair', { confidence: 50 });
    const pulse = await decisions.pulse();
    expect(names(pulse.active_goals)).toEqual(['Gap', 'Covered']);
    expect(names(pulse.coverage_gaps)).toEqual(['Gap']);
    expect(names(pulse.low_confidence)).toEqual(['Shaky', 'Hunch']);
    expect(pulse.summary).toContain(
      '2 active goals, 4 recent decisions, 1 coverage gap, 2 low-confidence nodes, 0 stale',
    );
    expect(await decisions.pulse({ limit: 1 })).toMatchObject({
      low_confidence: [{ title: 'Shaky' }],
      totals: { low_confidence: 2 },
    });
  });

  test('calls a node stale until it is touched, and a goal only when its story is too', async () => {
    const { loom, decisions, ids } = await graphOf(
      'outcome:Old',
      'goal:Moving',
      'decision:Kept',
      'assumption:Unchecked',
    );
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 10 * 86_400_000 });
    await add(loom, 'action', 'New work', { parent_id: ids.Moving });
    await decisions.updateNode(ids.Kept, {});
    expect(names((await decisions.pulse()).stale_nodes)).toEqual(['Unchecked', 'Old']);
    expect((await decisions.pulse({ stale_days: 14 })).stale_nodes).toEqual([]);
  });
});

describe('context', () => {
  test('holds goals, decisions in force with their options, and the session', async () => {
    const loom = await open();
    await add(loom, 'goal', 'Limit rates', { confidence: 70 });
    const old = await add(loom, 'decision', 'Outdated');
    await add(loom, 'decision', 'Count in process', { rejected: ['Redis: no new servers'], supersedes: old.id });
    await add(loom, 'action', 'Wrote the limiter', { session_id: 's' });
    const { text } = await loom.context({ session_id: 's' });
    expect(text).toMatch(
      /## Active Goals\n- Limit rates \(confidence: 70%\).*## Recent Decisions.*rejected Redis: no new servers.*## Session Context.*Wrote the limiter/s,
    );
    expect(text).not.toContain('Outdated');
  });

  test('drops whole items to fit any budget, the oldest first', async () => {
    const loom = await open();
    for (let i = 0; i < 60; i++)
      await add(loom, 'decision', `Decision ${10 + i} 登录状态`, { rejected: [`Other ${10 + i}: a reason`] });
    const whole = (await loom.context({ budget: 1e6 })).text;
    expect(whole.match(/- \[decision\]/g)).toHaveLength(60);
    for (const budget of [0, 10, 60, 200, undefined]) {
      const { text, tokens } = await loom.context({ budget });
      expect(tokens).toBeLessThanOrEqual(budget ?? 1024);
      expect(tokens).toBeGreaterThan((budget ?? 1024) - 50);
      expect(text).toMatch(/^$|^## Recent Decisions\n- \[decision\] Decision 69.*a reason$/s);
      expect(text.split('\n').filter((line) => !whole.split('\n').includes(line) && line)).toEqual([]);
    }
  });
});

test('a limited story keeps the nodes nearest to one, and counts the edges that it cut', async () => {
  const { decisions, ids } = await graphOf(...TWO_GOALS);
  const near = await decisions.story(ids.G, { limit: 2, near_id: ids.Other });
  expect(names(near.nodes)).toEqual(['A', 'Other']);
  expect(near).toMatchObject({ total: 6, edges: [{ edge_type: 'enables' }], cut: [{ id: ids.A, edges: 2 }] });
  expect(names((await decisions.story(ids.G, { limit: 1, near_id: ids.Loose })).nodes)).toEqual(['G']);
  await expect(decisions.story(ids.G, { limit: -1 })).rejects.toThrow('limit');
});

test('the context says when it leaves out some of a decision’s options', async () => {
  const loom = await open();
  await add(loom, 'decision', 'Seven', { rejected: [...'abcdefg'] });
  await add(loom, 'decision', 'Nine', { rejected: [...'qrstuvwxy'] });
  const { text } = await loom.context();
  expect(text).toContain('- rejected v\n  - and 3 more options');
  expect(text).toMatch(/- rejected g$/);
});

test('the pulse puts an option that was turned down after those still open', async () => {
  const { decisions, ids } = await graphOf('decision:D rejected option:Down', 'D considers option:Open');
  await decisions.updateNode(ids.Down, { confidence: 10 });
  await decisions.updateNode(ids.Open, { confidence: 40 });
  expect(names((await decisions.pulse()).low_confidence)).toEqual(['Open', 'Down']);
});
