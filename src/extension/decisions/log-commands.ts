import * as vscode from 'vscode';
import { NODE_CHECKS } from '../../core/decisions/fields';
import type { DecisionNode, NodeType } from '../../core/decisions/model';
import { projectPath } from '../../core/system/paths';
import { optional } from '../../core/validate';
import type { Project } from '../project';
import { inProject, projectOf, registerCommands } from '../ui/commands';
import { confirm } from '../ui/notify';
import { type Ask, runSteps } from '../ui/steps';
import { capitalized, quoted } from '../ui/text';
import type { WorkspaceProjects } from '../workspace';
import type { NodeSummary } from './looks';
import { nodeOf } from './pick-node';
import { askConfidence, askDescription, askOptions, askParent, askTitle, askType } from './questions';

/** Shows a new node in the sidebar. */
export type Reveal = (project: Project, node: DecisionNode, parent: NodeSummary | undefined) => Promise<void>;

interface Given {
  type?: NodeType;
  parent?: NodeSummary;
  file?: vscode.Uri;
}

/** A file of the project itself, not of its memory. */
function attachable({ root }: Project, uri: vscode.Uri | undefined): string | undefined {
  const file = uri?.scheme === 'file' ? projectPath(root, uri.fsPath) : undefined;
  return file === undefined || /^\.(loom\/|$)/.test(file) ? undefined : file;
}

async function askAndLog(ask: Ask, project: Project, given: Given): Promise<[DecisionNode, NodeSummary | undefined]> {
  const node_type = given.type ?? (await askType(ask));
  const file = node_type === 'goal' ? undefined : attachable(project, given.file);
  const notes = [given.parent && `Goes under ${quoted(given.parent.title)}.`, file && `Attaches ${file}.`];
  const title = await askTitle(ask, node_type, { note: notes.filter(Boolean).join(' ') });
  const details =
    node_type === 'decision'
      ? await askOptions(ask)
      : { description: await askDescription(ask), confidence: node_type === 'goal' ? null : await askConfidence(ask) };
  const parent = given.parent ?? (node_type === 'goal' ? undefined : await askParent(ask, project.loom, node_type));
  const files = file === undefined ? [] : [file];
  const { node } = await project.loom.decisions.log({ node_type, title, ...details, files, parent_id: parent?.id });
  return [node, parent];
}

export function registerLogCommands(
  context: vscode.ExtensionContext,
  projects: WorkspaceProjects,
  reveal: Reveal,
): void {
  async function log(project: Project, title: string, given: Given): Promise<void> {
    const file = given.file ?? vscode.window.activeTextEditor?.document.uri;
    const logged = await runSteps(title, (ask) => askAndLog(ask, project, { ...given, file }));
    if (!logged) return;
    const [node, parent] = logged;
    confirm(`Logged the ${node.node_type} ${quoted(node.title)}`);
    await reveal(project, node, parent);
  }

  registerCommands(context, {
    'loom.addGoal': inProject(projects, (project) => log(project, 'Add Goal', { type: 'goal' })),

    // The editor's and the explorer's menus pass a file, which also tells the project.
    async 'loom.logDecision'(argument) {
      const file = argument instanceof vscode.Uri ? argument : undefined;
      const project = projects.containing(file) ?? (await projectOf(projects, argument));
      if (!project) return;
      const named = await nodeOf(project.loom, argument);
      await log(project, 'Log Decision', {
        type: 'decision',
        parent: named?.node_type === 'goal' ? named : undefined,
        file,
      });
    },

    'loom.logNode': inProject(projects, async (project, argument, second) => {
      // A tree's menu passes the list of selected rows in second place.
      const type = Array.isArray(second) ? undefined : optional(NODE_CHECKS.node_type, second ?? undefined, 'The type');
      await log(project, `Log ${capitalized(type ?? 'node')}`, { type, parent: await nodeOf(project.loom, argument) });
    }),
  });
}
