import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { shorten, targetOf } from './links.mjs';
import { allow } from './rate-limit.mjs';

async function create(request, response) {
  if (!allow(request.socket.remoteAddress)) return response.writeHead(429).end('Slow down.\n');
  const target = URL.parse((await text(request)).trim());
  if (!/^https?:$/.test(target?.protocol)) return response.writeHead(400).end('Send an http or https address.\n');
  response.writeHead(201).end(`http://${request.headers.host}/${shorten(target.href)}\n`);
}

function redirect(request, response) {
  const location = targetOf(request.url.slice(1));
  if (location) response.writeHead(302, { location }).end();
  else response.writeHead(404).end('No such link.\n');
}

createServer((request, response) => (request.method === 'POST' ? create : redirect)(request, response)).listen(
  3000,
  'localhost',
);
