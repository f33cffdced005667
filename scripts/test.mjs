import { ensureDependencies } from './lib/dependencies.mjs';
import { main, npm } from './lib/processes.mjs';

await main(() => {
  ensureDependencies();
  for (const script of ['lint', 'typecheck', 'build', 'test:unit', 'test:install', 'test:host', 'test:ui'])
    npm(['run', script]);
});
