import { avrInstruction, AVRTimer, CPU, timer0Config } from 'avr8js';
import { assemble as assembleAvr } from 'avr8js/dist/cjs/utils/assembler';
import { Machine } from '../../core/emulator/machine';
import { programFromAssembly } from '../../core/program/program';
import { assembleFile } from '../../platform/load-program';
import { figure, heapInUse, inTurns, timed } from './measure';
import { AVR_LOOP, ST6_LOOP, THERMO, workFile } from './workloads';

const INSTRUCTIONS = 30e6;
const programOf = (file) => programFromAssembly(assembleFile(file, {}));

function avr() {
  const { bytes, errors } = assembleAvr(AVR_LOOP);
  if (errors.length > 0) throw new Error(errors.join('\n'));
  const flash = new Uint16Array(0x4000);
  flash.set(new Uint16Array(bytes.buffer));
  const cpu = new CPU(flash);
  new AVRTimer(cpu, timer0Config);
  const run = () => {
    for (let done = 0; done < INSTRUCTIONS; done++) {
      avrInstruction(cpu);
      cpu.tick();
    }
  };
  return async () => INSTRUCTIONS / 1e3 / (await timed(run));
}

function st6() {
  const machine = new Machine(programOf(workFile('loop.asm', ST6_LOOP)));
  return async () => {
    const before = machine.cpu.instructions;
    const ms = await timed(() => machine.run({ cycles: machine.cpu.cycles + 3.3 * INSTRUCTIONS }));
    return (machine.cpu.instructions - before) / 1e3 / ms;
  };
}

async function main() {
  const [ours, theirs] = await inTurns(9, st6(), avr());
  figure('st6', ours, 'M/s');
  figure('avr8js', theirs, 'M/s');
  figure('st6 / avr8js', ours / theirs, 'x', { least: 2.5 });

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
