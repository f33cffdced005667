// Opens Loom on a scratch copy of the sample project, in a profile of its own.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { startCodeServer } from './lib/code-server.mjs';
import { ensureDependencies } from './lib/dependencies.mjs';
import { findOnPath, main, run } from './lib/processes.mjs';
import { writeProfile } from './lib/profile.mjs';
import { createSample } from './lib/sample.mjs';
import { makeScratch } from './lib/scratch.mjs';
import { buildVsix } from './lib/vsix.mjs';

/** The sample is ours, so there is nothing to ask about it. Its README says what to try. */
const SETTINGS = { 'security.workspace.trust.enabled': false, 'workbench.startupEditor': 'readme' };

function openOnDesktop(code, { folder, project, vsix, env }) {
  const profile = writeProfile(folder, SETTINGS);
  run(code, [...profile, '--install-extension', vsix]);
  run(code, [...profile, '--new-window', project], { env: { ...process.env, ...env } });
  console.log(`\nLoom is open in VS Code on ${project}. Click its icon in the activity bar.`);
}

async function serve({ folder, project, vsix, env }) {
  const password = randomBytes(12).toString('base64url');
  const port = process.env.LOOM_PORT ?? 0;
  const args = ['--disable-workspace-trust', project];
  const server = await startCodeServer({ folder, vsix, settings: SETTINGS, password, port, args, env });
  console.log(`
Loom is running in code-server. Open it, then click Loom's icon in the activity bar.

  Address:   http://${server.host}/
  Password:  ${password}
  Project:   ${project} (a scratch copy)

Press Ctrl+C to stop.`);
  await server.exited;
}

await main(async () => {
  ensureDependencies();
  console.log('Building Loom…');
  const folder = makeScratch('loom-start-');
  const vsix = buildVsix(folder);
  const env = { LOOM_HOME: join(folder, 'loom-home') };
  const setup = { folder, project: createSample(folder, env), vsix, env };
  const code = findOnPath('code');
  if (code) openOnDesktop(code, setup);
  else await serve(setup);
});
