import { Machine } from '../../core/emulator/machine';
import { programFromAssembly } from '../../core/program/program';
import { assembleFile } from '../../platform/load-program';
import { avr } from './avr';
import { PROGRAMS } from './firmware';
import { figure, heapInUse, inTurns, timed } from './measure';
import { ST6_LOOP, THERMO, workFile } from './workloads';

const INSTRUCTIONS = 5e6;
const programOf = (file) => programFromAssembly(assembleFile(file, {}));

/** Gives millions of instructions a second. */
function st6(source) {
  const machine = new Machine(programOf(workFile('loop.asm', source)));
  machine.observer = {
    noticed({ describe }) {
      throw new Error(describe());
    },
  };
  return async () => {
    const before = machine.cpu.instructions;
    const ms = await timed(() => machine.run({ time: 1e15, work: 4 * INSTRUCTIONS }));
    return (machine.cpu.instructions - before) / 1e3 / ms;
  };
}

async function main() {
  // All take turns, so that neither emulator is compiled for one program alone.
  const speeds = await inTurns(9, ...PROGRAMS.flatMap((program) => [st6(program.st6), avr(program.avr)]));
  for (const [index, { name, least }] of PROGRAMS.entries()) {
    const [ours, theirs] = speeds.slice(2 * index);
    figure(`${name}: ${ours.toFixed(0)} M/s / avr8js at ${theirs.toFixed(1)}`, ours / theirs, 'x', { least });
  }

  const sleeper = programOf(
    workFile('sleep.asm', ST6_LOOP.replace('7bh', '3bh').replace('outer\tldi x,100', 'outer\twait')),
  );
  const sleep = (seconds) => {
    const machine = new Machine(sleeper);
    machine.run({ time: 3600 * 8e6 });
    return () =>
      timed(() => {
        for (let turn = 0; turn < 20_000; turn++) machine.run({ time: machine.timebase.time + seconds * 8e6 });
      });
  };
  const [hour, second] = await inTurns(9, sleep(3600), sleep(1));
  figure('an hour in WAIT / a second in WAIT (equal, within noise)', hour / second, 'x', { most: 1.25 });

  const thermo = new Machine(programOf(THERMO), { watchdog: 'hardware' });
  thermo.run({ time: 60 * 8e6 });
  const short = heapInUse();
  figure('THERMO.ASM, multiple of real time', 540e3 / (await timed(() => thermo.run({ time: 600 * 8e6 }))), 'x');
  figure('THERMO.ASM, memory after 600 s / after 60 s', heapInUse() / short, 'x', { most: 1.1 });
}

void main();
