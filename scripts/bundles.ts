import type { BuildOptions, Plugin } from 'esbuild';

const common: BuildOptions = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning', metafile: true };

/** The East Asian tables of iconv-lite are never asked for, and would be two fifths of what the server loads. */
const withoutDoubleByteTables: Plugin = {
  name: 'without-double-byte-tables',
  setup: (build) => build.onLoad({ filter: /iconv-lite[\\/]encodings[\\/]dbcs-/ }, () => ({ contents: '' })),
};

/** The detector of code pages is shipped as its authors built it, beside the bundles, so that anyone can replace it. */
export const DETECTOR = { source: require.resolve('jschardet'), name: 'jschardet.cjs' };

/** Few runs need the detector, so it is loaded at its first use. If its file is missing or damaged, the most common code page that fits is taken. */
const detectorOnDemand: Plugin = {
  name: 'detector-on-demand',
  setup(build) {
    const namespace = 'on-demand';
    build.onResolve({ filter: /^jschardet$/ }, ({ path }) => ({ path, namespace, sideEffects: false }));
    build.onLoad({ filter: /^jschardet$/, namespace }, () => ({
      contents: `
        import { join } from 'node:path';
        export function detectAll(...args) {
          const file = join(__dirname, '${DETECTOR.name}');
          try {
            return require(file).detectAll(...args);
          } catch {
            return [];
          }
        }`,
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
