import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vitest/config';

/** Vitest leaves the files that match this to Node. */
export const NATIVE_CORE = /\/out\/native-core-/;

/**
 * Vitest reaches each imported name through an accessor, which makes the emulator and the analysis several times slower.
 * This builds core/ once for each run, as plain modules, and points the tests' imports at those.
 */
export function nativeCore(): Plugin {
  let core = '';
  let outdir: string | undefined;
  let built: Promise<unknown> | undefined;
  return {
    name: 'native-core',
    enforce: 'pre',
    configureVitest({ vitest }) {
      const { root, watch } = vitest.config;
      // To watch, Vitest must load the sources itself.
      if (watch) return;
      core = path.join(root, 'core');
      mkdirSync(path.join(root, 'out'), { recursive: true });
      const folder = (outdir = mkdtempSync(path.join(root, 'out', 'native-core-')));
      process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    },
    async resolveId(source, importer) {
      if (!outdir || !importer || !source.startsWith('.')) return undefined;
      const name = path.relative(core, path.resolve(path.dirname(importer), source));
      if (name.startsWith('..') || path.isAbsolute(name)) return undefined;
      const file = (await this.resolve(source, importer))?.id;
      if (!file) return undefined;
      await (built ??= buildCore(core, outdir));
      return path.join(outdir, path.relative(core, file)).replace(/\.ts$/, '.mjs').replaceAll('\\', '/');
    },
  };
}

function buildCore(core: string, outdir: string): Promise<unknown> {
  return build({
    absWorkingDir: core,
    entryPoints: ['./**/*.ts'],
    outbase: core,
    outdir,
    outExtension: { '.js': '.mjs' },
    format: 'esm',
    platform: 'node',
    bundle: true,
    splitting: true,
    sourcemap: true,
    packages: 'external',
    logLevel: 'error',
  });
}
