import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { bundles, DETECTOR } from './bundles';
import { thirdPartyNotices } from './notices';
import { runScript } from './run-script';

runScript(async () => {
  const results = await Promise.all(bundles.map((options) => build(options)));
  chmodSync('dist/cli.js', 0o755);
  copyFileSync(DETECTOR.source, `dist/${DETECTOR.name}`);
  const bundled = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(bundled));
});
