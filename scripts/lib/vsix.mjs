import { createRequire } from 'node:module';
import { join } from 'node:path';
import { node, REPOSITORY } from './processes.mjs';

const require = createRequire(import.meta.url);

/** Builds the extension and packs it into `folder`. Returns the path of the .vsix. */
export function buildVsix(folder, { quiet = true } = {}) {
  const { name, version } = require('../../package.json');
  const file = join(folder, `${name}-${version}.vsix`);
  node([join(REPOSITORY, 'esbuild.mjs')]);
  const flags = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
  node([require.resolve('@vscode/vsce/vsce'), 'package', ...flags, '--out', file], {
    stdio: quiet ? 'pipe' : 'inherit',
  });
  return file;
}
