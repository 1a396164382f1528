import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findPin } from '../../../core/devices/signals';
import { ClockedModel } from '../../support/clocked-model';
import { boot, stateOf, withVectors } from '../../support/programs';
import { busyChip } from '../../support/random-programs';

const LAST_CYCLE = 3000;
const byte = fc.integer({ min: 0, max: 255 });
const write = (name, value) => fc.record({ write: fc.constant(name), value });
const often = (arbitrary, weight) => ({ arbitrary, weight });

// Values lean towards short periods, so that much happens in a short run.
const operation = fc.oneof(
  often(
    write(
      'tscr',
      byte.map((value) => (value & 0x04 ? value & 0x79 : value) | (value & 3 ? 8 : 0)),
    ),
    3,
  ),
  often(write('tcr', fc.oneof(fc.nat(20), byte)), 2),
  often(
    write(
      'armc',
      byte.map((value) => value | (value & 3 ? 0 : 0x40)),
    ),
    3,
  ),
  often(
    write(
      'arsc1',
      byte.map((value) => (value & 0x10 ? value & 0x2f : value)),
    ),
    2,
  ),
  often(
    fc
      .constantFrom('pscr', 'arsc0', 'arrc', 'arcp', 'arlr')
      .chain((name) => write(name, fc.oneof(byte, fc.integer({ min: 240, max: 255 })))),
    5,
  ),
  often(write('adcr', fc.constantFrom(0x30, 0xb0, 0x90, 0x10, 0x20, 0)), 2),
  often(write('wdgr', fc.constantFrom(0xfe, 0xff, 0x42, 0x83, 0x02, 0xfc)), 1),
  often(fc.record({ read: fc.constantFrom(...Object.keys(new ClockedModel().registers)) }), 10),
  often(fc.record({ idle: fc.constantFrom(['nop', 2], ['jrr 0,v,$+3', 5], ['ldi x,9 / dec x / jrnz $-1', 58]) }), 8),
  often(fc.constant({ wait: true }), 1),
);
const input = fc.record({
  clock: fc.integer({ min: 1, max: 6000 }),
  pin: fc.constantFrom('PC1', 'PB6', 'PA0'),
  level: fc.nat(1),
  volts: fc.nat(500).map((value) => value / 100),
});

function sourceOf(operations) {
  let reads = 0;
  const code = operations.map(({ write: name, value, read, idle }) =>
    name ? `ldi ${name},${value}` : read ? `ld a,${read} / ld ${0x84 + reads++},a` : (idle?.[0] ?? 'wait'),
  );
  // The chip stays in the mode of reset, so a request ends WAIT without entering a handler.
  return withVectors(['ldi dra,1', 'ldi ora,1', 'ldi ior,10h', ...code, 'jp $'].join(' / '));
}

function runModel(operations, inputs) {
  const model = new ClockedModel();
  const reads = [];
  const isOver = () => model.resetAt !== undefined || model.clock >= LAST_CYCLE * 13;
  const pass = (cycles) => {
    for (let clock = 0; clock < cycles * 13; clock++) {
      for (const { pin, level, volts } of inputs.filter((candidate) => candidate.clock === model.clock))
        model.drive(pin, pin === 'PA0' ? volts : level);
      model.tick();
    }
  };
  pass(16);
  for (const { write: name, value, read, idle } of operations) {
    if (isOver()) break;
    pass(idle?.[1] ?? (name || read ? 4 : 2));
    if (name) model.write(name, value);
    else if (read) {
      const result = model.registers[read];
      pass(4);
      if (!isOver()) reads.push(result);
    } else if (!idle) while (!model.requests && !isOver()) pass(1);
  }
  while (!isOver()) pass(1);
  const end = Math.min(model.resetAt ?? Infinity, LAST_CYCLE * 13);
  return { model, reads, end };
}

it('the event-driven peripherals agree with a clock-by-clock model', () => {
  const seen = { resets: 0, edges: 0, reads: 0 };
  const check = (operations, inputs) => {
    const { model, reads, end } = runModel(operations, inputs);
    const stimulus = inputs.map(({ clock, pin, level, volts }) => ({
      at: `${clock}us`,
      pin,
      ...(pin === 'PA0' ? { volts } : { level }),
    }));
    const chip = boot(sourceOf(operations), { device: '6265', clock: 1e6, stimulus });
    let resetClock;
    chip.machine.observer.noticed = ({ kind }) => {
      if (kind !== 'watchdog-reset') return;
      resetClock = chip.cpu.cycles * 13;
      chip.machine.requestStop();
    };
    chip.machine.run({ cycles: LAST_CYCLE });

    expect(reads.map((_, index) => chip.peek(0x84 + index))).toEqual(reads);
    for (const pin of ['PC1', 'PB7']) {
      const number = findPin(chip.machine.program.device, pin).number;
      const actual = chip.changes
        .filter(({ signal, time }) => signal === number && time < end)
        .map(({ time, level }) => `${time} ${pin} ${level}`);
      expect(actual).toEqual(model.outputs.filter((change) => change.includes(pin) && parseInt(change) < end));
    }
    // A reset waits for the end of the instruction, which is five cycles at most.
    if (end < LAST_CYCLE * 13) expect(resetClock - end >= 0 && resetClock - end < 65).toBe(true);
    else expect(resetClock ?? Infinity).toBeGreaterThanOrEqual(end);
    Object.assign(seen, {
      resets: seen.resets + Number(!!resetClock),
      edges: seen.edges + model.outputs.length,
      reads: seen.reads + reads.length,
    });
  };
  fc.assert(
    fc.property(
      fc.array(operation, { maxLength: 50, size: 'max' }),
      fc.array(input, { maxLength: 25, size: 'max' }),
      check,
    ),
    { numRuns: 400 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});

it('a run is the same however it is sliced, and whatever watches it', () => {
  const slices = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(busyChip, slices, ({ source, stimulus }, sizes) => {
      const [whole, sliced, watched] = [0, 1, 2].map(() => boot(source, { stimulus }));
      whole.machine.run({ cycles: 6000 });
      for (let turn = 0; sliced.cpu.cycles < 6000; turn++)
        sliced.machine.run({ cycles: Math.min(6000, sliced.cpu.cycles + sizes[turn % sizes.length]) });
      watched.machine.trapEverywhere = true;
      watched.machine.watch(new Set([0xff, 0x84, 0x05]));
      while (watched.machine.run({ cycles: 6000, work: sizes[0] }) === 'work');
      for (const other of [sliced, watched]) {
        expect(stateOf(other.machine)).toEqual(stateOf(whole.machine));
        expect([other.changes, other.notices.map(({ message }) => message)]).toEqual([
          whole.changes,
          whole.notices.map(({ message }) => message),
        ]);
      }
    }),
    { numRuns: 100 },
  );
});
