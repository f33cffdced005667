import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { Client as OlderClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as OlderTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport as OlderHttpTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ElicitRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { onTestFinished } from 'vitest';
import { startNode } from './processes';
import { BIN } from './project';

export const PROTOCOLS = ['2026-07-28', 'older handshake'];

export async function serveHttp(root, args = [], env = {}) {
  const command = [BIN, 'mcp', 'server', '--root', root, '--http', '0', '--json', ...args];
  const server = await startNode(command, /\{.*\}/s, env);
  return { ...server, ...JSON.parse(server.match[0]) };
}

/** A real client on a real server process: a new one on stdio, or the one that `serveHttp` gave as `http`. */
export async function connect(
  root,
  { protocol = PROTOCOLS[0], args = [], elicit = undefined, env = {}, http = undefined } = {},
) {
  const info = { name: 'test-client', version: '1.0.0' };
  const server = {
    command: process.execPath,
    args: [BIN, 'mcp', 'server', '--root', root, ...args],
    env: { ...process.env, ...env },
    stderr: 'pipe',
  };
  const capabilities = elicit ? { elicitation: {} } : {};
  const modern = protocol === PROTOCOLS[0];
  const heard = { listChanges: 0 };
  const listChanged = { tools: { autoRefresh: false, debounceMs: 0, onChanged: () => heard.listChanges++ } };
  const client = modern
    ? new Client(info, { capabilities, listChanged, versionNegotiation: { mode: { pin: protocol } } })
    : new OlderClient(info, { capabilities, listChanged });
  if (elicit)
    client.setRequestHandler(modern ? 'elicitation/create' : ElicitRequestSchema, ({ params }) => elicit(params));
  const requestInit = { headers: { Authorization: `Bearer ${http?.token}` } };
  const transport = http
    ? new (modern ? StreamableHTTPClientTransport : OlderHttpTransport)(new URL(http.url), { requestInit })
    : new (modern ? StdioClientTransport : OlderTransport)(server);
  await client.connect(transport);
  onTestFinished(() => client.close());
  return {
    client,
    transport,
    heard,
    names: async () => (await client.listTools()).tools.map(({ name }) => name),
    async call(name, args) {
      const result = await client.callTool({ name, arguments: args });
      return { text: result.content[0].text, data: result.structuredContent, isError: result.isError === true };
    },
  };
}
