import type { BuildOptions, Plugin } from 'esbuild';

const common: BuildOptions = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', metafile: true };

/** The East Asian tables of iconv-lite are never asked for, and would be two fifths of what the server loads. */
const withoutDoubleByteTables: Plugin = {
  name: 'without-double-byte-tables',
  setup: (build) => build.onLoad({ filter: /iconv-lite[\\/]encodings[\\/]dbcs-/ }, () => ({ contents: '' })),
};

/** Few runs need the detector of code pages. This starts it at its first use, and leaves it out of a bundle that has none. */
const detectorOnDemand: Plugin = {
  name: 'detector-on-demand',
  setup(build) {
    const namespace = 'on-demand';
    const real = JSON.stringify(require.resolve('jschardet'));
    build.onResolve({ filter: /^jschardet$/ }, ({ path }) => ({ path, namespace, sideEffects: false }));
    build.onLoad({ filter: /^jschardet$/, namespace }, () => ({
      contents: `export const detectAll = (...args) => require(${real}).detectAll(...args);`,
      resolveDir: __dirname,
    }));
  },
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
  plugins: [withoutDoubleByteTables, detectorOnDemand],
};

export const bundles: readonly BuildOptions[] = [
  { ...node, entryPoints: { cli: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: { extension: 'client/extension.ts' } },
  { ...common, target: 'chrome120', entryPoints: { board: 'client/board/webview/main.ts' } },
  { ...common, entryPoints: { board: 'client/board/webview/board.css' } },
  { ...common, target: 'chrome120', entryPoints: { chart: 'client/flow-chart/webview/main.ts' } },
  { ...common, entryPoints: { chart: 'client/flow-chart/webview/chart.css' } },
];
