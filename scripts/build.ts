import { build } from 'esbuild';
import { bundles } from './bundles';

Promise.all(bundles.map((options) => build(options))).catch(() => {
  // esbuild has printed the errors.
  process.exitCode = 1;
});
