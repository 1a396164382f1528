import {
  adcConfig,
  AVRADC,
  avrInstruction,
  AVRIOPort,
  AVRTimer,
  CPU,
  portBConfig,
  portDConfig,
  timer0Config,
} from 'avr8js';
import { assemble as assembleAvr } from 'avr8js/dist/cjs/utils/assembler';
import { Machine } from '../../core/emulator/machine';
import { programFromAssembly } from '../../core/program/program';
import { assembleFile } from '../../platform/load-program';
import { PROGRAMS } from './firmware';
import { figure, heapInUse, inTurns, timed } from './measure';
import { ST6_LOOP, THERMO, workFile } from './workloads';

const INSTRUCTIONS = 5e6;
const AVR_SLEEP = 0x9588;
const programOf = (file) => programFromAssembly(assembleFile(file, {}));

/** Each contender gives millions of instructions a second. */
function avr(source) {
  const { bytes, errors } = assembleAvr(source);
  if (errors.length > 0) throw new Error(errors.join('\n'));
  const flash = new Uint16Array(0x4000);
  flash.set(new Uint16Array(bytes.buffer));
  const cpu = new CPU(flash);
  new AVRTimer(cpu, timer0Config);
  new AVRIOPort(cpu, portBConfig);
  new AVRIOPort(cpu, portDConfig);
  new AVRADC(cpu, adcConfig);
  const awake = () => {
    for (let done = 0; done < INSTRUCTIONS; done++) {
      avrInstruction(cpu);
      cpu.tick();
    }
  };
  // avr8js takes SLEEP for a NOP. Here it skips from event to event until an interrupt, as WAIT does.
  const sleepy = () => {
    for (let done = 0; done < INSTRUCTIONS / 5; done++) {
      const sleeps = flash[cpu.pc] === AVR_SLEEP;
      avrInstruction(cpu);
      const { pc } = cpu;
      cpu.tick();
      while (sleeps && cpu.pc === pc) {
        cpu.cycles = Math.max(cpu.cycles, cpu.nextClockEvent.cycles);
        cpu.tick();
      }
    }
  };
  if (!flash.includes(AVR_SLEEP)) return async () => INSTRUCTIONS / 1e3 / (await timed(awake));
  return async () => INSTRUCTIONS / 5 / 1e3 / (await timed(sleepy));
}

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
