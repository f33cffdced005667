import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const REPOSITORY = join(dirname(fileURLToPath(import.meta.url)), '..', '..');
const WINDOWS = process.platform === 'win32';

/** A failure that the person running the script can act on, so it needs no stack trace. */
export class ScriptError extends Error {}

/** Runs a script's body and turns its failure into a message and an exit code. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    console.error(error instanceof ScriptError ? `\n${error.message}` : error);
    process.exitCode = 1;
  }
}

export function findOnPath(name) {
  const names = WINDOWS ? [`${name}.cmd`, `${name}.exe`] : [name];
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => names.map((file) => join(folder, file))).find(isExecutable);
}

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Runs a command to its end, in the repository unless told otherwise. Returns its output when that is piped. */
export function run(command, args, options = {}) {
  // Windows starts a batch file only through a shell.
  const shell = WINDOWS && command.endsWith('.cmd');
  const [file, ...rest] = [command, ...args].map((word) => (shell ? `"${word}"` : word));
  const result = spawnSync(file, rest, { cwd: REPOSITORY, stdio: 'inherit', encoding: 'utf8', shell, ...options });
  if (result.status === 0) return result.stdout;
  const cause = result.error?.message ?? result.signal ?? `exit code ${result.status}`;
  throw new ScriptError(`${result.stderr ?? ''}\`${[command, ...args].join(' ')}\` failed (${cause}).`);
}

export function npm(args, options) {
  return run(findOnPath('npm') ?? 'npm', args, options);
}

export function node(args, options) {
  return run(process.execPath, args, options);
}

/** Installs Debian packages where that needs no password, as in a container. Says whether it did. */
export function installSystemPackages(...names) {
  if (process.getuid?.() !== 0 || !findOnPath('apt-get')) return false;
  console.log(`Installing ${names.join(', ')}…`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update', '-qq'], { env });
  run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...names], { env });
  return true;
}
