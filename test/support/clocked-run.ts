import fc from 'fast-check';
import { expect } from 'vitest';
import { findPin } from '../../core/devices/signals';
import { boot, stateOf, withVectors } from './programs';

const LAST_CYCLE = 3000;
const LAST_CLOCK = LAST_CYCLE * 13;
/** 2048 clocks, in whole cycles. */
const START_UP_CYCLES = 158;

export const byte = fc.integer({ min: 0, max: 255 });
export const often = (arbitrary, weight) => ({ arbitrary, weight });
export const write = (name, value) => fc.record({ write: fc.constant(name), value });
export const read = (...names) => fc.record({ read: fc.constantFrom(...names) });
export const sleep = fc.record({ sleep: fc.constantFrom('wait', 'wait', 'stop') });
export const idle = fc.record({
  idle: fc.constantFrom(['nop', 2], ['jrr 0,v,$+3', 5], ['ldi x,9 / dec x / jrnz $-1', 58]),
});

function sourceOf(operations) {
  let reads = 0;
  const code = operations.map(({ write: name, value, read, idle, sleep }) =>
    name ? `ldi ${name},${value}` : read ? `ld a,${read} / ld ${0x84 + reads++},a` : (idle?.[0] ?? sleep),
  );
  // The chip stays in the mode of reset, so a request ends WAIT without entering a handler.
  return withVectors(['ldi dra,1', 'ldi ora,1', 'ldi ior,10h', 'clr a', ...code, 'jp $'].join(' / '));
}

function runModel(model, operations, inputs) {
  const reads = [];
  const inputsAt = new Map();
  for (const input of inputs) inputsAt.set(input.clock, [...(inputsAt.get(input.clock) ?? []), input]);
  const isOver = () => model.resetAt !== undefined || model.clock >= LAST_CLOCK;
  const pass = (cycles) => {
    for (let clock = 0; clock < cycles * 13; clock++) {
      for (const { pin, level, volts } of inputsAt.get(model.clock) ?? []) model.drive(pin, volts ?? level);
      model.tick();
    }
  };
  let wakes = 0;
  pass(20);
  for (const { write: name, value, read, idle, sleep } of operations) {
    if (isOver()) break;
    pass(idle?.[1] ?? (sleep ? 2 : 4));
    if (name) model.write(name, value);
    else if (read) {
      const result = model.read(read);
      pass(4);
      if (!isOver()) reads.push(result);
    } else if (sleep) {
      model.stopped = sleep === 'stop' && !model.watchdog?.active;
      while (!model.requests && !isOver()) pass(1);
      if (isOver()) break;
      if (model.stopped) pass(START_UP_CYCLES);
      model.stopped = false;
      wakes++;
    }
  }
  while (!isOver()) pass(1);
  return { reads, wakes, end: Math.min(model.resetAt ?? Infinity, LAST_CLOCK) };
}

/** Runs random programs and inputs on the emulator and on a model, and counts what happened in them. */
export function compareWithModel({ device, hertz = 1e6, newModel, operations, inputs, outputPins, numRuns }) {
  const seen = { resets: 0, edges: 0, reads: 0, wakes: 0 };
  const check = (operations, inputs) => {
    const model = newModel();
    const { reads, wakes, end } = runModel(model, operations, inputs);
    const stimulus = inputs.map(({ clock, ...change }) => ({ at: `${(clock * 1e6) / hertz}us`, ...change }));
    const [chip, stepped] = [0, 1].map(() => boot(sourceOf(operations), { device, clock: hertz, stimulus }));
    // Decoded ahead, because an instruction's first run is a single step, and these run only once.
    for (let pc = 0x880; pc < 0xa00; pc++) chip.machine.rom.view(0).at(pc);
    let resetClock;
    chip.machine.observer.noticed = ({ kind }) => {
      if (kind !== 'watchdog-reset') return;
      resetClock = chip.cpu.cycles * 13;
      chip.machine.requestStop();
    };
    chip.machine.run({ cycles: LAST_CYCLE });
    // Single steps ask the peripherals, where a free run reads their cells.
    stepped.machine.trapEverywhere = true;
    stepped.machine.run({ cycles: chip.cpu.cycles });
    expect(stateOf(stepped.machine)).toBe(stateOf(chip.machine));

    expect(reads.map((_, index) => chip.peek(0x84 + index))).toEqual(reads);
    for (const pin of outputPins) {
      const number = findPin(chip.machine.program.device, pin).number;
      const actual = chip.changes
        .filter(({ signal, time }) => signal === number && time < end)
        .map(({ time, level }) => `${time} ${pin} ${level}`);
      expect(actual).toEqual(model.outputs.filter((change) => change.includes(pin) && parseInt(change) < end));
      seen.edges += actual.length;
    }
    // A reset waits for the end of the instruction, which is five cycles at most.
    if (end < LAST_CLOCK) expect(resetClock - end >= 0 && resetClock - end < 65).toBe(true);
    else expect(resetClock ?? Infinity).toBeGreaterThanOrEqual(end);
    seen.resets += Number(!!resetClock);
    seen.reads += reads.length;
    seen.wakes += wakes;
  };
  fc.assert(fc.property(operations, inputs, check), { numRuns });
  return seen;
}
