import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import * as vscode from 'vscode';
import { eventually, extension, root, workspaceLoom } from './support';

const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };

/** VS Code takes a provider only for a vendor that some manifest declares. */
async function declareVendor(vendor) {
  const cwd = join(process.env.LOOM_TEST_SCRATCH, 'vendor');
  mkdirSync(cwd);
  const contributes = { languageModelChatProviders: [{ vendor, displayName: vendor }] };
  const manifest = { name: vendor, publisher: 'loom', version: '1.0.0', engines: { vscode: '^1.101.0' }, contributes };
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
  const vsce = join(extension.extensionPath, 'node_modules/@vscode/vsce/vsce');
  const flags = ['--no-dependencies', '--allow-missing-repository', '--skip-license', '-o', 'vendor.vsix'];
  await promisify(execFile)(process.execPath, [vsce, 'package', ...flags], { cwd, env });
  const vsix = vscode.Uri.file(join(cwd, 'vendor.vsix'));
  await vscode.commands.executeCommand('workbench.extensions.installExtension', vsix);
  await eventually('the vendor', () => vscode.extensions.getExtension(`loom.${vendor}`));
}

describe("sub_agent on the editor's language model", () => {
  const client = new Client({ name: 'test-client', version: '1.0.0' });
  const ask = (options) => client.callTool({ name: 'sub_agent', arguments: { task: 'Which port?' } }, options);
  let respond, provider;

  before(async function () {
    // Providers can be registered from VS Code 1.104.
    if (!vscode.lm.registerLanguageModelChatProvider) this.skip();
    this.timeout(120_000);
    await workspaceLoom();
    await declareVendor('scripted');
    const sizes = { version: '1', maxInputTokens: 100_000, maxOutputTokens: 4000, capabilities: { toolCalling: true } };
    provider = vscode.lm.registerLanguageModelChatProvider('scripted', {
      provideLanguageModelChatInformation: () =>
        ['big', 'small-mini'].map((id) => ({ id, name: id, family: id, ...sizes })),
      provideLanguageModelChatResponse: async (_model, ...rest) => respond(...rest),
      provideTokenCount: async () => 1,
    });
    await eventually('the models', async () => (await vscode.lm.selectChatModels({ vendor: 'scripted' })).length === 2);
    const args = [
      `${extension.extensionPath}/dist/loom.js`,
      'mcp',
      'server',
      '--root',
      root,
      '--toolsets',
      'workspace',
    ];
    await client.connect(new StdioClientTransport({ command: process.execPath, args, env }));
  });

  after(async () => {
    await client.close();
    provider?.dispose();
  });

  it('carries tool calls and their results between an MCP server and the model', async () => {
    writeFileSync(join(root, 'port.txt'), 'port 8123\n');
    respond = (messages, { tools }, progress) => {
      const result = messages.at(-1).content.find((part) => part instanceof vscode.LanguageModelToolResultPart);
      progress.report(
        result
          ? new vscode.LanguageModelTextPart(`${tools.length} tools; ${result.callId} gave ${result.content[0].value}`)
          : new vscode.LanguageModelToolCallPart('c1', 'file_read', { file_path: 'port.txt' }),
      );
    };
    const { content, structuredContent } = await ask();
    assert.equal(content[0].text, '4 tools; c1 gave 1\tport 8123');
    assert.equal(structuredContent.model, 'vscode:small-mini');
  });

  it("reports the provider's failure", async () => {
    respond = () => Promise.reject(new Error('The quota is used up.'));
    const { isError, content } = await ask();
    assert.ok(isError);
    assert.match(content[0].text, /language model failed: The quota is used up/);
  });

  it('passes a cancellation on to the provider', async () => {
    const caller = new AbortController();
    let cancelled = false;
    respond = async (_messages, _options, _progress, token) => {
      caller.abort();
      await new Promise((resolve) => token.onCancellationRequested(resolve));
      cancelled = true;
    };
    await assert.rejects(ask({ signal: caller.signal }));
    await eventually('the cancellation', () => cancelled);
  });
});
