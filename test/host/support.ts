import { execFile } from 'node:child_process';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as vscode from 'vscode';

export const extension = vscode.extensions.getExtension('loom.loom-memory');
export const root = vscode.workspace.workspaceFolders[0].uri.fsPath;

export async function workspaceLoom() {
  return (await extension.activate()).getLoom();
}

/** Runs the bundled CLI in a process of its own. */
export async function cli(...args) {
  const words = [`${extension.extensionPath}/dist/loom.js`, ...args, '--root', root, '--json'];
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  return JSON.parse((await promisify(execFile)(process.execPath, words, { env })).stdout);
}

/** Resolves to the first truthy result of `look`. */
export async function eventually(what, look) {
  for (const deadline = Date.now() + 40_000; Date.now() < deadline; await pause(100)) {
    const result = await look();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}
