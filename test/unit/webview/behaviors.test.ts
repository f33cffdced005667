import { expect, test } from 'vitest';
import { cropBehaviors, MAX_MAP_NODES } from '../../../src/protocol/behaviors';
import { pack } from '../../../webview-ui/behaviors/packing';

const nodes = Array.from({ length: 5000 }, (_, at) => ({
  id: `b${at}`,
  content: `Lesson ${at}.`,
  kind: 'directive',
  scope: 'project',
  tags: at === 3000 ? ['Rare'] : [],
  when: {},
}));
const edge = (from, to) => ({ source: `b${from}`, target: `b${to}`, kind: 'requires' });
const chain = Array.from({ length: 300 }, (_, at) => edge(1000 + at, 1001 + at));
const ids = (map) => map.nodes.map(({ id }) => id);

test('of thousands, the focus and its links are drawn, and no edge dangles', () => {
  const map = cropBehaviors({ nodes, edges: [...chain, edge(4999, 4000)] }, { focus_id: 'b4000' });
  expect(map.nodes).toHaveLength(MAX_MAP_NODES);
  expect(ids(map)).toEqual(
    expect.arrayContaining(['b4000', 'b4999', ...map.edges.flatMap((e) => [e.source, e.target])]),
  );
  expect(map).toMatchObject({ total: 5000, matching: 5000 });
});

test('a filter reaches what the cap leaves out', () => {
  expect(ids(cropBehaviors({ nodes, edges: chain }, { text: ' rare lesson' }))).toEqual(['b3000']);
});

test('cards never overlap, and unlinked ones fill rows', () => {
  const sizes = new Map(nodes.slice(0, 60).map(({ id }, at) => [id, { width: 228, height: 60 + (at % 4) * 15 }]));
  const layout = pack(sizes, [edge(1, 2), edge(2, 3), edge(3, 1), edge(9, 8)], { width: 1000, height: 700 });
  const boxes = [...layout.boxes.values()];
  const overlap = (a, b) => Math.abs(a.x - b.x) < 228 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
  expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  expect([boxes.length, layout.routes.length]).toEqual([60, 4]);
  expect(layout.height).toBeLessThan(layout.width * 1.5);
});
