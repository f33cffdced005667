import { ensureDependencies } from './lib/dependencies.mjs';
import { main, REPOSITORY } from './lib/processes.mjs';
import { buildVsix } from './lib/vsix.mjs';

await main(() => {
  ensureDependencies();
  buildVsix(REPOSITORY, { quiet: false });
});
