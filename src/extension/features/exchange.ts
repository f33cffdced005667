import fs from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { EXPORT_FORMATS, type ExportFormat, type ImportResult } from '../../core/api';
import { ioError } from '../../core/errors';
import { exceedsMermaidLimits } from '../../core/exchange/mermaid';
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

/** What an import of this format counts. */
function nounOf({ format }: ImportResult): string {
  return format.startsWith('floop') ? 'behavior' : 'node';
}

function summaryOf(result: ImportResult, name: string): string {
  const { imported, imported_edges, skipped, warnings } = result;
  return [
    imported + imported_edges > 0
      ? `Imported ${plural(imported, nounOf(result))} and ${plural(imported_edges, 'link')} from ${name}.`
      : `${name} has nothing new.`,
    ...(skipped > 0 ? [`Skipped ${plural(skipped, nounOf(result))} that Loom already knew.`] : []),
    ...(warnings.length > 0 ? [`There ${warnings.length > 1 ? 'are warnings' : 'is a warning'} in the log.`] : []),
  ].join(' ');
}

async function askSource(root: string): Promise<vscode.Uri | undefined> {
  const choices = [
    {
      label: '$(file) A file',
      description: 'A Loom or deciduous export, or a floop backup or pack',
      value: { canSelectFiles: true, canSelectFolders: false },
    },
    {
      label: '$(folder) A folder',
      description: 'A .floop store',
      value: { canSelectFiles: false, canSelectFolders: true },
    },
  ];
  // The native dialogs of Windows and Linux offer files or folders, never both.
  const kinds =
    process.platform === 'darwin' || vscode.env.remoteName
      ? { canSelectFiles: true, canSelectFolders: true }
      : await runSteps('Import', (ask) => ask.pick({ name: 'Source', placeholder: 'From what?', choices }));
  const options = {
    title: 'Import from Loom, deciduous or floop',
    openLabel: 'Import',
    defaultUri: vscode.Uri.file(root),
  };
  return kinds && (await vscode.window.showOpenDialog({ ...options, ...kinds }))?.[0];
}

async function importFile({ root, loom }: Project, argument: unknown): Promise<void> {
  const uri = argument instanceof vscode.Uri ? argument : await askSource(root);
  if (!uri) return;
  const name = path.basename(uri.fsPath);
  const result = await withProgress(`Loom: importing ${name}`, () => loom.importFile(uri.fsPath));
  for (const warning of result.warnings) log.warn(`${name}: ${warning}`);
  notify(result.warnings.length > 0 ? 'warning' : 'info', summaryOf(result, name), {
    ...(nounOf(result) === 'behavior'
      ? { 'Show Behaviors': () => vscode.commands.executeCommand('loom.behaviors.focus') }
      : { 'Show Timeline': () => vscode.commands.executeCommand('loom.showTimeline', { root }) }),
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
  const tooLarge = options.format === 'mermaid' && exceedsMermaidLimits(text);
  const advice = tooLarge ? " It is more than Mermaid draws by default. Export one goal's story, or use DOT." : '';
  notify(tooLarge ? 'warning' : 'info', `Exported to ${path.basename(uri.fsPath)}.${advice}`, {
    Open: () => vscode.commands.executeCommand('vscode.open', uri),
  });
}

export function registerExchange(context: vscode.ExtensionContext, projects: WorkspaceProjects): void {
  registerCommands(context, {
    'loom.import': inProject(projects, importFile),
    'loom.export': inProject(projects, exportGraph),
  });
}
