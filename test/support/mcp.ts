import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { Client as OlderClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as OlderTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { ElicitRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { onTestFinished } from 'vitest';
import { BIN } from './project';

export const PROTOCOLS = ['2026-07-28', 'older handshake'];

/** A real client on a real server process. */
export async function connect(root, { protocol = PROTOCOLS[0], args = [], elicit = undefined } = {}) {
  const info = { name: 'test-client', version: '1.0.0' };
  const server = {
    command: process.execPath,
    args: [BIN, 'mcp', 'server', '--root', root, ...args],
    env: { ...process.env },
    stderr: 'pipe',
  };
  const capabilities = elicit ? { elicitation: {} } : {};
  const modern = protocol === PROTOCOLS[0];
  const client = modern
    ? new Client(info, { capabilities, versionNegotiation: { mode: { pin: protocol } } })
    : new OlderClient(info, { capabilities });
  if (elicit)
    client.setRequestHandler(modern ? 'elicitation/create' : ElicitRequestSchema, ({ params }) => elicit(params));
  await client.connect(modern ? new StdioClientTransport(server) : new OlderTransport(server));
  onTestFinished(() => client.close());
  return {
    client,
    async call(name, args) {
      const result = await client.callTool({ name, arguments: args });
      return { text: result.content[0].text, data: result.structuredContent, isError: result.isError === true };
    },
  };
}
