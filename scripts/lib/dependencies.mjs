import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, REPOSITORY } from './processes.mjs';

function packagesOf(lockFile) {
  const file = join(REPOSITORY, lockFile);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {};
}

/** Installs only when npm's own record of node_modules differs from the lock file. */
export function ensureDependencies() {
  const installed = packagesOf('node_modules/.package-lock.json');
  const current = Object.entries(packagesOf('package-lock.json')).every(
    ([path, { version, optional }]) =>
      path === '' || (path in installed ? installed[path].version === version : optional),
  );
  if (current) return;
  console.log('Installing dependencies…');
  // No dependency needs its install script, and ours would build a second time.
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}
