import * as vscode from 'vscode';
import type { Loom } from '../../core/api';
import { plural } from '../../core/text';
import { nodeChoices } from '../decisions/pick-node';
import type { NodeRef, Project } from '../project';
import { inProject, registerCommands } from '../ui/commands';
import { confirm, notify } from '../ui/notify';
import { type Choice, type Choices, runSteps, separator } from '../ui/steps';
import { ago, joined, plain } from '../ui/text';
import type { WorkspaceProjects } from '../workspace';

/** Few, so that they stay in sight above the nodes, or within reach below them. */
const BEHAVIORS_FOUND = 8;

interface Found {
  command: string;
  id: string;
}

async function find(loom: Loom, query: string): Promise<Choices<Found>> {
  const nodes = (await nodeChoices(loom, query)).map((choice) => ({
    ...choice,
    value: { command: 'loom.showNode', id: choice.value.id },
  }));
  if (query === '') return nodes;
  const { results } = await loom.search(query, { kind: 'behavior', limit: BEHAVIORS_FOUND });
  if (results.length === 0) return nodes;
  const behaviors = results.map(({ id, title, scope, inserted_at }): Choice<Found> => ({
    label: `$(mortar-board) ${plain(title, 120)}`,
    description: joined(`${scope} behavior`, ago(inserted_at)),
    value: { command: 'loom.showBehavior', id },
  }));
  const groups = [
    [separator('Decisions'), ...nodes],
    [separator('Behaviors'), ...behaviors],
  ];
  const [best] = (await loom.search(query, { limit: 1 })).results;
  return (best?.kind === 'behavior' ? groups.toReversed() : groups).filter((group) => group.length > 1).flat();
}

async function search({ root, loom }: Project): Promise<void> {
  const found = await runSteps('Loom', (ask) =>
    ask.pick({ name: 'Search', placeholder: 'Search by words or id', choices: (query) => find(loom, query) }),
  );
  if (found) await vscode.commands.executeCommand(found.command, { root, id: found.id } satisfies NodeRef);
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
