import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { realData } from '../../support/folders';
import { add, commitAll, git, journalText, open, repository, titles, write } from '../../support/project';

const FIXTURE = path.resolve(__dirname, '../../fixtures/deciduous.json');
const TEXT = fs.readFileSync(FIXTURE, 'utf8');
const edited = (change) => {
  const graph = JSON.parse(TEXT);
  change(graph);
  return JSON.stringify(graph);
};

describe('a deciduous export', () => {
  test('keeps times and metadata, and resolves edges by number', async () => {
    const loom = await open();
    expect(await loom.importFile(FIXTURE)).toMatchObject({ imported: 3, imported_edges: 2, skipped: 0, warnings: [] });
    expect(await loom.decisions.getNode('1111')).toMatchObject({
      status: 'active',
      confidence: 80,
      files: ['src/menu.ts'],
      metadata: { branch: 'menu', prompt: 'It is slow' },
      inserted_at: '2026-02-01T14:00:00.123Z',
      updated_at: '2026-02-02T14:00:00.000Z',
    });
    expect(await loom.decisions.listEdges({ from_node_id: '1111' })).toMatchObject([
      { to_node_id: expect.stringMatching(/^2222/) },
    ]);
  });

  test('imported again adds nothing, and undoes no edit or delete', async () => {
    const loom = await open();
    await loom.importFile(FIXTURE);
    await loom.decisions.updateNode('1111', { title: 'Edited' });
    await loom.decisions.deleteNode('3333');
    const before = journalText(loom.root);
    expect(await loom.importFile(FIXTURE)).toMatchObject({ imported: 0, imported_edges: 0, skipped: 3 });
    expect(journalText(loom.root)).toBe(before);
  });

  test('imported later on another branch undoes no edit either', async () => {
    const loom = await open(repository());
    git(loom.root, 'checkout', '-b', 'early');
    await loom.importFile(FIXTURE);
    await loom.decisions.updateNode('1111', { title: 'Edited' });
    await loom.decisions.deleteNode('3333');
    commitAll(loom.root);
    git(loom.root, 'checkout', 'main');
    await loom.importFile(FIXTURE);
    commitAll(loom.root);
    git(loom.root, 'merge', 'early', '-m', 'merge');
    expect(await titles(loom)).toEqual(['Edited', 'How to cache']);
  });

  test('with words and values of its own is imported with warnings', async () => {
    const loom = await open();
    const text = edited(({ nodes, edges }) => {
      Object.assign(nodes[1], { node_type: 'spike', status: 'blocked', metadata_json: '{"confidence":140}' });
      Object.assign(nodes[2], { change_id: null, metadata_json: '{oops' });
      Object.assign(edges[0], { edge_type: 'took_from', weight: 2 });
      edges.push({ id: 9, from_node_id: 1, to_node_id: 77 });
    });
    const file = write(loom.root, 'odd.json', text);
    const { warnings, ...counts } = await loom.importFile(file);
    expect(counts).toMatchObject({ imported: 3, imported_edges: 2, skipped_edges: 1 });
    expect(warnings.join('\n')).toMatch(
      /node 2.*"spike".*"blocked".*140.*node 3.*metadata.*took_from.*weight.*edge 9/s,
    );
    expect((await loom.decisions.getNode('2222')).metadata).toEqual({
      confidence: 140,
      original_node_type: 'spike',
      original_status: 'blocked',
    });
    expect((await loom.importFile(file)).imported).toBe(0);
  });

  test.each([
    ['a BOM and CRLF', Buffer.from(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['unmarked big-endian UTF-16', Buffer.from(TEXT, 'utf16le').swap16()],
  ])('reads the same with %s', async (_, bytes) => {
    const loom = await open();
    await loom.importFile(write(loom.root, 'saved.json', bytes));
    expect(await titles(loom)).toEqual(['A CDN', 'How to cache', 'Speed up the café menu']);
  });

  test.for([
    ['deciduous.json', 790, 694, 74],
    ['comfyui-nix.json', 40, 37, 7],
  ])('%s, a real one, comes in whole and survives a round trip', async ([name, nodes, edges, goals], context) => {
    const file = realData(context, 'graphs', name);
    const loom = await open();
    expect(await loom.importFile(file)).toMatchObject({ imported: nodes, imported_edges: edges, warnings: [] });
    expect(await loom.importFile(file)).toMatchObject({ imported: 0, imported_edges: 0 });
    expect((await loom.decisions.goals()).total).toBe(goals);
    const copy = await open();
    await copy.importFile(write(copy.root, 'graph.json', await loom.exportGraph()));
    expect(await copy.exportGraph()).toBe(await loom.exportGraph());
  });
});

test("Loom's JSON imports to the same graph", async () => {
  const loom = await open();
  const goal = await add(loom, 'goal', 'Goal', {
    tags: ['a'],
    metadata: { n: [1] },
    session_id: 's',
    confidence: 12.5,
  });
  await add(loom, 'decision', 'Decision', { parent_id: goal.id, chosen: 'A', rejected: ['B: why'], files: ['a/**'] });
  await loom.decisions.updateNode(goal.id, { status: 'completed' });
  const text = await loom.exportGraph();
  const copy = await open();
  expect(await copy.importFile(write(copy.root, 'graph.json', text))).toMatchObject({
    format: 'loom',
    imported: 4,
    imported_edges: 3,
  });
  expect(await copy.exportGraph()).toBe(text);
  expect(Object.keys(JSON.parse(text))).toEqual(['version', 'nodes', 'edges']);
});

test.each([
  ['It is empty', ''],
  ['not valid JSON', TEXT.slice(0, 300)],
  ['no "nodes" and "edges"', '{"name":"a package"}'],
  ['no "node_type"', '{"nodes":[{"id":1}],"edges":[]}'],
  ['binary data', Buffer.from([0x89, 0x50, 0, 0, 0, 0, 1, 2])],
  ['legacy code page', Buffer.from(TEXT, 'latin1')],
  ['version is 9', '{"version":9,"nodes":[],"edges":[]}'],
  ['node 3: the creation time', edited(({ nodes }) => (nodes[2].created_at = '01/02/2026'))],
  [
    'node 2: confidence',
    JSON.stringify({
      version: 1,
      edges: [],
      nodes: [1, 140].map((confidence) => ({
        id: `n${confidence}`,
        node_type: 'goal',
        title: 'x',
        inserted_at: '2026-01-01',
        confidence,
      })),
    }),
  ],
])('a file is refused whole, saying: %s', async (cause, content) => {
  const loom = await open();
  await expect(loom.importFile(write(loom.root, 'bad.json', content))).rejects.toThrow(cause);
  expect(fs.readdirSync(loom.root)).toEqual(['bad.json']);
});

test('diagrams keep titles as text, and can be limited to a goal', async () => {
  const loom = await open();
  const goal = await add(loom, 'goal', 'a"] --> x["<b>\\N &amp;\nend');
  await add(loom, 'decision', 'Pick', { parent_id: goal.id, rejected: ['No: a|b'] });
  await add(loom, 'goal', 'Unrelated');
  expect((await loom.exportGraph({ format: 'mermaid', goal_id: goal.id })).split('\n')).toEqual([
    'flowchart LR',
    '  n1(["goal<br>a#34;#93; --#62; x#91;#34;#60;b#62;#92;N #38;amp#59; end"])',
    '  n2{{"decision<br>Pick"}}',
    '  n3("option (rejected)<br>No"):::setAside',
    '  n1 --> n2',
    '  n2 -.-x|"rejected#58; a#124;b"| n3',
    expect.stringContaining('classDef'),
    '',
  ]);
  const dot = await loom.exportGraph({ format: 'dot' });
  expect(dot).toContain(String.raw`n1 [label="goal\na\"] --> x[\"<b>\\N &amp;amp; end", shape=house];`);
  expect(dot).toContain('n2 -> n3 [label="rejected: a|b", style=dashed, arrowhead=tee];');
});

test.each([
  ['Set direction TB', 'Set direction#32;TB'],
  ['$$x$$', '#36;\u200b#36;x#36;\u200b#36;'],
  ['fa:fa-car', 'fa#58;\u200bfa-car'],
  ['决'.repeat(40), `${'决'.repeat(18)}<br>${'决'.repeat(18)}<br>决决决决`],
])('the title %s stays readable text in Mermaid', async (title, label) => {
  const loom = await open();
  await add(loom, 'action', title);
  expect(await loom.exportGraph({ format: 'mermaid' })).toContain(`n1["action<br>${label}"]`);
});
