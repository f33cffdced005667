import type * as vscode from 'vscode';
import type { Project, Projects } from '../project';

/** Starts something for each project, now and as folders are added, and disposes of it when the project leaves. */
export function forEachProject(projects: Projects, start: (project: Project) => vscode.Disposable): vscode.Disposable {
  const started = new Map<Project, vscode.Disposable>();
  const keepOnly = (wanted: readonly Project[]): void => {
    for (const [project, disposable] of started) {
      if (wanted.includes(project)) continue;
      started.delete(project);
      disposable.dispose();
    }
    for (const project of wanted) if (!started.has(project)) started.set(project, start(project));
  };
  keepOnly(projects.all);
  const subscription = projects.onDidChange((project) => project ?? keepOnly(projects.all));
  return {
    dispose() {
      subscription.dispose();
      keepOnly([]);
    },
  };
}
