import * as vscode from 'vscode';

export interface Comparison {
  /** Gives the editor its language, and names the file in a list of changes. */
  file: string;
  before: string;
  after: string;
}

/** Every document that a tab shows. The tab of several diffs is not in VS Code's typings. */
function urisOf(input: unknown): vscode.Uri[] {
  const { uri, modified, textDiffs } = (input ?? {}) as {
    uri?: vscode.Uri;
    modified?: vscode.Uri;
    textDiffs?: unknown[];
  };
  return [uri, modified].filter((each) => each !== undefined).concat(textDiffs?.flatMap(urisOf) ?? []);
}

/** Read-only documents and diffs of text that is on no disk. Each has an owner, and closes with it. */
export class Previews implements vscode.Disposable {
  private readonly texts = new Map<string, Map<string, string>>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider: vscode.Disposable;

  constructor(private readonly scheme: string) {
    this.provider = vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: this.changed.event,
      // A tab can outlive the window that made it.
      provideTextDocumentContent: (uri) => this.texts.get(uri.query)?.get(uri.fragment) ?? 'This preview is over.',
    });
  }

  get owners(): string[] {
    return [...this.texts.keys()];
  }

  ownerOf(uri: unknown): string | undefined {
    return uri instanceof vscode.Uri && uri.scheme === this.scheme ? uri.query : undefined;
  }

  async showText(owner: string, name: string, text: string, language: string): Promise<void> {
    const document = await vscode.workspace.openTextDocument(this.add(owner, 'text', `/${name}`, text));
    await vscode.window.showTextDocument(await vscode.languages.setTextDocumentLanguage(document, language));
  }

  async showChanges(owner: string, title: string, changes: readonly Comparison[]): Promise<void> {
    const sides = changes.map(({ file, before, after }, at) => [
      vscode.Uri.file(file),
      this.add(owner, `before${at}`, file, before),
      this.add(owner, `after${at}`, file, after),
    ]);
    const [only] = sides;
    if (only && sides.length === 1) {
      await vscode.commands.executeCommand('vscode.diff', only[1], only[2], title, { preview: false });
    } else await vscode.commands.executeCommand('vscode.changes', title, sides);
  }

  async close(owner: string): Promise<void> {
    this.texts.delete(owner);
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    const owned = tabs.filter(({ input }) => urisOf(input).some((uri) => this.ownerOf(uri) === owner));
    if (owned.length > 0) await vscode.window.tabGroups.close(owned);
  }

  dispose(): void {
    this.provider.dispose();
    this.changed.dispose();
  }

  private add(owner: string, part: string, file: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({
      scheme: this.scheme,
      path: vscode.Uri.file(file).path,
      query: owner,
      fragment: part,
    });
    this.texts.set(owner, (this.texts.get(owner) ?? new Map<string, string>()).set(part, text));
    this.changed.fire(uri);
    return uri;
  }
}
