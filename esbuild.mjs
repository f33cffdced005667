import { chmodSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { thirdPartyNotices } from './scripts/lib/notices.mjs';

const require = createRequire(import.meta.url);
const shared = {
  bundle: true,
  outdir: 'dist',
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  logLevel: 'warning',
};

mkdirSync('dist', { recursive: true });
const builds = await Promise.all([
  build({
    ...shared,
    entryPoints: {
      extension: 'src/extension/extension.ts',
      worker: 'src/extension/worker/main.ts',
      index: 'src/index.ts',
      loom: 'src/cli/main.ts',
    },
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    external: ['vscode'],
  }),
  build({
    ...shared,
    entryPoints: { webview: 'webview-ui/main.ts' },
    platform: 'browser',
    target: 'es2022',
    format: 'iife',
    minify: true,
    loader: { '.ttf': 'file' },
  }),
]);
copyFileSync(require.resolve('sql.js/dist/sql-wasm.wasm'), 'dist/sql-wasm.wasm');
chmodSync('dist/loom.js', 0o755);
writeFileSync('THIRD-PARTY-NOTICES.txt', thirdPartyNotices(builds.map(({ metafile }) => metafile)));
