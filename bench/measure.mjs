import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

export const REPO = path.resolve(import.meta.dirname, '..');
export const BIN = path.join(REPO, 'dist/loom.js');

const WARM_UP_MS = 1500;

export function loom(root, ...args) {
  return execFileSync(process.execPath, [BIN, '--root', root, ...args], { encoding: 'utf8', maxBuffer: 1 << 28 });
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median milliseconds of `rounds` runs, after the client and the server have had time to warm up. */
export async function medianOf(rounds, work) {
  for (let round = 0, end = performance.now() + WARM_UP_MS; performance.now() < end; round++)
    await work(rounds + round);
  const times = [];
  for (let round = 0; round < rounds; round++) times.push(await timed(() => work(round)));
  return median(times);
}

/** The most so far on Linux. Elsewhere, the present figure. */
function residentKilobytes(pid) {
  if (process.platform === 'linux')
    return Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
  return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' }));
}

/** The same client drives every server. */
export async function startServer(args, env = {}) {
  const client = new Client({ name: 'bench', version: '1.0.0' });
  const server = { command: process.execPath, args, env: { ...process.env, ...env }, stderr: 'ignore' };
  const transport = new StdioClientTransport(server);
  await client.connect(transport);
  return {
    client,
    megabytes: () => residentKilobytes(transport.pid) / 1024,
    async call(name, input) {
      const result = await client.callTool({ name, arguments: input });
      if (result.isError) throw new Error(result.content[0].text);
      return result.structuredContent;
    },
  };
}

/** A row that holds when Loom is at least `target` times faster than the baseline. */
export function faster(measure, loomMs, baselineMs, target) {
  const ratio = baselineMs / loomMs;
  return {
    measure,
    loomMs,
    baselineMs,
    ratio: `${ratio.toFixed(1)}× faster`,
    target: target ? `≥ ${target}×` : 'none',
    holds: ratio >= (target ?? 0),
  };
}

/** A row that holds when Loom takes at most `target` times the baseline, or `floorMs` if that is longer. */
export function atMost(measure, loomMs, baselineMs, target, floorMs = 0) {
  return {
    measure,
    loomMs,
    baselineMs,
    ratio: `${(loomMs / baselineMs).toFixed(2)}× as long`,
    target: `≤ ${target}×${floorMs > 0 ? ` or ${floorMs} ms` : ''}`,
    holds: loomMs <= Math.max(floorMs, target * baselineMs),
  };
}
