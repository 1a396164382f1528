import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { build, type BuildOptions } from 'esbuild';
import { bundles, DETECTOR } from './bundles';
import { thirdPartyNotices } from './notices';
import { runScript } from './run-script';

/** For the debugger. The maps are inline, so that none is left in dist/ for a later package to pick up. */
const overrides: BuildOptions = process.argv.includes('--debug') ? { minify: false, sourcemap: 'inline' } : {};

runScript(async () => {
  const results = await Promise.all(bundles.map((options) => build({ ...options, ...overrides })));
  chmodSync('dist/cli.js', 0o755);
  copyFileSync(DETECTOR.source, `dist/${DETECTOR.name}`);
  const bundled = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(bundled));
});
