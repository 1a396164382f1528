import type { BuildOptions, Plugin } from 'esbuild';

const common: BuildOptions = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', metafile: true };

/** The East Asian tables of iconv-lite are never asked for, and would be two fifths of what the server loads. */
const withoutDoubleByteTables: Plugin = {
  name: 'without-double-byte-tables',
  setup: (build) => build.onLoad({ filter: /iconv-lite[\\/]encodings[\\/]dbcs-/ }, () => ({ contents: '' })),
};

/** The detector's model is half of the package. This lets a bundle that never calls it leave it out. */
const detectorOnlyIfUsed: Plugin = {
  name: 'detector-only-if-used',
  setup: (build) =>
    build.onResolve({ filter: /^jschardet$/ }, () => ({ path: require.resolve('jschardet'), sideEffects: false })),
};

const node: BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  alias: {
    // The UMD build hides its imports from the bundler.
    'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
    // The ES build needs import.meta, which CommonJS lacks.
    tinyglobby: './node_modules/tinyglobby/dist/index.cjs',
  },
  plugins: [withoutDoubleByteTables, detectorOnlyIfUsed],
};

export const bundles: readonly BuildOptions[] = [
  { ...node, entryPoints: { cli: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: { extension: 'client/extension.ts' } },
  { ...common, target: 'chrome120', entryPoints: { board: 'client/board/webview/main.ts' } },
  { ...common, entryPoints: { board: 'client/board/webview/board.css' } },
];
