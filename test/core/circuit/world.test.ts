import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { History } from '../../../core/emulator/history';
import { benchTop } from '../../support/bench-top';
import { boot, stateOf, withVectors } from '../../support/programs';

const [PA0, PB0] = [0, 8];
const edgesOf = ({ changes }, pin, wanted = undefined) =>
  changes.filter(({ signal, level }) => signal === pin && (wanted ?? level) === level).map(({ time }) => time / 8e6);
const close = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const voltsOf = ({ machine }) => machine.pins.voltsAt(PB0);

describe('a ramp', () => {
  const pot = { id: 'pot', type: 'potentiometer', pin: 'PB0', volts: 1 };

  it.each([
    [[pot], [{ at: '1s', part: 'pot', volts: 4, over: '2s' }]],
    [
      [],
      [
        { at: '0s', pin: 'PB0', volts: 1 },
        { at: '1s', pin: 'PB0', volts: 4, over: '2s' },
      ],
    ],
  ])('of volts is straight, and has its edge at 2.5 V (%#)', (parts, stimulus) => {
    const top = benchTop(parts, stimulus);
    expect([1, 0.5, 1, 0.5, 1].map((seconds) => voltsOf(top.runFor(seconds)))).toEqual(close([1, 1.75, 3.25, 4, 4], 4));
    expect(edgesOf(top, PB0)).toEqual(close([2], 6));
    expect(top.machine.work).toBeLessThan(500);
  });

  it('gives way to the next entry, which starts from where it has got to', () => {
    const ramps = [
      { at: '0s', pin: 'PB0', volts: 0, over: '5s' },
      { at: '1s', pin: 'PB0', volts: 5, over: '1s' },
      { at: '1.5s', pin: 'PB0', volts: 1 },
    ];
    const top = benchTop([], ramps);
    expect([1.25, 10].map((seconds) => voltsOf(top.runFor(seconds)))).toEqual(close([4.25, 1], 4));
    expect(edgesOf(top, PB0)).toEqual(close([1.5], 6));
  });

  it('of a frequency has the edges of a linear sweep', () => {
    const sweep = (frequency, to) =>
      benchTop(
        [{ id: 'p', type: 'pulses', pin: 'PA0', frequency }],
        [{ at: '1s', part: 'p', frequency: to, over: '2s' }],
      ).runFor(4.001);
    // From rest, 25 t² periods have gone by after t seconds.
    const rises = edgesOf(sweep(0, 100), PA0, 1);
    expect([1, 25, 100, 200].map((count) => rises[count])).toEqual(close([1.2, 2, 3, 4], 5));
    const slowing = sweep(100, 0);
    expect([edgesOf(slowing, PA0, 1)[174], slowing.level('PA0')]).toEqual([expect.closeTo(2, 5), 0]);
  });
});

it('noise stays within its volts either way, fills them, and is the same in every run', () => {
  const samples = () => {
    const top = benchTop([{ id: 'pot', type: 'potentiometer', pin: 'PB0', volts: 2, noise: 0.1 }]);
    return Array.from({ length: 2000 }, () => voltsOf(top.runFor(0.001)));
  };
  const volts = samples();
  const mean = volts.reduce((sum, value) => sum + value) / volts.length;
  expect([Math.min(...volts), mean, Math.max(...volts)]).toEqual(close([1.9, 2, 2.1], 2));
  expect(volts.every((value) => Math.abs(value - 2) <= 0.1)).toBe(true);
  expect(samples()).toEqual(volts);
});

describe('a lag', () => {
  const lag = { id: 'x', type: 'lag', input: 'PA0', pin: 'PB0', time: '1s' };

  it('covers 63% of the way in its time constant, and has an edge at 2.5 V', () => {
    const top = benchTop([{ ...lag, volts: [0, 5] }]);
    expect(top.runFor(1).part('x').value).toBe(0);
    const up = 5 * (1 - Math.exp(-1));
    expect([top.set({ PA0: 1 }).runFor(1).part('x').value, voltsOf(top)]).toEqual(close([up, up], 3));
    expect(top.set({ PA0: 0 }).runFor(1).part('x').value).toBeCloseTo(up / Math.E, 3);
    expect(edgesOf(top, PB0)).toEqual(close([1 + Math.LN2, 2 + Math.log(up / 2.5)], 4));
    expect(top.machine.work).toBeLessThan(500);
  });

  it('may fall as it is driven, and moves to new ends without a jump', () => {
    const top = benchTop([{ ...lag, volts: [4, 1] }], [{ at: '20s', part: 'x', volts: [4, 3] }]).set({ PA0: 1 });
    expect([20, 1].map((seconds) => top.runFor(seconds).part('x').value)).toEqual(close([1, 3 - 2 / Math.E], 3));
  });

  it('averages PWM', () => {
    const pwm = { id: 'p', type: 'pulses', pin: 'PA0', frequency: '2kHz', duty: 0.3 };
    const top = benchTop([pwm, { ...lag, time: '100ms', volts: [0, 5] }]);
    expect(top.runFor(1).part('x').value).toBeCloseTo(1.5, 1);
  });

  it('gives as many pulses as the integral of its frequency, and comes to rest', () => {
    const top = benchTop([{ ...lag, frequency: [0, '1kHz'] }]);
    expect(edgesOf(top.set({ PA0: 1 }).runFor(1), PB0, 1)).toHaveLength(Math.round(1000 / Math.E));
    // What it lagged behind while it sped up, it makes good while it coasts.
    expect(edgesOf(top.set({ PA0: 0 }).runFor(60), PB0, 1)).toHaveLength(1000);
    expect([top.part('x').value, top.machine.isIdle]).toEqual([0, true]);
  });
});

describe('a triac', () => {
  const triac = { id: 't', type: 'triac', gate: 'PA0', zeroCross: 'PB0' };
  const firing = (ms) => [
    { at: '0s', pin: 'PA0', level: 0 },
    ...Array.from({ length: 10 }, (_, half) => [
      { at: `${10 * half + ms}ms`, pin: 'PA0', level: 1 },
      { at: `${10 * half + ms + 0.1}ms`, pin: 'PA0', level: 0 },
    ]).flat(),
  ];

  // The power of phase control is 1 - α/π + sin(2α)/2π.
  it.each([
    [2.5, 0.9092],
    [5, 0.5],
    [7.5, 0.0908],
  ])('fired after %d ms conducts to the next zero, and gives %d of the power', (ms, power) => {
    const on = { at: '20ms', for: '60ms', measure: 't.On', count: 6, width: `${10 - ms}ms` };
    const top = benchTop([triac], [...firing(ms), on]);
    expect([0.083, 0.004].map((seconds) => top.runFor(seconds).part('t').power)).toEqual(close([power, power], 3));
    expect([top.runFor(0.04).part('t').power, top.verdicts]).toEqual([0, ['holds']]);
  });

  it('is high in the positive half, conducts on with a gate that stays high, and is not fired by a pull-up', () => {
    const top = benchTop([{ ...triac, frequency: 60 }]);
    expect([top.level('PB0'), top.runFor(0.03).part('t').power]).toEqual([1, 0]);
    expect(edgesOf(top, PB0)).toEqual(close([1 / 120, 2 / 120, 3 / 120], 6));
    expect(top.set({ PA0: 1 }).runFor(0.03).part('t').power).toBe(1);
  });
});

it('a keypad bounces, and has keys with names', () => {
  const keypad = { id: 'k', type: 'keypad', rows: ['PA0'], columns: ['PB0', 'PB1'], keys: [['OK', '']], bounce: '2ms' };
  const top = benchTop([keypad], [{ at: '1ms', part: 'k', press: 'OK', for: '10ms' }]).set({ PA0: 0 });
  const edges = edgesOf(top.runFor(1), PB0);
  expect([edges.length, edges[0], edges[8], edges[17], top.level('PB0')]).toEqual([18, 0.001, 0.003, 0.013, 1]);
});

it('going back finds the world as a plain run does', () => {
  const parts = [
    { id: 't', type: 'triac', gate: 'PA0', zeroCross: 'PB0' },
    { id: 'm', type: 'lag', input: 't.On', pin: 'PB1', time: '20ms', frequency: [0, 3000] },
    { id: 'c', type: 'lag', input: 'PB1', pin: 'PB2', time: '1ms', volts: [0, 5] },
    { id: 'p', type: 'pulses', pin: 'PA0', frequency: 70, duty: 0.1 },
    { id: 'pot', type: 'potentiometer', pin: 'PB3', volts: 1, noise: 0.1 },
  ];
  const stimulus = [
    { at: '5ms', part: 'p', frequency: 400, over: '50ms' },
    { at: '10ms', part: 'pot', volts: 4, over: '30ms' },
    { at: '15ms', pin: 'PB4', volts: 0, over: '40ms' },
    { at: '30ms', part: 'm', frequency: [100, 900] },
    { at: '40ms', power: false, for: '10ms' },
    { at: '1ms', for: '70ms', measure: 'PB1', count: '0..999' },
    { at: '1ms', always: 'v < 255 || pins.PB4' },
  ];
  const start = () => boot(withVectors('reti\nl inc v / jp l'), { parts, stimulus });
  const [plain, travelling] = [start(), start()];
  const powerOn = plain.machine.snapshot();
  const history = new History(travelling.machine, { spacing: 1000, checkpoints: 1000, instructions: 1e9 });
  const volts = ({ machine }) => [2, 3, 4].map((bit) => machine.pins.voltsAt(PB0 + bit));
  fc.assert(
    fc.property(fc.noBias(fc.integer({ min: 1, max: 50_000 })), (cycles) => {
      if (cycles < travelling.cpu.cycles) history.goTo(cycles);
      while (travelling.cpu.cycles < cycles) history.forward({ cycles });
      plain.machine.restore(powerOn);
      plain.machine.run({ cycles });
      expect(stateOf(travelling.machine)).toBe(stateOf(plain.machine));
      expect([travelling.board.reports(), volts(travelling)]).toEqual([plain.board.reports(), volts(plain)]);
    }),
  );
});
