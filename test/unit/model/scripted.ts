// A model endpoint on loopback that answers from a script, in either provider's format.
import { once } from 'node:events';
import http from 'node:http';
import { text as readAll } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { write } from '../../support/project';

export const PROVIDERS = ['openai', 'anthropic'];
export const HELLO = { system: 'Be brief.', tools: [], turns: [{ role: 'user', text: 'Hello', outcomes: [] }] };

const FORMATS = {
  openai: ({ text = null, calls = [], tokens = 10, cut }) => ({
    choices: [
      {
        finish_reason: cut ? 'length' : 'stop',
        message: {
          content: text,
          tool_calls: calls.map(([name, args], at) => ({
            id: `c${at}`,
            function: { name, arguments: typeof args === 'string' ? args : JSON.stringify(args) },
          })),
        },
      },
    ],
    usage: { prompt_tokens: tokens - 1, completion_tokens: 1 },
  }),
  anthropic: ({ text, calls = [], tokens = 10, cut }) => ({
    content: [
      ...(text ? [{ type: 'text', text }] : []),
      ...calls.map(([name, input], at) => ({ type: 'tool_use', id: `c${at}`, name, input })),
    ],
    stop_reason: cut ? 'max_tokens' : 'end_turn',
    usage: { input_tokens: tokens - 1, output_tokens: 1 },
  }),
};

/** A step is `{text, calls}`, `{status, headers, raw}`, 'hang', 'drop', or a function of the body. The last repeats. */
export async function scripted(provider, ...steps) {
  const seen = [];
  const server = http.createServer(async (request, response) => {
    const body = JSON.parse(await readAll(request));
    seen.push({ url: request.url, headers: request.headers, body, at: Date.now() });
    const next = steps[Math.min(seen.length, steps.length) - 1];
    const step = typeof next === 'function' ? await next(body) : next;
    if (step === 'drop') request.socket.destroy();
    else if (step !== 'hang')
      response.writeHead(step.status ?? 200, step.headers).end(step.raw ?? JSON.stringify(FORMATS[provider](step)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const toml = (more = '') => `[model]\ndefault = "${provider}:m"\nbase_url = "${url}/v1"\n${more}`;
  return { seen, url, toml, server, use: (more) => write(process.env.LOOM_HOME, 'config.toml', toml(more)) };
}

/** The tool results in a request, as [text, failed]. */
export function resultsIn({ messages }) {
  return messages.flatMap(({ role, content }) => {
    if (role === 'tool') return [[content, content.startsWith('Error: ')]];
    const blocks = Array.isArray(content) ? content.filter(({ type }) => type === 'tool_result') : [];
    return blocks.map((block) => [block.content, block.is_error]);
  });
}
