// Runs test/host inside a real extension host: desktop VS Code where it can be had, else code-server.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { launchBrowser } from './lib/browser.mjs';
import { cacheFolder } from './lib/code-server-install.mjs';
import { startCodeServer } from './lib/code-server.mjs';
import { main, node, REPOSITORY, ScriptError } from './lib/processes.mjs';
import { writeProfile } from './lib/profile.mjs';
import { withScratch } from './lib/scratch.mjs';

const SUITE = join(REPOSITORY, 'out/host/index.js');
const WORKBENCH_LOG = join(REPOSITORY, 'out/host/workbench.log');
const TIME_LIMIT_MS = 300_000;
/** Starts each line of the suite's report (see test/host/index.ts), which shares a console with the workbench. */
const REPORT_MARK = '│';

/** Returns desktop VS Code's executable, or why there is none. */
async function findDesktop() {
  if (process.env.LOOM_TEST_HOST === 'code-server') return { reason: 'LOOM_TEST_HOST asks for it' };
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return { reason: 'desktop VS Code needs a display' };
  }
  try {
    return { executable: await downloadAndUnzipVSCode({ cachePath: cacheFolder(), timeout: 5000 }) };
  } catch (error) {
    return { reason: `desktop VS Code could not be downloaded: ${error.message ?? error}` };
  }
}

function runOnDesktop(executable, folder, workspace, env) {
  return runTests({
    vscodeExecutablePath: executable,
    extensionDevelopmentPath: REPOSITORY,
    extensionTestsPath: SUITE,
    extensionTestsEnv: env,
    launchArgs: [workspace, ...writeProfile(folder)],
  });
}

async function runInCodeServer(folder, workspace, env) {
  // Without the smoke test driver, the workbench ignores the payload below.
  const args = ['--disable-workspace-trust', '--vscode-option', 'enable-smoke-test-driver'];
  const server = await startCodeServer({ folder, args, env });
  let browser;
  try {
    browser = await launchBrowser();
    const page = await browser.newPage();
    let finish;
    const exitCode = new Promise((resolve) => (finish = resolve));
    setTimeout(finish, TIME_LIMIT_MS, 'no result in time').unref();
    await page.exposeFunction('codeAutomationExit', (code) => finish(code));
    const workbenchLog = [];
    await page.exposeFunction('codeAutomationLog', (_level, words) => {
      const text = words.join(' ');
      if (text.startsWith(REPORT_MARK)) console.log(text.slice(REPORT_MARK.length));
      else workbenchLog.push(text);
    });
    const remote = (path) => `vscode-remote://${server.host}${path}`;
    const payload = JSON.stringify([
      ['extensionDevelopmentPath', remote(REPOSITORY)],
      ['extensionTestsPath', remote(SUITE)],
    ]);
    await page.goto(`http://${server.host}/?${new URLSearchParams({ folder: workspace, payload })}`);
    if ((await exitCode) === 0) return;
    writeFileSync(WORKBENCH_LOG, workbenchLog.join('\n'));
    throw new ScriptError(`The in-host suite failed (${await exitCode}). The workbench's log is in ${WORKBENCH_LOG}.`);
  } finally {
    await browser?.close();
    await server.stop();
  }
}

await main(async () => {
  node(['esbuild.mjs']);
  await build({
    entryPoints: [join(REPOSITORY, 'test/host/index.ts')],
    outfile: SUITE,
    bundle: true,
    platform: 'node',
    external: ['vscode', 'mocha'],
  });
  const { executable, reason } = await findDesktop();
  console.log(`Running the in-host suite in ${executable ? 'desktop VS Code' : `code-server (${reason})`}.`);
  await withScratch('loom-host-', async (folder) => {
    const workspace = join(folder, 'project');
    mkdirSync(workspace);
    const env = { LOOM_HOME: join(folder, 'loom-home'), LOOM_TEST_SCRATCH: folder, LOOM_SEMANTIC: 'off' };
    await (executable ? runOnDesktop(executable, folder, workspace, env) : runInCodeServer(folder, workspace, env));
  });
});
