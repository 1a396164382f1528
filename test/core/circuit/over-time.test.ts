import { describe, expect, it } from 'vitest';
import { History } from '../../../core/emulator/history';
import { benchTop } from '../../support/bench-top';
import { boot, fixture, withVectors } from '../../support/programs';

const verdictOf = (parts, stimulus, seconds = 1) => benchTop(parts, stimulus).runFor(seconds).verdicts.join('|');
const levels = (pin, ...changes) => changes.map(([at, level]) => ({ at, pin, level }));
/** High from 100 ms to 101 ms. */
const BLIP = levels('PA0', ['0s', 0], ['100ms', 1], ['101ms', 0]);

describe('within', () => {
  it.each([
    ['50ms', '100ms', /^holds$/],
    ['100.5ms', '1ms', /^holds$/],
    ['0s', '99ms', /^Expected pins.PA0 at some moment from 0 s to 99 ms, with pins.PA0 = 0$/],
    ['102ms', '100ms', /from 102 ms to 202 ms/],
    ['102ms', '2s', /^$/],
  ])('at %s for %s', (at, within, verdict) =>
    expect(verdictOf([], [...BLIP, { at, within, expect: 'pins.PA0' }])).toMatch(verdict),
  );

  it.each([
    ['at power-on', 'ldi n,5', '0s', 'n == 0', /with n = 05h/],
    ['after a power cut', 'ldi n,5', '5ms', 'n == 0', /with n = 05h/],
    ['through a pointer', 'ldi x,84h / ldi n,5', '0s', 'x == 84h && [x] == 0', /^Expected/],
    ['in a bank', 'ldi drbr,10h / ldi 5,5', '0s', '[5] == 0', /^Expected/],
    ['or a register without power', 'ldi ddra,1', '5ms', 'ddra == 0 && cycles < 12000', /^Expected/],
    ['to the end', 'nop', '0s', 'n == 0', /never written/],
    ['but is by a 0 that is written', 'ldi n,0', '0s', 'n == 0', /^holds$/],
    ['but is where that is not read', 'ldi v,1', '0s', 'v == 1 || n == 1', /^holds$/],
  ])('is not met by unwritten RAM %s', (_, code, at, condition, verdict) => {
    const stimulus = [
      { at: '10ms', power: false, for: '10ms' },
      { at, within: '50ms', expect: condition },
    ];
    const chip = boot(`n .def 84h\n${withVectors(`${code} / stop`)}`, { device: '6265', stimulus });
    expect(chip.runFor(0.1).verdicts).toEqual([expect.stringMatching(verdict)]);
  });

  it('waits for the text of an LCD, of digits and of a terminal', () => {
    const { parts } = JSON.parse(fixture('../firmware/clock.circuit.json').toString());
    const stimulus = [
      { at: '0s', within: '1s', part: 'lcd', contains: 'CLOCK' },
      { at: '0s', within: '1s', part: 'digits', shows: '1200' },
      { at: '0s', within: '1s', part: 'digits', shows: '1300' },
      { at: '0s', within: '1s', part: 'lcd', shows: 'ST6 C' },
    ];
    expect(boot(fixture('../firmware/clock.asm'), { parts, stimulus }).runFor(1.1).verdicts).toEqual([
      ...['holds', 'holds', 'holds'],
      'Expected "digits" to show "1300" at some moment from 0 s to 1 s, but it shows "1200"',
    ]);
    const tty = { id: 't', type: 'serial', fromChip: 'PA0', toChip: 'PA0' };
    const sent = [
      { at: '1ms', part: 't', send: 'abc' },
      { at: '0s', within: '1s', part: 't', shows: 'ab' },
    ];
    expect(verdictOf([tty], sent)).toBe('holds');
  });
});

describe('always', () => {
  it.each([
    ['0s', '100ms', /^holds$/],
    ['101ms', '1ms', /^holds$/],
    ['0s', '500ms', /^Expected !pins.PA0 to hold, but it is false at 100\.00\d* ms \(main.asm:2\), with pins.PA0 = 1$/],
    ['100.5ms', '1us', /false at 100\.5/],
    ['102ms', '2s', /^$/],
  ])('at %s for %s', (at, length, verdict) =>
    expect(verdictOf([], [{ at, for: length, always: '!pins.PA0' }, ...BLIP])).toMatch(verdict),
  );

  it('catches a value that lasts for one instruction, and names that instruction', () => {
    const source = `n .def 84h\n${withVectors('clr n\nl inc v / jrnz l / ldi n,9 / clr n / jp l')}`;
    const { verdicts } = boot(source, { stimulus: [{ at: '0s', always: 'n < 5' }] }).runFor(1);
    // JP and CLR, 256 turns of 6 cycles, and LDI: 1,548 cycles of 1.625 µs.
    expect(verdicts).toEqual(['Expected n < 5 to hold, but it is false at 2.5155 ms (main.asm:6), with n = 09h (9)']);
  });

  it('does not look between two entries of the same moment', () => {
    const swap = [...levels('PA0', ['0s', 0], ['1ms', 1]), ...levels('PA1', ['0s', 1], ['1ms', 0])];
    expect(verdictOf([], [{ at: '0s', for: '5ms', always: 'pins.PA0 != pins.PA1' }, ...swap])).toBe('holds');
  });

  it('rests during a power cut, and is not met by one alone', () => {
    const cut = { at: '10ms', power: false, for: '10ms' };
    expect(verdictOf([], [cut, { at: '0s', for: '30ms', always: 'pins.PA0' }])).toBe('holds');
    expect(verdictOf([], [cut, { at: '12ms', for: '5ms', always: '!pins.PA0' }])).toMatch(/power was off/);
  });
});

describe('measure', () => {
  const wave = { id: 'p', type: 'pulses', pin: 'PA0', frequency: 100, duty: 0.25 };
  const mains = { id: 'm', type: 'pulses', pin: 'PA1', frequency: 50, duty: 0.4 };
  const measured = (keys, others = []) =>
    verdictOf([wave, mains], [{ at: '100ms', for: '200ms', measure: 'PA0', ...keys }, ...others]);

  it.each([
    [{ count: 20, width: '2.5ms', period: '10ms', duty: 0.25 }, /^holds$/],
    [{ measure: '!PA0', count: '19..21', width: '7ms..8ms', duty: '70%..80%' }, /^holds$/],
    [{ after: 'PA1', delay: '0s..2ms' }, /^holds$/],
    [{ count: '21..30' }, /a count of 21..30, but there are 20 pulses from 100 ms to 300 ms$/],
    [{ count: 19 }, /there are 20 pulses/],
    [{ width: '1ms..2.499ms' }, /a width of 1ms..2.499ms, but the one at 100 ms lasts 2.5 ms$/],
    [{ width: '3ms' }, /lasts 2.5 ms$/],
    [{ period: '11ms..12ms' }, /the one at 110 ms comes 10 ms after the one before$/],
    [{ duty: '0.3..0.4' }, /it is 0.25 from 100 ms to 300 ms$/],
    [{ after: 'PA1', delay: '0s..1ms' }, /from an edge of PA1, but the one at 110 ms comes after 2 ms$/],
    [{ after: 'PA2', delay: '0s..1h' }, /comes before any such edge$/],
    [{ for: '5ms', period: '1ms..1s' }, /there is 1 pulse from/],
    [{ for: '2s', count: '0..1000' }, /^$/],
  ])('%j', (keys, verdict) => expect(measured(keys)).toMatch(verdict));

  it.each(['width', 'period', 'delay'])('with no pulse, fails on its %s', (key) =>
    expect(measured({ measure: 'PA2', [key]: '0s..100ms', after: key === 'delay' ? 'PA1' : undefined })).toMatch(
      /there is no pulse from 100 ms to 300 ms$/,
    ),
  );

  it('with no pulse, can pass on count and duty', () =>
    expect([1, 0].map((duty) => measured({ measure: duty ? 'PA2' : '!PA2', count: 0, duty }))).toEqual([
      'holds',
      'holds',
    ]));

  it('follows a pulse past the end of its time', () => {
    expect(measured({ for: '1ms', width: '2ms..3ms' })).toBe('holds');
    expect(measured({ for: '1ms', width: '3ms..4ms' })).toMatch(/lasts 2.5 ms$/);
    const stuck = [
      ...levels('PA0', ['0s', 0], ['1ms', 1]),
      { at: '0s', for: '2ms', measure: 'PA0', width: '1ms..5ms' },
    ];
    expect(verdictOf([], stuck)).toMatch(/the one at 1 ms has not ended after 6/);
  });

  it('does so too while the clock is divided, and the end of its time falls between two clocks', () => {
    const stimulus = [{ at: '100ms', for: '1.000125ms', measure: 'PA0', width: '2ms..3ms' }];
    const chip = boot(withVectors('ldi oscr,2\nl jp l'), { device: '6265', parts: [wave], stimulus });
    expect(chip.runFor(0.2).verdicts).toEqual(['holds']);
  });

  it('takes a wire for high again when its pull-up is back after a power cut', () =>
    expect(measured({ measure: 'PA2', count: 0, duty: 1 }, [{ at: '1ms', power: false, for: '1ms' }])).toBe('holds'));

  it('notices pulses that stop, unless they are counted', () => {
    const stop = [{ at: '195ms', part: 'p', frequency: 0 }];
    expect(measured({ period: '9ms..11ms' }, stop)).toMatch(/after the one at 190 ms there is none up to 300 ms$/);
    expect(measured({ period: '9ms..11ms', count: 10 }, stop)).toBe('holds');
  });

  it('takes no pulse from an input whose pull-up is switched on and off', () => {
    const count = (setUp) =>
      boot(withVectors(`${setUp}\nl ldi dra,1 / ldi dra,0 / jp l`), {
        stimulus: [{ at: '1ms', for: '1.95ms', measure: 'PA0', count: 100 }],
      }).runFor(0.01).verdicts[0];
    expect([count('ldi ddra,1 / ldi ora,1'), count('nop')]).toEqual(['holds', expect.stringContaining('no pulse')]);
  });

  it.each([
    [{ measure: 'PA0', duty: '0.45..0.55' }, /it is 0 from/],
    [{ measure: 'PA1', after: 'PA0', delay: '6.5us' }, /but the one at/],
  ])('takes nothing else from such an input either: %j', (keys, failure) => {
    const verdict = (outputs) =>
      boot(withVectors(`ldi ddra,${outputs} / ldi ora,${outputs}\nl ldi dra,1 / ldi dra,3 / ldi dra,0 / jp l`), {
        stimulus: [{ at: '1ms', for: '5ms', ...keys }],
      }).runFor(0.01).verdicts[0];
    expect([verdict(3), verdict(2)]).toEqual(['holds', expect.stringMatching(failure)]);
  });

  it('takes a pulse from such an input once something drives it high', () => {
    const stimulus = [
      ...levels('PA0', ['1ms', 1], ['2ms', 0]),
      { at: '0.5ms', for: '2ms', measure: 'PA0', count: 1, width: '1ms' },
    ];
    expect(boot(withVectors('ldi dra,1 / ldi dra,0 / stop'), { stimulus }).runFor(0.01).verdicts).toEqual(['holds']);
  });

  it.each(['PA0', '!PA0'])('refuses a delay after %s, the wire itself, which would always be 0', (after) =>
    expect(() => measured({ after, delay: '0s..1ms' })).toThrow(/"after" must name another wire/),
  );
});

it('all three go back with the chip, and come out the same again', () => {
  const { machine, verdicts } = benchTop(
    [{ id: 'p', type: 'pulses', pin: 'PA1', frequency: 1000 }],
    [
      ...BLIP,
      { at: '10ms', within: '200ms', expect: 'pins.PA0' },
      { at: '10ms', for: '200ms', always: '!pins.PA0' },
      { at: '10ms', for: '200ms', measure: 'PA1', count: 200 },
    ],
  );
  const history = new History(machine, { spacing: 500, checkpoints: 1000, instructions: 1e9 });
  const runOn = () => {
    while (machine.seconds < 0.3) history.forward({ time: 0.3 * 8e6 });
    return verdicts.splice(0);
  };
  const first = runOn();
  expect(first).toEqual(['holds', expect.stringContaining('false at 100'), 'holds']);
  history.goToTime(0.05 * 8e6);
  expect([verdicts.length, runOn()]).toEqual([0, first]);
  history.goToTime(0.15 * 8e6);
  expect(runOn()).toEqual(['holds']);
});
