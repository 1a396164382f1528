import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const vscode = ['vscode', 'vscode-languageclient', 'vscode-languageclient/*'];
const lsp = ['vscode-languageserver', 'vscode-languageserver/*', 'vscode-languageserver-*'];
const dap = ['@vscode/debugadapter', '@vscode/debugprotocol'];
const folders = (...names) => names.map((name) => `**/${name}/**`);
const frontEnds = folders('cli', 'client', 'debugger', 'server');
const belowCore = [...vscode, ...lsp, ...dap, 'node:*', ...frontEnds, ...folders('platform')];

/** Holds the arrows of docs/architecture.md. */
const forbid = (files, group) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message: 'See docs/architecture.md.' }] }] },
});

export default defineConfig(
  { ignores: ['dist', 'out', '.vscode-test', '**/node_modules'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' } },
  { files: ['**/*.mjs'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(Program, ExportNamedDeclaration) > VariableDeclaration[kind!="const"]',
          message: 'Modules hold no mutable state.',
        },
      ],
    },
  },
  forbid(['core/**'], belowCore),
  forbid(['platform/**'], [...vscode, ...lsp, ...dap, ...frontEnds]),
  forbid(['server/**'], [...vscode, ...dap, ...folders('cli', 'client', 'debugger')]),
  forbid(['debugger/**'], [...vscode, ...lsp, ...folders('cli', 'client', 'server')]),
  forbid(['cli/**'], [...vscode, ...folders('client')]),
);
