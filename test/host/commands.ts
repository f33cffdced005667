import assert from 'node:assert/strict';
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { eventually, extension, root, workspaceLoom } from './support';

const run = vscode.commands.executeCommand;

describe('commands', () => {
  it('are all registered, and menus and links name no others', async () => {
    await extension.activate();
    const { contributes } = extension.packageJSON;
    const registered = await vscode.commands.getCommands();
    const declared = contributes.commands.map(({ command }) => command);
    const named = [...JSON.stringify(contributes).matchAll(/command(?::|":")(loom\.[\w.]*\w)/gi)].map(([, id]) => id);
    assert.deepEqual(
      declared.filter((id) => !registered.includes(id)),
      [],
    );
    assert.deepEqual(
      named.filter((id) => !declared.includes(id)),
      [],
    );
  });

  it('change a status given as an argument, and refuse an unknown one', async () => {
    const { decisions } = await workspaceLoom();
    const { id } = await decisions.addNode({ node_type: 'action', title: 'Write the migration' });
    await run('loom.changeStatus', { root, id }, 'completed');
    await run('loom.changeStatus', { root, id }, 'finished');
    assert.equal((await decisions.getNode(id)).status, 'completed');
  });

  it('undo deletions, the latest first', async () => {
    const { decisions } = await workspaceLoom();
    const nodes = await Promise.all(
      ['First', 'Second'].map((title) => decisions.addNode({ node_type: 'goal', title })),
    );
    const present = () => Promise.all(nodes.map(async ({ id }) => (await decisions.getNode(id)) !== null));
    for (const { id } of nodes) await run('loom.deleteNode', { root, id });
    assert.deepEqual(await present(), [false, false]);
    await run('loom.undoDelete');
    assert.deepEqual(await present(), [false, true]);
    await run('loom.undoDelete');
    assert.deepEqual(await present(), [true, true]);
  });

  it('import a file given as an argument', async () => {
    const file = join(process.env.LOOM_TEST_SCRATCH, 'export.json');
    const node = { id: 'imported-1', node_type: 'goal', title: 'Imported', inserted_at: '2026-01-05T10:00:00Z' };
    writeFileSync(file, JSON.stringify({ version: 1, nodes: [node], edges: [] }));
    await run('loom.import', vscode.Uri.file(file));
    assert.equal((await (await workspaceLoom()).decisions.getNode('imported-1')).title, 'Imported');
  });
});

describe('a damaged journal line', () => {
  it('is in the Problems panel, at its line, until it is mended', async () => {
    const file = join(root, '.loom/journal', readdirSync(join(root, '.loom/journal'))[0]);
    const sound = readFileSync(file, 'utf8');
    const diagnostics = () => vscode.languages.getDiagnostics(vscode.Uri.file(file));
    appendFileSync(file, '{"v":1,"id":"cut\n');
    const { range, source } = await eventually('a diagnostic', () => diagnostics()[0]);
    assert.deepEqual([source, range.start.line], ['Loom', sound.split('\n').length - 1]);
    writeFileSync(file, sound);
    await eventually('no diagnostic', () => diagnostics().length === 0);
  });
});
