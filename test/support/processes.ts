import { execFileSync, spawn } from 'node:child_process';
import { onTestFinished } from 'vitest';

/** A zombie has ended, though a container may never collect it. */
export function isRunning(pid) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).startsWith('Z');
  } catch {
    return false;
  }
}

/** Runs Node until the test ends, and waits for it to print what `ready` matches. */
export function startNode(args, ready, env = {}) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
  const exit = new Promise((resolve) => child.on('exit', resolve));
  onTestFinished(() => (child.kill(), exit));
  let [output, errors] = ['', ''];
  child.stderr.on('data', (chunk) => (errors += chunk));
  return new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const match = ready.exec((output += chunk));
      if (match) resolve({ child, exit, match });
    });
    child.on('close', () => reject(new Error(errors)));
  });
}
