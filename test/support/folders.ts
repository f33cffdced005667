import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';

/** An empty folder that is removed when the test file ends. */
export function scratchFolder() {
  return mkdtempSync(join(process.env.LOOM_TEST_SCRATCH, 'project-'));
}

/** The path of a file that other people wrote. Skips the test, saying why, when that data is not at hand. */
export function realData(context, ...path) {
  context.skip(!process.env.LOOM_REAL_DATA, 'LOOM_REAL_DATA is unset');
  return join(process.env.LOOM_REAL_DATA, ...path);
}
