import fs from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { EXPORT_FORMATS, type ExportFormat, type ImportResult } from '../../core/api';
import { ioError } from '../../core/errors';
import { plural } from '../../core/text';
import { nodeOf } from '../decisions/pick-node';
import type { Project } from '../project';
import { inProject, registerCommands } from '../ui/commands';
import { log } from '../ui/log';
import { notify } from '../ui/notify';
import { withProgress } from '../ui/progress';
import { runSteps } from '../ui/steps';
import { plain } from '../ui/text';
import type { WorkspaceProjects } from '../workspace';

const FORMATS: Record<ExportFormat, { label: string; description: string; extension: string }> = {
  json: { label: 'JSON', description: 'Every field; Loom can import it again', extension: 'json' },
  mermaid: { label: 'Mermaid', description: 'A diagram for Markdown and pull requests', extension: 'mmd' },
  dot: { label: 'DOT', description: 'A diagram for Graphviz', extension: 'dot' },
};

function summaryOf({ imported, imported_edges, skipped, warnings }: ImportResult, name: string): string {
  return [
    imported + imported_edges > 0
      ? `Imported ${plural(imported, 'node')} and ${plural(imported_edges, 'link')} from ${name}.`
      : `${name} has nothing new.`,
    ...(skipped > 0 ? [`Skipped ${plural(skipped, 'node')} that Loom already knew.`] : []),
    ...(warnings.length > 0 ? [`There ${warnings.length > 1 ? 'are warnings' : 'is a warning'} in the log.`] : []),
  ].join(' ');
}

async function importFile({ root, loom }: Project, argument: unknown): Promise<void> {
  const options = {
    title: 'Import a Loom or deciduous export',
    openLabel: 'Import',
    defaultUri: vscode.Uri.file(root),
  };
  const uri = argument instanceof vscode.Uri ? argument : (await vscode.window.showOpenDialog(options))?.[0];
  if (!uri) return;
  const name = path.basename(uri.fsPath);
  const result = await withProgress(`Loom: importing ${name}`, () => loom.importFile(uri.fsPath));
  for (const warning of result.warnings) log.warn(`${name}: ${warning}`);
  notify(result.warnings.length > 0 ? 'warning' : 'info', summaryOf(result, name), {
    'Show Timeline': () => vscode.commands.executeCommand('loom.showTimeline', { root }),
    ...(result.warnings.length > 0 && { 'Show Log': () => log.show() }),
  });
}

async function exportGraph({ root, loom }: Project, argument: unknown): Promise<void> {
  const goal = await nodeOf(loom, argument);
  const options = await runSteps('Export', async (ask) => {
    const formats = EXPORT_FORMATS.map((value) => ({ ...FORMATS[value], value }));
    const format = await ask.pick({ name: 'Format', placeholder: 'Which format?', choices: formats });
    if (goal?.node_type !== 'goal') return { format };
    const choices = [
      { label: "$(target) This goal's story", description: plain(goal.title), value: goal.id },
      { label: '$(globe) Everything', value: undefined },
    ];
    return { format, goal_id: await ask.pick({ name: 'Scope', placeholder: 'How much?', choices }) };
  });
  if (!options) return;
  const defaultUri = vscode.Uri.file(path.join(root, `decisions.${FORMATS[options.format].extension}`));
  const uri = await vscode.window.showSaveDialog({ title: 'Export to', saveLabel: 'Export', defaultUri });
  if (!uri) return;
  const text = await withProgress('Loom: exporting', () => loom.exportGraph(options));
  try {
    await fs.mkdir(path.dirname(uri.fsPath), { recursive: true });
    await fs.writeFile(uri.fsPath, text);
  } catch (error) {
    throw ioError(`write ${uri.fsPath}`, error);
  }
  notify('info', `Exported to ${path.basename(uri.fsPath)}.`, {
    Open: () => vscode.commands.executeCommand('vscode.open', uri),
  });
}

export function registerExchange(context: vscode.ExtensionContext, projects: WorkspaceProjects): void {
  registerCommands(context, {
    'loom.import': inProject(projects, importFile),
    'loom.export': inProject(projects, exportGraph),
  });
}
