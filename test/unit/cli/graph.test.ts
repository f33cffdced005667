import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { cli, repository, write } from '../../support/project';

test('a decision goes from logged to superseded, deleted, exported and imported', () => {
  const root = scratchFolder();
  const loom = (...args) => cli(root, [...args, '--json']).json;
  const goal = loom('log', 'goal', 'Limit rates', '--confidence', '40', '--session', 's1');
  const options = [
    '--chosen',
    'In process',
    '--chosen-because',
    'simple',
    '--rejected',
    'Redis: no new servers',
    '--rejected',
    'nginx',
  ];
  const first = loom(
    'log',
    'decision',
    'Count in process',
    '--parent',
    goal.id.slice(0, 8),
    '--tag',
    'a,b',
    '--tag',
    'c',
    ...options,
  );
  expect(first).toMatchObject({ node_type: 'decision', tags: ['a', 'b', 'c'] });
  expect(cli(root, ['show', first.id]).stdout).toMatch(
    /-rejected-> \w{8} option: Redis \[rejected\]\n +no new servers/,
  );
  expect(loom('list', '--type', 'option', '--status', 'rejected', '--limit', '1')).toMatchObject({
    nodes: [{ title: 'nginx' }],
    total: 2,
  });

  expect(loom('search', 'simple').results).toMatchObject([{ title: 'In process' }]);
  const second = loom('log', 'decision', 'Count at the edge');
  expect(loom('list', '--no-goal').total).toBe(1);
  expect(loom('link', goal.id, second.id, '--edge', 'requires', '--weight', '0.5')).toMatchObject({
    edge_type: 'requires',
    weight: 0.5,
  });
  expect(loom('supersede', first.id, second.id, '--rationale', 'Scale')).toMatchObject({
    from_node_id: second.id,
    rationale: 'Scale',
  });
  expect(loom('unlink', goal.id, second.id)).toMatchObject({ edge_type: 'requires' });
  expect(loom('timeline', '--goal', goal.id).nodes).toHaveLength(6);
  expect(loom('pulse')).toMatchObject({
    coverage_gaps: [{ id: goal.id }],
    low_confidence: [{ id: goal.id }],
    stale_nodes: [],
  });
  expect(loom('edit', goal.id, '--title', 'Limit all rates', '--confidence', 'none')).toMatchObject({
    title: 'Limit all rates',
    confidence: null,
  });
  expect(loom('context', '--session', 's1')).toEqual({
    text: expect.stringContaining('## Session Context'),
    tokens: expect.any(Number),
  });
  expect(loom('search', 'count', '--kind', 'decision').results.map((hit) => hit.id)).toEqual([second.id, first.id]);
  expect(loom('delete', second.id).id).toBe(second.id);
  expect(loom('undelete', second.id).id).toBe(second.id);
  expect(loom('reindex')).toEqual({ nodes: 6, warnings: [] });

  expect(loom('export', '-o', 'graph.mmd').format).toBe('mermaid');
  loom('export', '--format', 'json', '-o', 'graph.json');
  expect(loom('import', 'graph.json', '--root', scratchFolder())).toMatchObject({
    imported: 6,
    skipped: 0,
    warnings: [],
  });
});

test.each([
  [['log', 'goal', ''], 1, 'title must not be empty'],
  [['log', 'goal', 'x', '--confidence', '140'], 1, 'from 0 to 100; got 140'],
  [['log', 'goal', 'x', '--confidence', 'high'], 2, 'must be a number'],
  [['log', 'idea', 'x'], 2, 'goal, decision'],
  [['log', 'goal'], 2, 'title'],
  [['show', 'abc'], 1, '"abc" matches no node'],
  [['import', 'missing.json'], 1, 'no such file'],
  [['import', '.'], 1, 'It holds no decision records'],
  [['list', '--root', 'nowhere'], 1, 'does not exist'],
  [['lsit'], 2, 'Did you mean list'],
  [['mcp', 'server', '--toolsets', 'nope'], 1, 'core, decisions'],
])('loom %j exits with %i and says why', (args, status, cause) => {
  const root = scratchFolder();
  expect(cli(root, args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(cause) });
  expect(fs.readdirSync(root)).toEqual([]);
});

test('the project is found from a folder inside it, and files are named from its root', () => {
  const root = repository();
  const inner = path.dirname(write(root, 'src/api/a.ts', ''));
  expect(cli(inner, ['log', 'goal', 'x', '--file', 'a.ts', '--file', 'docs/**', '--json']).json.files).toEqual([
    'src/api/a.ts',
    'docs/**',
  ]);
  expect(cli(root, ['list', '--json']).json.total).toBe(1);
});

test('LOOM_HOME never counts as a project', () => {
  fs.mkdirSync(process.env.LOOM_HOME, { recursive: true });
  const folder = path.dirname(write(process.env.HOME, 'notes/a.txt', ''));
  expect(cli(folder, ['init', '--json']).json.root).toBe(folder);
});

test('escape sequences in stored text never reach the terminal', () => {
  const root = scratchFolder();
  const title = 'a\x1b[2J\x9b31m\u202eb';
  const logged = cli(root, ['log', 'goal', title, '--json']);
  expect(logged.json.title).toBe(title);
  for (const { stdout } of [logged, cli(root, ['list']), cli(root, ['pulse']), cli(root, ['export'])]) {
    expect(stdout).toContain('a\\u001b[2J\\u009b31m\\u202eb');
  }
});

test('the library works from ES modules and CommonJS, and its types check', () => {
  const root = scratchFolder();
  const repo = path.resolve(__dirname, '../../..');
  write(root, 'node_modules/loom-memory/package.json', fs.readFileSync(path.join(repo, 'package.json')));
  fs.cpSync(path.join(repo, 'dist'), path.join(root, 'node_modules/loom-memory/dist'), { recursive: true });
  const node = (...args) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  write(
    root,
    'use.mts',
    `import { openLoom, type DecisionNode } from 'loom-memory';
    const loom = await openLoom({ root: '.' });
    const node: DecisionNode = await loom.decisions.addNode({ node_type: 'goal', title: 'Typed' });
    // @ts-expect-error: not a node type
    await loom.decisions.addNode({ node_type: 'idea', title: node.title }).catch(() => undefined);`,
  );
  node(
    path.join(repo, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'use.mts',
  );
  node('use.mjs');
  const read =
    "require('loom-memory').openLoom({ root: '.' }).then((l) => l.decisions.activeGoals()).then((g) => console.log(g[0].title))";
  expect(node('-e', read)).toBe('Typed\n');
});

function projectWith(size) {
  const root = scratchFolder();
  const inserted_at = '2026-01-01T00:00:00Z';
  const nodes = Array.from({ length: size }, (_, at) => ({ id: `g${at}`, node_type: 'goal', title: 'G', inserted_at }));
  const edges = nodes
    .slice(1)
    .map(({ id }) => ({ from_node_id: 'g0', to_node_id: id, edge_type: 'blocks', inserted_at }));
  cli(root, ['import', write(root, 'graph.json', JSON.stringify({ version: 1, nodes, edges }))]);
  return root;
}

test('lists say what they left out, but never fold away just one entry unless asked to', () => {
  const six = projectWith(6);
  expect(cli(six, ['pulse']).stdout).not.toContain('… and');
  expect(cli(six, ['pulse', '--limit', '5']).stdout).toContain('… and 1 more');
  expect(cli(six, ['timeline', '--limit', '2']).stdout).toMatch(/^… 4 earlier left out/);
  const many = projectWith(51);
  expect(cli(many, ['pulse']).stdout).toContain('… and 46 more');
  expect(cli(many, ['list']).stdout.match(/goal: G/g)).toHaveLength(51);
});

test('an export warns when Mermaid would refuse it, and takes its format from an ending in capitals', () => {
  expect(cli(projectWith(501), ['export', '--format', 'mermaid']).stderr).toBe('');
  const root = projectWith(502);
  expect(cli(root, ['export', '-o', 'graph.MMD'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('--goal'),
  });
  expect(fs.readFileSync(path.join(root, 'graph.MMD'), 'utf8')).toMatch(/^flowchart/);
});
