import * as vscode from 'vscode';
import { plural } from '../../core/text';
import { pickNode } from '../decisions/pick-node';
import type { NodeRef, Project } from '../project';
import { inProject, registerCommands } from '../ui/commands';
import { confirm, notify } from '../ui/notify';
import { runSteps } from '../ui/steps';
import type { WorkspaceProjects } from '../workspace';

async function search({ root, loom }: Project): Promise<void> {
  const node = await runSteps('Loom', (ask) => pickNode(ask, loom, 'Search'));
  if (node) await vscode.commands.executeCommand('loom.showNode', { root, id: node.id } satisfies NodeRef);
}

async function copyContext({ root, loom }: Project): Promise<void> {
  const budget = vscode.workspace.getConfiguration('loom', vscode.Uri.file(root)).get<number>('context.budget');
  const { text, tokens } = await loom.context({ budget });
  if (text === '') return notify('info', `Nothing was copied: no active goal or decision fits in ${budget} tokens.`);
  await vscode.env.clipboard.writeText(text);
  confirm(`Copied the context (about ${plural(tokens, 'token')})`);
}

export function registerRecall(context: vscode.ExtensionContext, projects: WorkspaceProjects): void {
  registerCommands(context, {
    'loom.search': inProject(projects, search),
    'loom.copyContext': inProject(projects, copyContext),
  });
}
