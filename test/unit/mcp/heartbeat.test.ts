import path from 'node:path';
import { stringify } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { connect, PROTOCOLS, serveHttp } from '../../support/mcp';
import { write } from '../../support/project';
import { book, ruled } from '../../support/rules';

const args = ['--toolsets', 'workspace,proxy'];

function callWithProgress(client, protocol, params, onprogress) {
  return client.callTool(params, ...(protocol === PROTOCOLS[0] ? [] : [undefined]), { onprogress });
}

describe.each(PROTOCOLS)('with the %s protocol', (protocol) => {
  test.each(['stdio', 'http'])('a silent command sends progress over %s', async (transport) => {
    const files = { 'wait.sh': 'until [ -e heard ]; do sleep 0.1; done' };
    const { root } = await ruled(book(['Shell: `*`']), { files });
    const http = transport === 'http' ? await serveHttp(root, args) : undefined;
    const { client } = await connect(root, { protocol, args, http });
    const params = { name: 'shell', arguments: { command: 'bash wait.sh', timeout: 15_000 } };
    const result = await callWithProgress(client, protocol, params, () => write(root, 'heard', ''));
    expect(result.structuredContent).toMatchObject({ exit_code: 0, stopped: null });
  });
});

test("progress goes on while an older client's user decides, and only rises when another server adds its own", async () => {
  const everything = path.resolve('node_modules/@modelcontextprotocol/server-everything/dist/index.js');
  const servers = [{ name: 'all', command: process.execPath, args: [everything, 'stdio'] }];
  const { root } = await ruled('', { files: { '.loom.toml': stringify({ mcp: { servers } }) } });
  const heard = [];
  const elicit = async () => {
    const before = heard.length;
    await expect.poll(() => heard.length, { timeout: 15_000 }).toBeGreaterThan(before + 1);
    return { action: 'accept', content: { answer: 'once' } };
  };
  const { client } = await connect(root, { protocol: PROTOCOLS[1], args, elicit });
  const params = { name: 'mcp_all_trigger-long-running-operation', arguments: { duration: 0.9, steps: 3 } };
  expect((await callWithProgress(client, PROTOCOLS[1], params, (each) => heard.push(each))).isError).toBeFalsy();
  const figures = heard.map(({ progress }) => progress);
  expect(figures).toEqual([...new Set(figures)].sort((a, b) => a - b));
  expect(heard).toContainEqual({ progress: 2, total: 3 });
});
