import type { BuildOptions, Plugin } from 'esbuild';

const common: BuildOptions = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', metafile: true };

/** The East Asian tables of iconv-lite are never asked for, and would be two fifths of what the server loads. */
const withoutDoubleByteTables: Plugin = {
  name: 'without-double-byte-tables',
  setup: (build) => build.onLoad({ filter: /iconv-lite[\\/]encodings[\\/]dbcs-/ }, () => ({ contents: '' })),
};

const node: BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  // The UMD build of jsonc-parser hides its imports from the bundler.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  plugins: [withoutDoubleByteTables],
};

export const bundles: readonly BuildOptions[] = [
  { ...node, entryPoints: { cli: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: { extension: 'client/extension.ts' } },
  { ...common, target: 'chrome120', entryPoints: { board: 'client/board/webview/main.ts' } },
  { ...common, entryPoints: { board: 'client/board/webview/board.css' } },
];
