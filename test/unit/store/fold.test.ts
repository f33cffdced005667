import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextClock } from '../../../src/core/store/clock';
import { openLoom } from '../../../src/index';
import { scratchFolder } from '../../support/folders';

const TIME = '2026-01-01T00:00:00.000Z';
const WORDS = ['redis', 'kafka', 'queue', 'cache'];
const word = fc.constantFrom(...WORDS);
const nodeId = fc.constantFrom('a', 'b', 'c', 'd');
const made = { change_id: 'x', inserted_at: TIME };

const nodeOperation = fc
  .record({
    op: fc.constantFrom('put', 'put', 'seed', 'update', 'update', 'delete', 'restore'),
    id: nodeId,
    title: word,
    some: fc.record(
      { title: word, tags: fc.array(word, { maxLength: 2 }), status: fc.constantFrom('active', 'superseded') },
      { requiredKeys: [] },
    ),
  })
  .map(({ op, id, title, some }) => {
    const fields = op === 'update' ? some : { node_type: id === 'a' ? 'goal' : 'option', title, ...made, ...some };
    return { op, kind: 'node', id, ...(op !== 'delete' && op !== 'restore' && { fields }) };
  });

const edgeOperation = fc
  .tuple(fc.constantFrom('put', 'put', 'delete'), nodeId, nodeId, word)
  .map(([op, from, to, rationale]) => ({
    op,
    kind: 'edge',
    id: `${from}-${to}`,
    ...(op === 'put' && { fields: { from_node_id: from, to_node_id: to, edge_type: 'rejected', rationale, ...made } }),
  }));

/** Few distinct clocks, so that ties are common. */
const transactions = fc
  .array(
    fc.tuple(
      fc.nat(6),
      fc.array(fc.oneof(nodeOperation, nodeOperation, edgeOperation), { minLength: 1, maxLength: 3 }),
    ),
    { minLength: 4, maxLength: 16 },
  )
  .map((list) =>
    list.map(([tick, ops], i) => ({ v: 1, id: `t${10 + i}`, clock: `${TIME}/000${tick}`, author: null, ops })),
  );

/** The rules of the fold, stated as simply as they can be. */
function expectedTitles(list) {
  const ordered = list.toSorted((a, b) => (a.clock + a.id < b.clock + b.id ? -1 : 1)).flatMap(({ ops }) => ops);
  const nodes = {};
  for (const { op, kind, id, fields } of [
    ...ordered.filter(({ op }) => op === 'seed'),
    ...ordered.filter(({ op }) => op !== 'seed'),
  ]) {
    if (kind !== 'node') continue;
    if (op === 'put' || op === 'seed') nodes[id] = {};
    const node = Object.assign((nodes[id] ??= {}), fields);
    if (op === 'put' || op === 'seed') node.exists = true;
    if (op !== 'update') node.deleted = op === 'delete';
  }
  return Object.fromEntries(
    Object.entries(nodes)
      .filter(([, node]) => node.exists && !node.deleted)
      .map(([id, node]) => [id, node.title]),
  );
}

async function stateOf(loom) {
  const state = {
    graph: JSON.parse(await loom.exportGraph()),
    goals: await loom.decisions.goals(),
    problems: await loom.problems(),
  };
  for (const each of WORDS) {
    const { results } = await loom.search(each);
    state[each] = {
      scores: Object.fromEntries(results.map(({ id, score }) => [id, score])),
      tagged: (await loom.decisions.listNodes({ tag: each })).nodes.map(({ id }) => id),
    };
  }
  return state;
}

async function withJournal(use) {
  const root = scratchFolder();
  const journal = path.join(root, '.loom/journal');
  fs.mkdirSync(journal, { recursive: true });
  const loom = await openLoom({ root });
  const file = (name) => path.join(journal, `${name}.jsonl`);
  const append = (name, transaction) => fs.appendFileSync(file(name), `${JSON.stringify(transaction)}\n`);
  return use(loom, append, file).finally(() => loom.close());
}

test('any order, duplication and loss of transactions folds to the same state as a rebuild', async () => {
  const step = fc.record({
    pick: fc.nat(),
    file: fc.nat(3),
    remove: fc.nat(9).map((n) => n === 0),
    look: fc.boolean(),
  });
  const property = fc.asyncProperty(
    transactions,
    fc.array(step, { minLength: 8, maxLength: 40, size: 'max' }),
    async (list, steps) => {
      const files = new Map();
      const followed = await withJournal(async (loom, append, fileOf) => {
        for (const { pick, file, remove, look } of steps) {
          if (remove) {
            fs.rmSync(fileOf(file), { force: true });
            files.delete(file);
          } else {
            append(file, list[pick % list.length]);
            files.set(file, [...(files.get(file) ?? []), list[pick % list.length]]);
          }
          if (look || remove) await loom.search('redis');
        }
        return stateOf(loom);
      });
      const present = list.filter((transaction) => [...files.values()].flat().includes(transaction));
      const rebuilt = await withJournal((loom, append) => {
        for (const transaction of present) append('all', transaction);
        return stateOf(loom);
      });
      expect(followed).toEqual(rebuilt);
      expect(followed.problems).toEqual([]);
      expect(Object.fromEntries(followed.graph.nodes.map(({ id, title }) => [id, title]))).toEqual(
        expectedTitles(present),
      );
    },
  );
  await fc.assert(property, { seed: 20260301, numRuns: 120 });
});

test('an edge waits for a node that has not arrived', () =>
  withJournal(async (loom, append) => {
    const line = (id, ...ops) => ({ v: 1, id, clock: `${TIME}/0000`, author: null, ops });
    const node = (id) => ({ op: 'put', kind: 'node', id, fields: { node_type: 'goal', title: id, ...made } });
    const fields = { from_node_id: 'a', to_node_id: 'b', edge_type: 'leads_to', ...made };
    append('one', line('t1', node('a'), { op: 'put', kind: 'edge', id: 'e', fields }));
    expect(await loom.decisions.listEdges()).toEqual([]);
    append('two', line('t2', node('b')));
    expect(await loom.decisions.listEdges()).toMatchObject([fields]);
  }));

test('the clock always moves forward', () => {
  expect(nextClock('', Date.parse(TIME))).toBe(`${TIME}/0000`);
  expect(nextClock(`${TIME}/0007`, 0)).toBe(`${TIME}/0008`);
  expect(nextClock(`${TIME}/9999`, 0)).toBe('2026-01-01T00:00:00.001Z/0000');
});
