import { existsSync, readFileSync } from 'node:fs';

export const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

export async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Runs the contenders in turn, so that a busy host slows them alike, and gives each one's median. */
export async function inTurns(rounds, ...contenders) {
  const samples = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, contender] of contenders.entries()) samples[index].push(await contender(round));
  return samples.map(median);
}

const shown = (value) => Number(value.toPrecision(3));

/** Prints a figure. One with `most` or `least` has a target, and a miss fails the run. */
export function figure(title, value, unit, { most = Infinity, least = -Infinity } = {}) {
  const target = most < Infinity ? `at most ${most}` : least > -Infinity ? `at least ${least}` : undefined;
  const met = value <= most && value >= least;
  console.log(
    `  ${title.padEnd(62)} ${String(shown(value)).padStart(8)} ${unit.padEnd(5)} ${target ? `${met ? 'ok' : 'MISSED'} (${target})` : ''}`.trimEnd(),
  );
  if (!met) process.exitCode = 1;
}

/** In MB, after a full collection. */
export function heapInUse() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

/** Undefined where there is no /proc. */
export function processorSeconds(pid) {
  if (!existsSync(`/proc/${pid}/stat`)) return undefined;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}
