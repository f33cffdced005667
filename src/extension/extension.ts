import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as vscode from 'vscode';
import type { LoomExtensionApi } from './api';
import { FEATURES } from './features';
import { setContextKey } from './ui/context-keys';
import { log } from './ui/log';
import { reportError } from './ui/notify';
import { WorkspaceProjects } from './workspace';

let active: WorkspaceProjects | undefined;

/** Takes many short turns, so that other extensions are not kept waiting. */
export async function activate(context: vscode.ExtensionContext): Promise<LoomExtensionApi> {
  await nextTurn();
  const projects = (active = new WorkspaceProjects(context.asAbsolutePath('dist/worker.js')));
  context.subscriptions.push(log);
  for (const register of FEATURES) {
    await nextTurn();
    try {
      register(context, projects);
    } catch (error) {
      reportError(error);
    }
  }
  setContextKey('loom.ready', true);
  return {
    version: 1,
    get projects() {
      return projects.all;
    },
    getLoom: (uri) => (uri ? projects.containing(uri) : projects.current)?.loom,
    onDidChange: projects.onDidChange,
  };
}

export function deactivate(): Promise<void> | undefined {
  return active?.close();
}
