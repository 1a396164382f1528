// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';

const PAUSES_IN_SECONDS = [1, 5, 20, 60];
const NETWORK_FAULT =
  /\b(ECONNRESET|ETIMEDOUT|EPIPE|EAI_AGAIN|ERR_SOCKET_TIMEOUT|E\w+TIMEOUT|EINTEGRITY|E429|E5\d\d)\b|Failed to fetch/;

/**
 * Runs a command that downloads, again if the network fails it: npm gives up on an answer that breaks off halfway.
 * @param {string} command
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv }} [options]
 * @returns {Promise<void>}
 */
export async function download(command, options = {}) {
  for (const pause of [...PAUSES_IN_SECONDS, undefined]) {
    // Standard output stays free for `npm pack --json` and the like.
    const { status, stderr, error } = spawnSync(command, {
      ...options,
      shell: true,
      maxBuffer: Infinity,
      stdio: ['ignore', 2, 'pipe'],
    });
    if (error) throw error;
    process.stderr.write(stderr);
    if (status === 0) return;
    if (pause === undefined || !NETWORK_FAULT.test(String(stderr))) throw new Error(`This command failed: ${command}`);
    console.error(`The download failed. Trying again in ${pause} s...`);
    await setTimeout(pause * 1000);
  }
}
