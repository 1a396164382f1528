import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';

const CLI = path.join(__dirname, 'cli.js');
const SAMPLES = path.join(__dirname, 'samples');
/** About one process in sixty fails to start under Wine. It has then done nothing. */
const STARTS = 4;

/** A folder with the samples and these files. Its name has a blank and an accent, as users' folders do. */
export function scratch(files = {}, parent = __dirname) {
  const folder = mkdtempSync(path.join(parent, 'st6 é '));
  const at = (name) => path.join(folder, name);
  for (const name of readdirSync(SAMPLES)) copyFileSync(path.join(SAMPLES, name), at(name));
  const write = (name, content) => {
    mkdirSync(path.dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const st6 = (...args) => {
    for (let start = 1; ; start++) {
      const result = spawnSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
      const neverRan = result.error || (result.status !== 0 && !result.stdout && !result.stderr);
      if (!neverRan || start === STARTS) return result;
    }
  };
  return { folder, at, write, st6, read: (name) => readFileSync(at(name), 'latin1') };
}

/** `greet` makes a client and exchanges the first message, which shows that the server has started. */
export async function startServer(test, kind, greet) {
  for (let start = 1; ; start++) {
    try {
      const server = spawn(process.execPath, [CLI, kind], { stdio: ['pipe', 'pipe', 'ignore'] });
      server.stdin.on('error', () => undefined);
      test.after(() => server.kill());
      const died = once(server, 'exit').then(() => Promise.reject(new Error(`st6 ${kind} ended.`)));
      return await Promise.race([greet(server), died]);
    } catch (error) {
      if (start === STARTS) throw error;
    }
  }
}

export async function eventually(check) {
  for (const deadline = Date.now() + 20_000; ; await setTimeout(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
