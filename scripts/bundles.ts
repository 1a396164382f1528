import type { BuildOptions } from 'esbuild';

const common: BuildOptions = { bundle: true, minify: true, outdir: 'dist', logLevel: 'warning' };

const node: BuildOptions = {
  ...common,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode'],
  // The UMD build of jsonc-parser hides its imports from the bundler.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
};

export const bundles: readonly BuildOptions[] = [
  { ...node, entryPoints: { cli: 'cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: { server: 'server/main.ts' } },
  { ...node, entryPoints: { extension: 'client/extension.ts' } },
];
