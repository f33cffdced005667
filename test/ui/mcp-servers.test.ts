import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'smol-toml';
import { afterAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/folders';
import { write } from '../support/project';
import { launchVSCode } from '../support/vscode';

let code;
afterAll(() => code?.close());

test("the Rules view shows each server's status and tools, once approved", { timeout: 240_000 }, async () => {
  const root = scratchFolder();
  const filesystem = resolve('node_modules/@modelcontextprotocol/server-filesystem/dist/index.js');
  const servers = [
    { name: 'files', command: process.execPath, args: [filesystem, 'shared'] },
    { name: 'tracker', command: 'no-such-program' },
  ];
  write(root, '.loom.toml', stringify({ mcp: { servers } }));
  write(
    root,
    'LOOM.md',
    '## Allowed Operations\n- MCP: `files/read_*`\n\n## Denied Operations\n- MCP: `files/write_file`\n',
  );
  code = await launchVSCode({ folders: [root] });
  const view = code.tree('Rules');
  await code.showSidebar();
  for (const name of ['Goals', 'Decisions', 'Behaviors', 'Notes']) await code.tree(name).collapse();
  await view.expand('MCP servers');
  await view.row(/files\s*not approved/).waitFor();

  await code.toast('MCP server files').getByRole('button', { name: 'Approve' }).click();
  await view.row(/tracker.*was not found/).waitFor();
  await view.row(/files.*exited with code 1/).waitFor();

  mkdirSync(join(root, 'shared'));
  await view.row(/^files/).hover();
  await view
    .row(/^files/)
    .getByRole('button', { name: 'Refresh MCP Servers' })
    .click();
  await view.expand(/files\s*\d+ tools · stdio/);
  await view.row(/read_text_file\s*allowed/).waitFor();
  expect(await view.row('write_file').innerText()).toContain('denied');
  expect(await view.row('edit_file').innerText()).toContain('needs permission');
  await code.screenshot('mcp-servers');
});
