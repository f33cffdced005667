// A long title pushes a row's description out of sight, but a decoration stays at the row's right edge.
import * as vscode from 'vscode';

const SCHEME = 'loom-row';

/** The `resourceUri` of a row with a badge of at most two characters, or with dimmed text. */
export function decoration({ badge = '', dimmed }: { badge?: string; dimmed: boolean }): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: dimmed ? '/dimmed' : '/plain', query: badge });
}

export function registerDecorations(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.window.registerFileDecorationProvider({
      provideFileDecoration({ scheme, path, query }) {
        const color = path === '/dimmed' ? new vscode.ThemeColor('disabledForeground') : undefined;
        return scheme === SCHEME && (query || color) ? { badge: query || undefined, color } : undefined;
      },
    }),
  );
}
