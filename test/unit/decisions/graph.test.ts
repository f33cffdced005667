import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { EDGE_TYPES, NODE_TYPES } from '../../../src/index';
import { add, journalText, open, titles } from '../../support/project';

test('every node type and edge type is stored and listed', async () => {
  const loom = await open();
  const nodes = [];
  for (const type of NODE_TYPES) nodes.push(await add(loom, type, `A ${type}`));
  for (const type of EDGE_TYPES) await loom.decisions.addEdge(nodes[0].id, nodes[1].id, type, { weight: 0.5 });
  const { decisions } = await open(loom.root);
  expect((await decisions.listNodes()).nodes.map((node) => node.node_type)).toEqual([...NODE_TYPES].reverse());
  expect((await decisions.listEdges({ to_node_id: nodes[1].id })).map((edge) => edge.edge_type)).toEqual(EDGE_TYPES);
  expect(await decisions.listEdges({ edge_type: 'blocks' })).toMatchObject([{ weight: 0.5 }]);
  expect(await decisions.listEdges({ from_node_id: nodes[1].id })).toEqual([]);
});

test('a node reads back as it was answered, with any text', async () => {
  const loom = await open();
  const text = "'); DROP TABLE nodes; -- \0 \uD800 \u2028 <b>\n😀";
  const node = await add(loom, 'goal', text, {
    description: text,
    confidence: 0,
    tags: ['a', 'a', "b'"],
    files: [path.join(loom.root, 'src/a.ts'), 'src\\b.ts', './docs/**'],
    metadata: { nested: { list: [1, null] } },
    session_id: 's1',
  });
  expect(node).toMatchObject({
    title: text,
    confidence: 0,
    tags: ['a', "b'"],
    files: ['src/a.ts', 'src/b.ts', 'docs/**'],
  });
  expect(await (await open(loom.root)).decisions.getNode(node.id.slice(0, 6))).toEqual(node);
  expect(await loom.decisions.getNode('nothing')).toBeNull();
});

test('lists filter, page and count', async () => {
  const loom = await open();
  await add(loom, 'goal', 'a', { tags: ['x'], session_id: 's1' });
  await add(loom, 'action', 'b', { tags: ['x', 'y'], status: 'completed' });
  await add(loom, 'action', 'c', { session_id: 's1' });
  expect(await titles(loom, { node_type: 'action' })).toEqual(['b', 'c']);
  expect(await titles(loom, { tag: 'x', status: 'active' })).toEqual(['a']);
  expect(await titles(loom, { session_id: 's1' })).toEqual(['a', 'c']);
  expect(await loom.decisions.listNodes({ limit: 1, offset: 1 })).toMatchObject({ nodes: [{ title: 'b' }], total: 3 });
});

test('one call logs a decision, its options and what it replaces, as one line', async () => {
  const loom = await open();
  const goal = await add(loom, 'goal', 'Limit rates');
  const old = await add(loom, 'decision', 'No limits');
  const { node, options, edges } = await loom.decisions.log({
    node_type: 'decision',
    title: 'Count in process',
    parent_id: goal.id,
    chosen: 'Plan: in process',
    rejected: [
      'Redis: new infrastructure: too much',
      'std::map',
      'https://example.test/x',
      { title: 'nginx', rationale: 'no keys' },
    ],
    supersedes: old.id,
  });
  expect(options.map(({ title, status }) => [title, status])).toEqual([
    ['Plan: in process', 'active'],
    ['Redis', 'rejected'],
    ['std::map', 'rejected'],
    ['https://example.test/x', 'rejected'],
    ['nginx', 'rejected'],
  ]);
  expect(edges.map((edge) => edge.rationale).filter(Boolean)).toEqual(['new infrastructure: too much', 'no keys']);
  expect(edges.at(-1)).toMatchObject({ edge_type: 'supersedes', from_node_id: node.id, to_node_id: old.id });
  expect(new Set([node, ...options, ...edges].map((each) => each.change_id)).size).toBe(1);
  expect((await loom.decisions.getNode(old.id)).status).toBe('superseded');
  expect(journalText(loom.root).trim().split('\n')).toHaveLength(3);
});

test('an update changes only what it names, and null clears', async () => {
  const loom = await open();
  const node = await add(loom, 'goal', 'Old', {
    confidence: 40,
    description: 'Why',
    metadata: { branch: 'main', a: 1 },
  });
  const updated = await loom.decisions.updateNode(node.id, { title: 'New', confidence: null, metadata: { b: 2 } });
  expect(updated).toEqual({
    ...node,
    title: 'New',
    confidence: null,
    metadata: { branch: 'main', b: 2 },
    updated_at: expect.any(String),
  });
  expect(updated.updated_at > node.updated_at).toBe(true);
  expect(await loom.decisions.getNode(node.id)).toEqual(updated);
});

test('deleting hides edges and own options, and restoring brings back just those', async () => {
  const loom = await open();
  const { decisions } = loom;
  const { node, options } = await decisions.log({
    node_type: 'decision',
    title: 'D',
    chosen: 'Used',
    rejected: ['Own', 'Gone before'],
  });
  await add(loom, 'action', 'Builds on it', { parent_id: options[0].id });
  await decisions.deleteNode(options[2].id);
  const before = await loom.exportGraph();

  await decisions.deleteNode(node.id);
  expect(await titles(loom)).toEqual(['Builds on it', 'Used']);
  expect(await decisions.listEdges()).toHaveLength(1);
  await decisions.restoreNode(node.id.slice(0, 8));
  expect(await loom.exportGraph()).toBe(before);
});

test('links are updated in place, removed, and can come back clean', async () => {
  const loom = await open();
  const { decisions } = loom;
  const [a, b] = [await add(loom, 'goal', 'a'), await add(loom, 'action', 'b')];
  await decisions.addEdge(a.id, b.id, 'requires', { rationale: 'first' });
  await decisions.addEdge(a.id, b.id, 'requires', { weight: 0.2 });
  expect(await decisions.listEdges()).toMatchObject([{ rationale: 'first', weight: 0.2 }]);
  await decisions.addEdge(a.id, b.id);
  await expect(decisions.unlink(a.id, b.id)).rejects.toThrow('requires, leads_to');
  await decisions.unlink(a.id, b.id, 'requires');
  await decisions.addEdge(a.id, b.id, 'requires');
  expect(await decisions.listEdges({ edge_type: 'requires' })).toMatchObject([{ rationale: null, weight: 1 }]);
});

test('going back to a superseded decision puts it in force again', async () => {
  const loom = await open();
  const [first, second] = [await add(loom, 'decision', 'First'), await add(loom, 'decision', 'Second')];
  expect(await loom.decisions.supersede(first.id, second.id, 'faster')).toMatchObject({
    from_node_id: second.id,
    rationale: 'faster',
  });
  expect(await titles(loom, { status: 'active' })).toEqual(['Second']);
  await loom.decisions.supersede(second.id, first.id);
  expect(await titles(loom, { status: 'active' })).toEqual(['First']);
  expect(await loom.decisions.listEdges()).toMatchObject([{ from_node_id: first.id }]);
});

test('recent decisions hold open options, and not those that a decision took up', async () => {
  const loom = await open();
  await loom.decisions.log({ node_type: 'decision', title: 'Settled', chosen: 'A', rejected: ['B'] });
  await add(loom, 'option', 'Open');
  expect((await loom.decisions.recentDecisions()).map((node) => node.title)).toEqual(['Open', 'Settled']);
  expect(await loom.decisions.recentDecisions(1)).toHaveLength(1);
});

test('an ambiguous prefix is refused with its candidates', async () => {
  const loom = await open();
  const ids = [];
  for (let i = 0; i < 17; i++) ids.push((await add(loom, 'goal', `Goal ${i}`)).id);
  const shared = ids.find((id) => ids.filter((other) => other[0] === id[0]).length > 1)[0];
  await expect(loom.decisions.deleteNode(shared)).rejects.toMatchObject({
    code: 'ambiguous_id',
    message: expect.stringContaining('(Goal '),
  });
});

describe('bad input names its cause and changes nothing', () => {
  const log = (extra) => (decisions) => decisions.log({ node_type: 'decision', title: 'Fine', chosen: 'A', ...extra });
  test.each([
    ['title must not be empty', log({ title: ' \n' })],
    ['confidence must be a number from 0 to 100; got 140', log({ confidence: 140 })],
    ['confidence must be a number from 0 to 100; got NaN', log({ confidence: NaN })],
    ['node_type must be one of goal, decision', log({ node_type: 'idea' })],
    ['parent_id "ffff-nope" matches no node', log({ parent_id: 'ffff-nope' })],
    ['supersedes "%" matches no node', log({ supersedes: '%' })],
    ['parent_id, which is missing', log({ edge_type: 'blocks' })],
    ['The title of a rejected option must not be empty', log({ rejected: ['B', ': why'] })],
    ['both chosen and rejected', log({ rejected: ['a: no'] })],
    ['files must be inside the project', log({ files: ['../other/a.ts'] })],
    ['tags must be a list', log({ tags: 'a' })],
    ['has no "titel"', log({ titel: 'x' })],
    ['status must be one of', (decisions, id) => decisions.updateNode(id, { status: 'done' })],
    ['cannot supersede itself', (decisions, id) => decisions.supersede(id, id)],
    ['new_id "zz" matches no node', (decisions, id) => decisions.supersede(id, 'zz')],
    ['cannot be linked to itself', (decisions, id) => decisions.addEdge(id, id)],
    ['that is not deleted', (decisions, id) => decisions.restoreNode(id)],
    ['id must not be empty', (decisions) => decisions.deleteNode('')],
    ['limit must be a whole number', (decisions) => decisions.listNodes({ limit: -1 })],
  ])('%s', async (message, call) => {
    const loom = await open();
    const { id } = await add(loom, 'goal', 'There already');
    const before = journalText(loom.root);
    await expect(call(loom.decisions, id)).rejects.toThrow(message);
    expect(journalText(loom.root)).toBe(before);
  });
});

test('a node logged with a supersedes link to its parent replaces that parent', async () => {
  const loom = await open();
  const old = await add(loom, 'decision', 'Poll');
  const links = { parent_id: old.id, edge_type: 'supersedes', supersedes: old.id };
  const { node, edges } = await loom.decisions.log({ node_type: 'decision', title: 'Push', ...links });
  expect(edges).toMatchObject([{ from_node_id: node.id, to_node_id: old.id, edge_type: 'supersedes' }]);
  expect(await titles(loom, { status: 'active' })).toEqual(['Push']);
});
