import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function makeScratch(prefix) {
  return realpathSync(mkdtempSync(join(tmpdir(), prefix)));
}

/** Lends `use` an empty folder and removes it afterwards. */
export async function withScratch(prefix, use) {
  const folder = makeScratch(prefix);
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
