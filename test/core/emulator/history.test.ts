import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { History } from '../../../core/emulator/history';
import { BUSY, FORGOTTEN, SignalTrace, TRACE_CAPACITY } from '../../../core/emulator/signal-trace';
import { boot, fixture, stateOf } from '../../support/programs';
import { busyChip } from '../../support/random-programs';

const SMALL = { spacing: 300, checkpoints: 10_000, instructions: 0 };
const finish = (search) => {
  for (let step = search.next(); ; step = search.next()) if (step.done) return step.value;
};

describe('history', () => {
  it('n steps forward and n back restore the identical machine, through interrupts, sleep and resets', () => {
    const seen = { interrupts: 0, resets: 0, sleeps: 0 };
    const check = ({ source, stimulus }, steps, editAt) => {
      const { machine } = boot(source, { stimulus });
      const history = new History(machine, SMALL);
      machine.trapEverywhere = true;
      machine.observer = { arrived: () => machine.requestStop(), interrupted: () => seen.interrupts++ };
      const forward = () => {
        const [before, limit] = [machine.cpu.cycles, { cycles: 50_000 }];
        let end = history.forward(limit);
        while (end === 'work') end = history.forward(limit);
        seen.sleeps += Number(machine.cpu.cycles - before > 7);
        return end === 'stopped';
      };
      const states = [];
      do {
        if (states.length === editAt) history.edit(() => machine.pins.drive(8, 0));
        states.push(stateOf(machine));
      } while (forward() && states.length < steps);
      seen.resets += machine.cpu.resets;

      for (const expected of states.toReversed()) {
        finish(history.stepBack());
        expect(stateOf(machine)).toEqual(expected);
      }
      for (const expected of states.slice(1)) expect([forward(), stateOf(machine)]).toEqual([true, expected]);
    };
    fc.assert(fc.property(busyChip, fc.integer({ min: 50, max: 250 }), fc.nat(60), check), { numRuns: 40 });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(3);
  });

  it('drops the old future at an edit', () => {
    const { machine, peek } = boot('\tclr v\nl inc v / jp l');
    const history = new History(machine, SMALL);
    const runTo = (cycles) => {
      while (history.forward({ cycles }) === 'work');
    };
    runTo(4 + 8 * 50);
    history.edit(() => machine.data.poke(0x82, 200));
    history.goTo(4 + 8 * 10);
    history.edit(() => machine.data.poke(0x82, 100));
    runTo(4 + 8 * 60);
    expect(peek('v')).toBe(150);
  });

  it.each([
    [0, true],
    [1e9, false],
  ])('with a floor of %d instructions, forgets the start: %s', (instructions, forgets) => {
    const { machine } = boot(fixture('THERMO.ASM'));
    const history = new History(machine, { spacing: 2000, checkpoints: 16, instructions });
    while (history.forward({ cycles: 200_000 }) === 'work');
    expect(finish(history.searchBack(() => ({})))).toBeUndefined();
    expect([machine.cpu.cycles, history.start > 0]).toEqual([history.start, forgets]);
  });
});

describe('a signal trace', () => {
  const square = (changes, high, low) => {
    const trace = new SignalTrace();
    for (let index = 0, time = 0; index < changes; time += index++ % 2 ? low : high)
      trace.record(time, 1 - (index % 2));
    return trace;
  };

  it('gives exact edges, and duty over whole periods', () => {
    expect(square(6, 10, 30).waveform(5, 45, 100)).toEqual([5, 1, 10, 0, 40, 1]);
    expect([square(101, 10, 30).duty(2005, 500), square(101, 10, 30).duty(9000, 500)]).toEqual([0.25, undefined]);
  });

  it('stays bounded, and says what it forgot', () => {
    const points = square(3 * TRACE_CAPACITY, 1, 1).waveform(0, 3 * TRACE_CAPACITY, 500);
    expect(points.slice(0, 4)).toEqual([0, FORGOTTEN, 2 * TRACE_CAPACITY, BUSY]);
    expect(points.length).toBeLessThan(10);
  });
});
