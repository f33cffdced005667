// Usage: npm run bench [-- SUITE…]. Fails when a target is missed. Run it on an otherwise idle machine.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { cacheFolder } from '../scripts/lib/code-server-install.mjs';
import { REPO } from './measure.mjs';

const SUITES = ['decisions', 'hooks', 'behaviors', 'notes', 'editor'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((suite) => !SUITES.includes(suite));
if (unknown) throw new Error(`There is no suite "${unknown}". The suites are ${SUITES.join(', ')}.`);

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'loom-bench-'));
Object.assign(process.env, { LOOM_VSCODE_CACHE: cacheFolder(), HOME: scratch, LOOM_HOME: path.join(scratch, '.loom') });

function newRepository() {
  const folder = fs.mkdtempSync(path.join(scratch, 'project-'));
  execFileSync('git', ['init', '--quiet'], { cwd: folder });
  return folder;
}

try {
  execFileSync(process.execPath, ['esbuild.mjs'], { cwd: REPO, stdio: 'inherit' });
  console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}\n`);
  console.log('| Measure | Loom | Baseline | Ratio | Target |\n|---|--:|--:|--:|---|');
  for (const suite of chosen) {
    const { default: run } = await import(`./${suite}.mjs`);
    for await (const { measure, loomMs, baselineMs, ratio, target, holds, unit = 'ms' } of run(newRepository)) {
      const cells = [loomMs, baselineMs].map((value) => `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`);
      console.log(`| ${[measure, ...cells, ratio, target].join(' | ')}${holds ? '' : ' MISSED'} |`);
      if (!holds) process.exitCode = 1;
    }
  }
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
