import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { eventually, root, workspaceLoom } from './support';

const findTool = (name) => vscode.lm.tools.find((tool) => tool.name.endsWith(`loom_${name}`));

const startedTool = (name) =>
  eventually("Loom's tools", async () => {
    // VS Code starts servers when a chat needs them. This internal command does the same.
    await vscode.commands.executeCommand('workbench.mcp.startServer', '*', { waitForLiveTools: true });
    return findTool(name);
  });

describe('the MCP server that the extension registers', () => {
  it("gives the editor's agents tools that read this project", async () => {
    const loom = await workspaceLoom();
    const { name } = await startedTool('decision_query');
    const { node } = await loom.decisions.log({ node_type: 'decision', title: 'Queue mail in Postgres' });
    const input = { query_type: 'search', search_term: 'postgres' };
    const { content } = await vscode.lm.invokeTool(name, { input, toolInvocationToken: undefined });
    assert.match(content.map((part) => part.value).join(), new RegExp(node.id.slice(0, 8)));
  });

  it("steps aside while the project's own settings start Loom", async () => {
    const file = join(root, '.vscode/mcp.json');
    mkdirSync(dirname(file), { recursive: true });
    // An entry that starts nothing, so that any tool that is left comes from the extension.
    writeFileSync(file, JSON.stringify({ servers: { loom: {} } }));
    await eventually('the tools to go', () => !findTool('decision_log'));
    rmSync(file);
    await startedTool('decision_log');
  });

  it('is withdrawn by its setting', async () => {
    assert.ok(findTool('decision_log'));
    await vscode.workspace.getConfiguration('loom').update('mcp.enabled', false);
    await eventually('the tools to go', () => !findTool('decision_log'));
  });
});
