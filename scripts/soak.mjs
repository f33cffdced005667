// The long run of the soak test. LOOM_SOAK_KILLS and LOOM_SOAK_SEED change its length and its choices.
import { spawnSync } from 'node:child_process';

const env = { LOOM_SOAK_KILLS: '1000', ...process.env };
const vitest = [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--reporter=verbose',
  '--project',
  'unit',
  'test/unit/store/soak.test.ts',
];

for (const args of [['esbuild.mjs'], vitest]) {
  const { status } = spawnSync(process.execPath, args, { env, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
