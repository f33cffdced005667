import * as vscode from 'vscode';

/** Calls back when one of these files of a folder is created, changed or deleted. */
export function watchFiles(
  folder: string,
  files: readonly string[],
  onChange: (uri: vscode.Uri) => void,
): vscode.Disposable {
  const watchers = files.map((file) =>
    vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, file)),
  );
  for (const { onDidCreate, onDidChange, onDidDelete } of watchers) {
    for (const event of [onDidCreate, onDidChange, onDidDelete]) event((uri) => onChange(uri));
  }
  return vscode.Disposable.from(...watchers);
}
