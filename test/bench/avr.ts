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
import { timed } from './measure';

const INSTRUCTIONS = 5e6;
const AVR_SLEEP = 0x9588;

/** A contender that runs the source in avr8js, and gives millions of instructions a second. */
export function avr(source) {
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
