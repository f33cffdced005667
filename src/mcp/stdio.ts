import { randomBytes } from 'node:crypto';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import type { Loom } from '../core/api';
import { combineToolsets } from '../tools/toolsets';
import { createServer, type Log } from './server';

export interface StdioOptions {
  root: string;
  loom: () => Promise<Loom>;
  toolsets: readonly string[];
  log: Log;
}

/** Serves either generation of the protocol, and resolves when the client has gone or the process is told to stop. */
export async function serveOverStdio({ root, loom, toolsets, log }: StdioOptions): Promise<void> {
  const toolset = combineToolsets(toolsets);
  const sessionId = `agent-${new Date().toISOString().slice(0, 10)}-${randomBytes(3).toString('hex')}`;
  const onerror = (error: Error): void => log(error.message);
  const connection = serveStdio(() => createServer(toolset, { root, loom, sessionId }, log), { onerror });
  await new Promise<void>((resolve) => {
    process.stdin.once('end', resolve).once('close', resolve);
    process.once('SIGTERM', resolve).once('SIGINT', resolve);
  });
  await connection.close();
}
