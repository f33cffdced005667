import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { BehaviorGraph } from '../behaviors/api';
import { invalid, ioError } from '../errors';
import { writeAtomically } from '../system/files';
import { loomHome } from '../system/paths';
import { shortHash } from '../text';

/** webview-ui/standalone.ts, which esbuild.mjs puts into the bundle so that every copy of Loom has it. */
declare const BEHAVIOR_PAGE: { script: string; style: string } | undefined;

function allowed(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** One file that draws the graph. Its policy lets it load nothing, and run nothing but its own script. */
export function toHtml({ nodes, edges }: BehaviorGraph): string {
  if (typeof BEHAVIOR_PAGE === 'undefined') throw invalid('The html format needs a built copy of Loom.');
  const { script, style } = BEHAVIOR_PAGE;
  // With no "<" in it, no text can end the element that holds it.
  const data = JSON.stringify({ nodes, edges }).replaceAll('<', '\\u003c');
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Loom behaviors</title>
<style>${style}</style>
</head>
<body>
<script type="application/json" id="graph">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** For a caller that cannot take the whole page: one file for each project, outside it. Returns its path. */
export function saveHtml(graph: BehaviorGraph, root: string): string {
  const [file, html] = [path.join(loomHome(), 'exports', `behaviors-${shortHash(root)}.html`), toHtml(graph)];
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    writeAtomically(file, html, 0o600);
  } catch (error) {
    throw ioError(`write ${file}`, error);
  }
  return file;
}
