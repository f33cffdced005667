// npm runs this before it packs, and when it installs from git. A global install from git leaves out the build's tools.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDependencies } from './lib/dependencies.mjs';
import { main, npm, REPOSITORY } from './lib/processes.mjs';

await main(() => {
  for (const name of Object.keys(process.env))
    if (/^npm_config_(global|location|prefix|dry.run)$/i.test(name)) delete process.env[name];
  if (!existsSync(join(REPOSITORY, 'node_modules/esbuild'))) ensureDependencies();
  npm(['run', '--silent', 'build']);
});
