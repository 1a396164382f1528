import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { ROOT } from '../../scripts/project';

const PARTS = [
  'emulator',
  'programs',
  'exploring',
  'circuit',
  'over-time',
  'debugger',
  'server',
  'analysis',
  'limits',
  'workspace',
  'disassembler',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const part of chosen) {
  // Bundled as the product is, and in a process of its own, so that no part warms or clutters another.
  const outfile = path.join(ROOT, 'out/bench', `${part}.js`);
  buildSync({
    entryPoints: [path.join(__dirname, `${part}.ts`)],
    outfile,
    bundle: true,
    minify: true,
    platform: 'node',
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    logLevel: 'warning',
  });
  console.log(`\n${part}`);
  if (spawnSync(process.execPath, ['--expose-gc', outfile], { cwd: ROOT, stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
