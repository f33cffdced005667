// Prepares what test/support/vscode.ts needs, while the user's home folder is still visible. Arguments go to vitest.
import { join } from 'node:path';
import { ensureChromium } from './lib/browser.mjs';
import { cacheFolder, ensureCodeServer } from './lib/code-server-install.mjs';
import { main, node, REPOSITORY } from './lib/processes.mjs';
import { withScratch } from './lib/scratch.mjs';
import { buildVsix } from './lib/vsix.mjs';

await main(() =>
  withScratch('loom-ui-', (folder) => {
    ensureCodeServer();
    const env = {
      ...process.env,
      CHROMIUM: ensureChromium(),
      LOOM_VSCODE_CACHE: cacheFolder(),
      LOOM_TEST_VSIX: buildVsix(folder),
    };
    const vitest = join(REPOSITORY, 'node_modules/vitest/vitest.mjs');
    node([vitest, 'run', '--project', 'ui', ...process.argv.slice(2)], { env });
  }),
);
