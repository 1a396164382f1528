import { spawnSync } from 'node:child_process';
import { firmwareText } from '../support/firmware';
import { pagedProgram } from './full-program';
import { figure, inTurns, timed } from './measure';
import { CLI, workFile } from './workloads';

/** A warning fails the run, since a program that was not analysed would be quick. */
const st6 =
  (...args) =>
  () =>
    timed(() => {
      const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8' });
      if (status !== 0) throw new Error(`st6 ${args.join(' ')}: ${stderr}`);
    });

async function main() {
  for (const name of ['triac.asm', 'nicd.asm', 'monitor.asm', 'vending.asm']) {
    const file = workFile(name, firmwareText(name));
    const [start, check, run] = await inTurns(
      5,
      st6('--version'),
      st6('check', '--strict', file),
      st6('run', '--time', '1ms', file),
    );
    figure(`st6 check ${name} / st6 --version`, check / start, 'x', { most: 15 });
    figure(`st6 run --time 1ms ${name} / st6 --version`, run / start, 'x');
  }

  // With the static page, these are 2, 4, 5 and 10 pages of 2K.
  for (const pages of [
    [1, 3],
    [4, 9],
  ]) {
    const checks = pages.map((count) => st6('check', '--strict', workFile(`${count}.asm`, pagedProgram(count))));
    const [half, whole] = await inTurns(3, ...checks);
    const [small, large] = pages.map((count) => `${2 * (count + 1)}K`);
    figure(`st6 check of ${large}`, whole, 'ms');
    figure(`st6 check of ${large} / of ${small}`, whole / half, 'x', { most: 3 });
  }
}

void main();
