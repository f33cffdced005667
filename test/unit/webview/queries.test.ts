import { afterAll, beforeAll, expect, test } from 'vitest';
import { queryHandlers } from '../../../src/extension/panels/queries';
import { openLoom } from '../../../src/index';
import { scratchFolder } from '../../support/folders';
import { open, write } from '../../support/project';

let loom, ask, first, second, decision, loose;

beforeAll(async () => {
  loom = await openLoom({ root: scratchFolder() });
  ask = queryHandlers(loom, () => 30);
  const log = async (node_type, title, more = {}) => (await loom.decisions.log({ node_type, title, ...more })).node.id;
  first = await log('goal', 'Ship offline mode');
  const old = await log('decision', 'Poll', { parent_id: first });
  decision = await log('decision', 'Sync', {
    parent_id: first,
    chosen: { title: 'Log', rationale: 'merges' },
    rejected: ['Locks: block'],
  });
  await loom.decisions.supersede(old, decision, 'too slow');
  loose = await log('observation', 'Disks fill up');
  second = await log('goal', 'Cut costs');
});

afterAll(() => loom.close());

test('a lane says how each step was settled, and why', async () => {
  const { lanes } = await ask.lanes({ key: first });
  const settled = lanes[0].items.filter(({ reason }) => reason).map((item) => [item.title, item.verdict, item.reason]);
  expect(lanes).toHaveLength(1);
  expect(settled.sort()).toEqual([
    ['Locks', 'rejected', 'block'],
    ['Log', 'chosen', 'merges'],
    ['Poll', null, 'too slow'],
  ]);
});

test('an edit does not move a lane from its place in time', async () => {
  await loom.decisions.updateNode(decision, {});
  expect((await ask.lanes({})).lanes.map(({ key }) => key)).toEqual([second, 'no_goal', first]);
});

test('a lane is paged from its newest item, and keeps its title', async () => {
  const page = async (query) => (await loom.decisions.lanes({ key: first, ...query })).lanes[0];
  const { items } = await page({});
  expect(await page({ item_limit: 2, item_offset: 1 })).toMatchObject({
    title: 'Ship offline mode',
    total: 5,
    items: items.slice(2, 4),
  });
  await expect(page({ item_limit: -1 })).rejects.toThrow('item_limit');
});

test('lanes that overrun their budget lose the oldest items of the longest', async () => {
  const itemsOf = async (query) => (await loom.decisions.lanes(query)).lanes.map(({ items }) => items);
  const [short, other, long] = await itemsOf({});
  const item_budget = short.length + other.length + 3;
  expect(await itemsOf({ item_budget })).toEqual([short, other, long.slice(-3)]);
});

test('a node is described with only some of its links, and says how many it has', async () => {
  const { links } = await loom.decisions.describeNode(decision);
  expect(links.length).toBeGreaterThan(1);
  for (const limit of [0, 1]) {
    const some = { links: links.slice(0, limit), link_count: links.length };
    expect(await loom.decisions.describeNode(decision, { limit })).toMatchObject(some);
  }
});

test('a node is shown in its goal’s story, or in its own when it has no goal', async () => {
  const rootOf = async (params) => (await ask.story(params)).root.id;
  expect(await rootOf({ root_id: second, focus_id: decision })).toBe(first);
  expect(await rootOf({ root_id: first, focus_id: second })).toBe(second);
  expect(await rootOf({ root_id: first, focus_id: loose })).toBe(loose);
});

test('ids that are gone fall back to the latest story that has steps', async () => {
  expect((await ask.story({ root_id: 'gone', focus_id: 'gone-too' })).root.id).toBe(first);
  expect(await ask.detail({ id: 'gone' })).toBeNull();
});

test('the days chosen on the page outrank the setting', async () => {
  expect((await ask.pulse({})).stale_days).toBe(30);
  expect((await ask.pulse({ stale_days: 90 })).stale_days).toBe(90);
});

test('a huge story arrives cropped around the node asked for, with its true size', async () => {
  const huge = await open();
  const inserted_at = '2026-01-01';
  const steps = Array.from({ length: 400 }, (_, at) => ({
    id: `s${at}`,
    node_type: 'action',
    title: 'S',
    inserted_at,
  }));
  const nodes = [{ id: 'goal', node_type: 'goal', title: 'G', inserted_at }, ...steps];
  const edges = steps.map(({ id }) => ({ from_node_id: 'goal', to_node_id: id, edge_type: 'leads_to', inserted_at }));
  await huge.importFile(write(huge.root, 'graph.json', JSON.stringify({ version: 1, nodes, edges })));
  const story = await queryHandlers(huge, () => 7).story({ focus_id: 's399' });
  expect([story.total, story.nodes.length, story.edges.length]).toEqual([401, 150, 149]);
  expect(story.nodes.filter(({ hidden_links }) => hidden_links)).toMatchObject([{ id: 'goal', hidden_links: 251 }]);
  expect(story.nodes.map(({ id }) => id)).toContain('s399');
});
