import { chmodSync, copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const shared = { bundle: true, outdir: 'dist', minifyWhitespace: true, minifySyntax: true, logLevel: 'warning' };
const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file)));

mkdirSync('dist', { recursive: true });
await Promise.all([
  build({
    ...shared,
    entryPoints: present({
      extension: 'src/extension/extension.ts',
      worker: 'src/extension/worker/main.ts',
      index: 'src/index.ts',
      loom: 'src/cli/main.ts',
    }),
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    external: ['vscode'],
  }),
  build({
    ...shared,
    entryPoints: present({ webview: 'webview-ui/main.ts' }),
    platform: 'browser',
    target: 'es2022',
    format: 'iife',
    minify: true,
    loader: { '.ttf': 'file' },
  }),
]);
copyFileSync(require.resolve('sql.js/dist/sql-wasm.wasm'), 'dist/sql-wasm.wasm');
if (existsSync('dist/loom.js')) chmodSync('dist/loom.js', 0o755);
