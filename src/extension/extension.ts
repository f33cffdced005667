import type * as vscode from 'vscode';
import type { LoomExtensionApi } from './api';
import { FEATURES } from './features';
import { setContextKey } from './ui/context-keys';
import { log } from './ui/log';
import { reportError } from './ui/notify';
import { WorkspaceProjects } from './workspace';

let active: WorkspaceProjects | undefined;

export function activate(context: vscode.ExtensionContext): LoomExtensionApi {
  const projects = (active = new WorkspaceProjects(context.asAbsolutePath('dist/worker.js')));
  context.subscriptions.push(log);
  for (const register of FEATURES) {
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
