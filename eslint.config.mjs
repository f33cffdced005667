import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const vscode = { regex: '^vscode$', message: 'Only src/extension imports vscode.' };
const mcpSdk = { regex: '^@modelcontextprotocol/', message: 'Only src/mcp speaks the protocol.' };
const terminal = { regex: '^commander$', message: 'Only src/cli knows the terminal.' };
const nodeBuiltins = { regex: '^node:', message: 'This code runs in a browser.' };

/** Forbids the files of one layer to import the layers outside it. */
function layer(files, outerLayers, ...packages) {
  const outward = {
    regex: `^(\\.\\./)+(src/)?(${outerLayers.join('|')})(/|$)`,
    message: 'Imports point inward: see docs/architecture.md.',
  };
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns: [outward, ...packages] }] } };
}

export default defineConfig(
  { ignores: ['dist', 'out', '.vscode-test'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'always', { null: 'ignore' }] } },
  {
    files: ['src/**/*.ts', 'webview-ui/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  layer('src/core/**', ['tools', 'mcp', 'hooks', 'cli', 'extension', 'webview-ui'], vscode, mcpSdk, terminal),
  layer('src/tools/**', ['mcp', 'hooks', 'cli', 'extension', 'webview-ui'], vscode, mcpSdk, terminal),
  layer('src/mcp/**', ['hooks', 'cli', 'extension', 'webview-ui'], vscode, terminal),
  layer('src/hooks/**', ['tools', 'mcp', 'cli', 'extension', 'webview-ui'], vscode, mcpSdk, terminal),
  layer('src/cli/**', ['extension', 'webview-ui'], vscode, mcpSdk),
  layer('src/extension/**', ['cli'], mcpSdk, terminal),
  layer('webview-ui/**', ['tools', 'mcp', 'hooks', 'cli', 'extension'], vscode, nodeBuiltins),
);
