import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** The page's shell. The project's root rides along so that the page can save it for the next reload. */
export function pageHtml(webview: vscode.Webview, dist: vscode.Uri, root: string): string {
  const nonce = randomBytes(16).toString('base64');
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src ${webview.cspSource}`,
    `font-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
  ].join('; ');
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${asset('webview.css')}">
    <title>Loom</title>
  </head>
  <body data-root="${encodeURIComponent(root)}">
    <script nonce="${nonce}" src="${asset('webview.js')}"></script>
  </body>
</html>`;
}
