import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { lines, ROOT } from './programs';

export const CLI = path.join(ROOT, 'dist/cli.js');

/** A folder with these files, gone after the test. Its name has a blank and an accent, as users' folders do. */
export function scratch(files = {}) {
  const folder = realpathSync.native(mkdtempSync(path.join(tmpdir(), 'st6 é ')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const at = (name) => path.join(folder, name);
  const write = (name, content) => {
    mkdirSync(path.dirname(at(name)), { recursive: true });
    writeFileSync(at(name), lines(content));
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const st6 = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    return { status, stdout, stderr, json: () => JSON.parse(stdout) };
  };
  return { folder, at, write, st6 };
}
