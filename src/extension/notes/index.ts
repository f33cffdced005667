import type * as vscode from 'vscode';
import { forEachProject } from '../ui/each-project';
import type { WorkspaceProjects } from '../workspace';
import { registerNoteCommands } from './commands';
import { registerCompletion } from './completion';
import { noteFolders } from './folders';
import { registerHints } from './hints';
import { registerNavigation } from './navigation';
import { registerNodeDocuments } from './node-documents';
import { createNotesView } from './view';

export function registerNotes(context: vscode.ExtensionContext, projects: WorkspaceProjects): void {
  context.subscriptions.push(
    noteFolders,
    forEachProject(projects, (project) => noteFolders.follow(project)),
    createNotesView(projects),
    registerCompletion(projects),
    registerNavigation(projects),
    registerNodeDocuments(projects),
    registerHints(projects),
  );
  registerNoteCommands(context, projects);
}
