import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sensitivityOf } from '../../../core/emulator/sensitivity';
import { PLOT_CAPACITY, ValueTrace } from '../../../core/emulator/value-trace';
import { compileExpression, scopeOf } from '../../../core/expressions/expressions';
import { boot, ROOT, stateOf, withVectors } from '../../support/programs';

const example = (name) => readFileSync(`${ROOT}/examples/${name}`);
const motor = () =>
  boot(example('motor.asm'), {
    parts: JSON.parse(example('motor.circuit.json').toString()).parts,
    stimulus: [
      { at: '0s', part: 'run', press: true },
      { at: '190ms', power: false, for: '3ms' },
    ],
  });
const banked = () =>
  boot(
    withVectors(
      `reti\nl ldi drbr,10h / inc 5 / ldi x,5 / inc (x) / ldi drwr,34 / ldi drbr,1 / ldi eectl,5 / ld a,v / ld 5,a / inc v
      ldi eectl,0dh / ldi drwr,63\nb jrs 1,eectl,b / jp l`,
    ),
    { device: '6265' },
  );

function readerOf({ machine }, text) {
  const expression = compileExpression(text, scopeOf(machine.program));
  const read = () => {
    try {
      return expression.read(machine);
    } catch {
      return 'none';
    }
  };
  return { read, places: expression.inputs.map(({ place }) => place) };
}

const OF_MOTOR = ['flags', 'prod_l', 'a', 'x', '[x]', 'dra', 'adcr', 'ior', 'tcr', 'pins.PA2', 'pins.PA0', 'flags.c'];

it.each([...OF_MOTOR.map((text) => [text, motor]), ...['[5]', '[7eh]', 'eectl', 'drbr'].map((text) => [text, banked])])(
  'a monitor of %s sees every change that single steps show, and changes nothing',
  (text, start) => {
    const CYCLES = 130_000;
    const [stepped, monitored, plain] = [start(), start(), start()];
    const changesOf = (chip) => {
      const { read, places } = readerOf(chip, text);
      const changes = [];
      let last = read();
      const note = () => {
        if (read() !== last) changes.push(`${chip.cpu.cycles}: ${(last = read())}`);
      };
      return { changes, note, places };
    };
    const [wanted, seen] = [changesOf(stepped), changesOf(monitored)];
    // This one looks at each boundary, whatever the expression reads.
    stepped.machine.monitors.add({ sensitivity: { eachCycle: true }, check: wanted.note });
    while (stepped.cpu.cycles < CYCLES) stepped.step();
    monitored.machine.monitors.add({ sensitivity: sensitivityOf(monitored.machine, seen.places), check: seen.note });
    for (const { machine } of [monitored, plain]) machine.run({ cycles: CYCLES });
    expect(wanted.changes.length).toBeGreaterThan(1);
    expect(seen.changes).toEqual(wanted.changes);
    expect(stateOf(monitored.machine)).toBe(stateOf(plain.machine));
  },
);

it('an expectation does not see an instruction that is under way', () => {
  // JP and LDI take 6.5 µs each.
  const source = `n .def 84h\n${withVectors('ldi n,1 / ldi n,2 / ldi n,3\nl jp l')}`;
  const stimulus = ['13.5us', '19us', '19.5us'].map((at) => ({ at, expect: 'n == 1' }));
  expect(boot(source, { stimulus }).runFor(0.001).verdicts).toEqual(['holds', 'holds', expect.stringContaining('02h')]);
});

it('a plot stays within its capacity, and never loses a peak', () => {
  fc.assert(
    fc.property(fc.nat(5 * PLOT_CAPACITY - 1), (peakAt) => {
      const trace = new ValueTrace();
      let longest = 0;
      for (let time = 0; time < 5 * PLOT_CAPACITY; time++) {
        trace.record(time, time === peakAt ? 99 : time % 7);
        longest = Math.max(longest, trace.length);
      }
      const points = trace.between(0, 5 * PLOT_CAPACITY, 100);
      expect(longest).toBeLessThan(PLOT_CAPACITY);
      expect(points.length / 3).toBeLessThanOrEqual(102);
      const peak = points.findIndex((value, index) => index % 3 === 2 && value === 99);
      expect(Math.abs(points[peak - 2] - peakAt)).toBeLessThan(PLOT_CAPACITY / 16);
      expect(points[0]).toBe(0);
    }),
    { numRuns: 10 },
  );
});
