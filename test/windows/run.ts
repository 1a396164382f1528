import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { DETECTOR } from '../../scripts/bundles';
import { ROOT } from '../../scripts/project';
import { runScript } from '../../scripts/run-script';
import { startWine } from '../../scripts/windows/wine';

const ARGS = ['--test-reporter=spec', 'suite.js'];

/** Neither esbuild nor vitest starts under Wine, so the suite is bundled here and runs with node:test. */
function prepare(folder) {
  buildSync({
    entryPoints: [path.join(__dirname, 'suite.ts')],
    outfile: path.join(folder, 'suite.js'),
    bundle: true,
    platform: 'node',
    logLevel: 'warning',
  });
  // An argument names another build to test, such as that of a release.
  copyFileSync(process.argv[2] ?? path.join(ROOT, 'dist/cli.js'), path.join(folder, 'cli.js'));
  copyFileSync(DETECTOR.source, path.join(folder, DETECTOR.name));
  for (const source of ['examples', 'test/fixtures/programs'])
    cpSync(path.join(ROOT, source), path.join(folder, 'samples'), { recursive: true });
}

function runOnWindows() {
  const folder = path.join(ROOT, 'out/windows');
  prepare(folder);
  return spawnSync(process.execPath, ARGS, { cwd: folder, stdio: 'inherit' }).status;
}

async function runUnderWine() {
  const wine = await startWine();
  try {
    prepare(wine.folder);
    const run = () => wine.node(ARGS, { MAPPED_DRIVE: 'S:\\' });
    const first = run();
    // Now and then a process fails to start under Wine.
    const { status, output } = first.output === '' ? run() : first;
    process.stdout.write(output);
    return /pass [1-9]/.test(output) ? status : 1;
  } finally {
    wine.remove();
  }
}

runScript(async () => {
  const hasWine = process.platform === 'linux' && process.arch === 'x64';
  if (process.platform !== 'win32' && !hasWine) throw new Error('The Windows tests run on Windows, or on Linux x64.');
  process.exitCode = (hasWine ? await runUnderWine() : runOnWindows()) ?? 1;
});
