import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { cli, eventually, extension, root, workspaceLoom } from './support';

describe("the extension's API", () => {
  it('creates nothing by activating or reading', async () => {
    const loom = await workspaceLoom();
    assert.equal((await loom.decisions.pulse()).node_count, 0);
    assert.equal(existsSync(join(root, '.loom')), false);
  });

  it('finds the project of a file, and none for a file outside', async () => {
    const api = await extension.activate();
    assert.deepEqual(
      api.projects.map((project) => project.root),
      [root],
    );
    assert.equal(api.getLoom(vscode.Uri.file(join(root, 'src/a.ts'))).root, root);
    assert.equal(api.getLoom(vscode.Uri.file(`${root}-sibling/a.ts`)), undefined);
  });

  it('writes what the CLI then reads', async () => {
    const { decisions } = await workspaceLoom();
    const { node, options } = await decisions.log({
      node_type: 'decision',
      title: 'Use Redis',
      rejected: ['JWT: big'],
    });
    assert.deepEqual(
      options.map(({ title }) => title),
      ['JWT'],
    );
    const { nodes } = await cli('list', '--type', 'decision');
    assert.deepEqual(nodes, [node]);
  });

  it("tells of another process's write", async () => {
    const api = await extension.activate();
    const told = new Set();
    const subscriptions = [
      api.onDidChange((project) => told.add(project.root)),
      api.getLoom().onDidChange(() => told.add('loom')),
    ];
    const { id } = await cli('log', 'goal', 'From the terminal');
    await eventually('both events', () => told.has(root) && told.has('loom'));
    subscriptions.forEach((subscription) => subscription.dispose());
    assert.equal((await api.getLoom().decisions.getNode(id)).title, 'From the terminal');
  });

  it('keeps the codes and messages of errors', async () => {
    const loom = await workspaceLoom();
    const doubtful = { node_type: 'goal', title: 'Too sure', confidence: 140 };
    await assert.rejects(loom.decisions.addNode(doubtful), {
      name: 'LoomError',
      code: 'invalid_input',
      message: /140/,
    });
    await assert.rejects(loom.decisions.describeNode('ffffffff'), { code: 'not_found' });
    await assert.rejects(loom.decisions.noSuchThing(), { message: 'Loom has no method decisions.noSuchThing.' });
    await assert.rejects(
      loom.search(() => 'redis'),
      { code: 'invalid_input', message: /plain data/ },
    );
  });

  it('stays open when one caller closes it', async () => {
    const loom = await workspaceLoom();
    await loom.close();
    assert.equal((await loom.search.bind(loom)('redis')).results[0].title, 'Use Redis');
  });
});
