import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { ensureCodeServer } from './code-server-install.mjs';
import { run, ScriptError } from './processes.mjs';
import { writeProfile } from './profile.mjs';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const OFFLINE = ['--disable-telemetry', '--disable-update-check', '--disable-proxy'];

/**
 * Starts code-server on loopback with all of its state in `folder`.
 * Without a password anyone on this machine can connect, which suits a short test only.
 */
export async function startCodeServer({ folder, vsix, settings, password, port = 0, args = [], env = {} }) {
  const [runtime, entry] = ensureCodeServer();
  const home = join(folder, 'home');
  mkdirSync(home, { recursive: true });
  const common = [entry, ...writeProfile(folder, settings)];
  // Not our own environment: code-server obeys $PORT and $PASSWORD, and writes under $HOME.
  const serverEnv = { PATH: process.env.PATH, HOME: home, TMPDIR: folder, EXTENSIONS_GALLERY: '{}', ...env };
  if (vsix) run(runtime, [...common, '--install-extension', vsix], { env: serverEnv, stdio: 'pipe' });

  const access = ['--bind-addr', `127.0.0.1:${port}`, '--auth', password ? 'password' : 'none'];
  const server = spawn(runtime, [...common, ...access, ...OFFLINE, '--disable-getting-started-override', ...args], {
    env: password ? { ...serverEnv, PASSWORD: password } : serverEnv,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(server, 'exit');
  const killGroup = () => {
    try {
      process.kill(-server.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  // The server has a process group of its own, which Ctrl+C does not reach.
  const interrupt = (signal) => process.exit(128 + constants.signals[signal]);
  process.once('exit', killGroup);
  for (const signal of SIGNALS) process.once(signal, interrupt);

  let log = '';
  const host = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      log += chunk;
      const address = /listening on http:\/\/(127[\d.:]+)\//.exec(log);
      if (address) resolve(address[1]);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    exited.then(() => reject(new ScriptError(`code-server did not start:\n${log}`)), reject);
  });

  return {
    host,
    exited,
    async stop() {
      process.off('exit', killGroup);
      for (const signal of SIGNALS) process.off(signal, interrupt);
      killGroup();
      await exited;
    },
  };
}
