import * as vscode from 'vscode';
import { plain } from './text';

/** Returns a function that shows a share from 0 to 1 in the status bar, and clears it at 1. */
export function statusProgress(title: string): (fraction: number) => void {
  let message: vscode.Disposable | undefined;
  return (fraction) => {
    const previous = message;
    const text = `$(sync~spin) ${plain(title)} (${Math.floor(fraction * 100)}%)`;
    message = fraction < 1 ? vscode.window.setStatusBarMessage(text) : undefined;
    previous?.dispose();
  };
}

export function withProgress<T>(title: string, work: () => Promise<T>): Thenable<T> {
  return vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: plain(title) }, work);
}
