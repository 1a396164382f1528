import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Profile } from '../../../core/emulator/profile';
import { ClockedModel } from '../../support/clocked-model';
import { byte, compareWithModel, idle, often, read, sleep, write } from '../../support/clocked-run';
import { Oscillator32kModel, St6228Model, St6265SpiModel } from '../../support/clocked-serial';
import { boot, stateOf } from '../../support/programs';
import { busyChip } from '../../support/random-programs';

const upTo = (maxLength, arbitrary) => fc.array(arbitrary, { maxLength, size: 'max' });
const pick = (...choices) => fc.constantFrom(...choices);
const moment = fc.integer({ min: 1, max: 6000 });
const levelOn = (...pins) => fc.record({ clock: moment, pin: pick(...pins), level: fc.nat(1) });
/** Many edges in a row, as a clock or a serial line has them. */
const train = (pin, gap) =>
  fc
    .tuple(moment, upTo(24, gap))
    .map(([clock, gaps]) => gaps.map((next, index) => ({ clock: (clock += next), pin, level: index % 2 })));
const together = (...lists) => fc.tuple(...lists).map((all) => all.flat());

// Values lean towards short periods, so that much happens in a short run.
const timerOperation = fc.oneof(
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
  often(read(...Object.keys(new ClockedModel().registers)), 10),
  often(idle, 8),
  often(sleep, 1),
);

const st6228Operation = fc.oneof(
  often(
    write(
      'uartcr',
      fc.tuple(byte, pick(6, 6, 5, 4)).map(([value, rate]) => (value & 0xf1) | (rate << 1)),
    ),
    3,
  ),
  often(write('uartdr', byte), 1),
  often(
    pick('sdsr', 'sdsr', 'sidr').chain((name) => write(name, byte)),
    2,
  ),
  often(
    pick('drd', 'ddrd', 'ord').chain((name) => write(name, fc.oneof(byte, pick(0x28, 0x2a, 0x20)))),
    3,
  ),
  often(write('ipr', pick(0, 8, 8, 1, 2, 4, 9, 16)), 1),
  often(write('ior', pick(0x10, 0x30, 0x50)), 1),
  often(read('uartdr', 'uartcr', 'sdsr', 'ipr', 'drd'), 10),
  often(idle, 14),
  often(sleep, 2),
);

const spiOperation = fc.oneof(
  often(
    write(
      'spidiv',
      fc.oneof(
        byte,
        byte.map((value) => value & 0xf9),
        pick(0x40, 0x41),
      ),
    ),
    3,
  ),
  often(
    write(
      'spimod',
      fc.oneof(
        byte,
        byte.map((value) => value | 0xc8),
      ),
    ),
    4,
  ),
  often(
    pick('spidsr', 'spidsr', 'miscr').chain((name) => write(name, byte)),
    3,
  ),
  often(
    pick('drc', 'ddrc', 'orc').chain((name) => write(name, name === 'orc' ? pick(0) : byte)),
    1,
  ),
  often(read('spidsr', 'spidiv', 'spimod', 'miscr', 'drc'), 10),
  often(idle, 8),
  often(sleep, 2),
);

describe('the event-driven peripherals agree with a clock-by-clock model', () => {
  it('of the timer, the AR timer, the ADC and the watchdog', () => {
    const volts = fc.record({ clock: moment, pin: pick('PA0'), volts: fc.nat(500).map((value) => value / 100) });
    const seen = compareWithModel({
      device: '6265',
      newModel: () => new ClockedModel(),
      operations: upTo(50, timerOperation),
      inputs: upTo(25, fc.oneof(levelOn('PC1'), levelOn('PB6'), volts)),
      outputPins: ['PC1', 'PB7'],
      numRuns: 400,
    });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
  });

  it('of the UART, the SPI and IPR of an ST6228', () => {
    const { edges, reads, wakes } = compareWithModel({
      device: '6228',
      newModel: () => new St6228Model(),
      operations: together(pick([{ write: 'uartcr', value: 0x0c }]), upTo(50, st6228Operation)),
      inputs: together(
        train('PD4', fc.oneof(fc.nat(700), pick(26, 52, 208, 416))),
        train('PD1', fc.nat(150)),
        upTo(20, levelOn('PD2', 'PD6')),
      ),
      outputPins: ['PD1', 'PD3', 'PD5'],
      numRuns: 400,
    });
    expect(Math.min(edges, reads, wakes)).toBeGreaterThan(100);
  });

  it('of the SPI of an ST6265', () => {
    const { edges, reads, wakes } = compareWithModel({
      device: '6265',
      newModel: () => new St6265SpiModel(),
      operations: together(pick([{ write: 'spidiv', value: 0x41 }], []), upTo(50, spiOperation)),
      inputs: together(train('PC4', fc.nat(150)), train('PC2', fc.nat(300))),
      outputPins: ['PC3', 'PC4'],
      numRuns: 400,
    });
    expect(Math.min(edges, reads, wakes)).toBeGreaterThan(30);
  });

  it('of the 32 kHz oscillator', () => {
    const hertz = 2000;
    const control = write('ocr32', pick(0xa0, 0xa0, 0xe0, 0x20, 0x60, 0x80, 0));
    const { reads, wakes } = compareWithModel({
      device: '6240',
      hertz,
      newModel: () => new Oscillator32kModel(hertz),
      operations: upTo(50, fc.oneof(often(control, 3), often(read('ocr32'), 5), often(idle, 8), often(sleep, 1))),
      inputs: pick([]),
      outputPins: [],
      numRuns: 150,
    });
    expect(Math.min(reads, wakes)).toBeGreaterThan(30);
  });
});

it('a profile counts what an observer of each instruction sees', () => {
  fc.assert(
    fc.property(busyChip, ({ source, stimulus }) => {
      const [profiled, observed] = [0, 1].map(() => boot(source, { stimulus }).machine);
      const profile = (profiled.profile = new Profile());
      const runs = new Map();
      observed.trapEverywhere = true;
      observed.observer.executed = (address) => runs.set(address, (runs.get(address) ?? 0) + 1);
      for (const machine of [profiled, observed]) machine.run({ cycles: 6000 });
      expect(Array.from(profile.addresses, (address) => [address, profile.runs[address]])).toEqual([...runs]);
      expect(stateOf(profiled)).toEqual(stateOf(observed));
    }),
    { numRuns: 30 },
  );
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
