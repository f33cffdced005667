import * as vscode from 'vscode';

export async function activate(): Promise<void> {
  await vscode.commands.executeCommand('setContext', 'loom.hasProject', Boolean(vscode.workspace.workspaceFolders));
  await vscode.commands.executeCommand('setContext', 'loom.ready', true);
}
