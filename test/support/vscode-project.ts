// What happens to a project outside the window under test.
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';

export const CLI = resolve('dist/loom.js');

/** Runs the built CLI and returns its JSON. */
export function loom(root, ...args) {
  return JSON.parse(execFileSync(process.execPath, [CLI, ...args, '--root', root, '--json'], { encoding: 'utf8' }));
}

export function graphOf(root) {
  return loom(root, 'export', '--format', 'json');
}

export function git(root, ...args) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  execFileSync('git', [...identity, ...args], { cwd: root, stdio: 'pipe' });
}
