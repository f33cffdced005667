import { execFileSync, spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { openLoom } from '../../src/index';
import { scratchFolder } from './folders';

export const BIN = path.resolve(__dirname, '../../dist/loom.js');
export const LIBRARY = path.resolve(__dirname, '../../dist/index.js');

/** Opens a project, a new one by default, until the test ends. */
export async function open(root = scratchFolder()) {
  const loom = await openLoom({ root });
  onTestFinished(() => loom.close());
  return loom;
}

/** Runs the built CLI in `cwd`. `json` is its parsed output. */
export function cli(cwd, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  });
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** Runs an async script in a process of its own, with `loom` open on the project. */
export function script(root, body) {
  const code = `require(${JSON.stringify(LIBRARY)}).openLoom({ root: process.argv[1] }).then(async (loom) => { ${body} })`;
  const child = spawn(process.execPath, ['-e', code, root], { stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    child,
    lines: () => output.split('\n').slice(0, -1),
    exit: new Promise((resolve) => child.on('close', resolve)),
  };
}

/** Git with an identity for this one command, so that the repository itself has no configuration. */
export function git(cwd, ...args) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'init.defaultBranch=main'];
  return execFileSync('git', [...identity, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
}

export function commitAll(root, message = 'work') {
  git(root, 'add', '-A');
  git(root, 'commit', '--allow-empty', '-m', message);
}

export function repository() {
  const root = scratchFolder();
  git(root, 'init');
  write(root, 'README.md', 'A project.\n');
  commitAll(root, 'start');
  return root;
}

export function write(root, name, content) {
  const file = path.join(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return file;
}

export function journalFiles(root) {
  const folder = path.join(root, '.loom/journal');
  return fs.existsSync(folder)
    ? fs
        .readdirSync(folder)
        .sort()
        .map((name) => path.join(folder, name))
    : [];
}

export function journalText(root) {
  return journalFiles(root)
    .map((file) => fs.readFileSync(file, 'utf8'))
    .join('');
}

export async function titles(loom, filter = {}) {
  return (await loom.decisions.listNodes(filter)).nodes.map((node) => node.title).sort();
}

export function add(loom, node_type, title, rest = {}) {
  return loom.decisions.addNode({ node_type, title, ...rest });
}
