import { execFile } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { connect, PROTOCOLS, serveHttp } from '../../support/mcp';
import { cli, open, titles, write } from '../../support/project';

const clientInfo = { name: 'raw', version: '1' };
const HELLO = JSON.stringify({
  jsonrpc: '2.0',
  id: 1,
  method: 'initialize',
  params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo },
});

function send({ url, token }, { headers = {}, body = HELLO, method = 'POST', path = '/mcp' } = {}) {
  const usual = { 'content-type': 'application/json', accept: 'application/json, text/event-stream' };
  const all = { ...usual, authorization: `Bearer ${token}`, ...headers };
  return new Promise((resolve, reject) => {
    const request = http.request(url, { method, path, headers: all, agent: false }, (answer) =>
      resolve(answer.resume()),
    );
    request.on('error', reject).end(body);
  });
}

test('only a caller with the token, from an allowed place, gets in', async () => {
  const args = ['--allow-origin', 'https://editor.test', '--allow-host', 'box.test'];
  const server = await serveHttp(scratchFolder(), args);
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/mcp$/);
  for (const [status, request] of [
    [200, {}],
    [401, { headers: { authorization: '' } }],
    [401, { headers: { authorization: `Bearer ${server.token}x` } }],
    [401, { headers: { authorization: '' }, method: 'GET', body: '' }],
    [403, { headers: { host: 'rebound.test' } }],
    [403, { headers: { host: 'localhost.rebound.test' } }],
    [403, { headers: { host: 'rebound.test@localhost' } }],
    [200, { headers: { host: 'box.test:80' } }],
    [403, { headers: { origin: 'https://other.test' } }],
    [403, { headers: { origin: 'null' } }],
    [200, { headers: { origin: 'http://localhost:5173' } }],
    [200, { headers: { origin: 'https://editor.test' } }],
    [204, { headers: { origin: 'https://editor.test', authorization: '' }, method: 'OPTIONS', body: '' }],
    [404, { path: '/' }],
    [404, { headers: { 'mcp-session-id': 'unknown' } }],
    [400, { body: '{' }],
    [413, { headers: { 'content-length': 9 << 20 } }],
    [413, { headers: { 'transfer-encoding': 'chunked' }, body: ' '.repeat((8 << 20) + 1) }],
    [200, {}],
  ])
    expect((await send(server, request)).statusCode, JSON.stringify(request).slice(0, 100)).toBe(status);
});

test('the token lasts, or comes from the environment, and a busy port is named', async () => {
  const root = scratchFolder();
  const [first, second] = [await serveHttp(root), await serveHttp(root)];
  expect(second.token).toBe(first.token);
  expect(fs.readdirSync(root)).toEqual([]);
  const own = await serveHttp(root, [], { LOOM_MCP_TOKEN: 'a-token-of-my-own-choice' });
  expect((await send({ ...own, token: 'a-token-of-my-own-choice' })).statusCode).toBe(200);
  expect((await send({ ...own, token: first.token })).statusCode).toBe(401);
  await expect(serveHttp(root, [], { LOOM_MCP_TOKEN: '' })).rejects.toThrow('at least 16');
  expect(cli(root, ['mcp', 'server', '--http', new URL(first.url).port])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is in use'),
  });
  expect(cli(root, ['mcp', 'server', '--http', 'eighty']).status).toBe(2);
});

test('many clients of both generations write at once', async () => {
  const root = scratchFolder();
  const server = await serveHttp(root);
  const clients = await Promise.all(
    Array.from({ length: 20 }, (_, at) => connect(root, { http: server, protocol: PROTOCOLS[at % 2] })),
  );
  const wanted = clients.flatMap((_, at) => [0, 1, 2].map((n) => [at, `Goal ${at}.${n}`]));
  const logged = await Promise.all(
    wanted.map(([at, title]) => clients[at].call('decision_log', { node_type: 'goal', title })),
  );
  expect(logged.map(({ data }) => data.title)).toEqual(wanted.map(([, title]) => title));
  server.child.kill();
  expect(await server.exit).toBe(0);
  expect(await titles(await open(root))).toEqual(wanted.map(([, title]) => title).sort());
});

describe.each(PROTOCOLS)('with the %s protocol over HTTP', (protocol) => {
  test('the user is asked through the client, and a change of tools is announced', async () => {
    const root = scratchFolder();
    const answers = ['deny', 'session'];
    const elicit = () => ({ action: 'accept', content: { answer: answers.shift() } });
    const { call, names, heard } = await connect(root, { http: await serveHttp(root), protocol, elicit });
    expect(await names()).not.toContain('file_write');
    write(root, '.loom.toml', '[mcp]\nserver_enabled = true\n');
    await expect.poll(() => heard.listChanges).toBe(1);
    const isRefused = async () => (await call('file_write', { file_path: 'a.txt', content: 'x' })).isError;
    expect([await isRefused(), await isRefused(), await isRefused()]).toEqual([true, false, false]);
  });
});

test('the generic scenarios of the conformance suite pass', { timeout: 180_000 }, async (context) => {
  context.skip(!inject('newerNode'), 'There is no Node 22 for this system');
  const { url, token } = await serveHttp(scratchFolder(), ['--toolsets', 'all']);
  // The suite cannot send a token, so this adds it and changes nothing else.
  const relay = http.createServer((request, response) => {
    const headers = { ...request.headers, authorization: `Bearer ${token}` };
    const onward = http.request(url, { method: request.method, headers }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(response);
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void relay.close().closeAllConnections());

  const suite = path.resolve('node_modules/@modelcontextprotocol/conformance/dist/index.js');
  for (const scenario of [
    'server-initialize',
    'ping',
    'tools-list',
    'resources-list',
    'server-sse-multiple-streams',
    'dns-rebinding-protection',
  ]) {
    const args = [suite, 'server', '--url', `http://127.0.0.1:${relay.address().port}/mcp`, '--scenario', scenario];
    const { stdout } = await promisify(execFile)(inject('newerNode'), args, { cwd: scratchFolder() });
    expect(stdout, scenario).toMatch(/Passed: ([1-9])\/\1, 0 failed/);
  }
});
