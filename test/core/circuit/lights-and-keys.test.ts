import { describe, expect, it } from 'vitest';
import { TIMER_PIN } from '../../../core/devices/signals';
import { benchTop, pinRange } from '../../support/bench-top';
import { boot, withVectors } from '../../support/programs';

const FLOATING = 2;
const edgesOf = ({ changes }, pin) =>
  changes.filter(({ signal }) => signal === pin).map(({ time, level }) => [time / 8, level]);

describe('an LED', () => {
  const led = (pin) => ({ id: pin, type: 'led', pin });

  it('is as bright as the share of the last 20 ms that it was lit', () => {
    const top = benchTop([led('PA0'), led('!PA0')]).set({ PA0: 1 });
    const both = () => [top.part('PA0').brightness, top.part('!PA0').brightness];
    top.runFor(1).set({ PA0: 0 }).runFor(0.005);
    expect(both()).toEqual([expect.closeTo(0.75, 3), expect.closeTo(0.25, 3)]);
    top.runFor(0.016);
    expect(both()).toEqual([0, 1]);
  });

  it.each(['1kHz', '200kHz'])('shows the duty of pulses at %s', (frequency) => {
    const top = benchTop([led('PA0'), { id: 'p', type: 'pulses', pin: 'PA0', frequency, duty: 0.3 }]);
    expect(top.runFor(0.0333).part('PA0').brightness).toBeCloseTo(0.3, 2);
  });

  it("stays dark on the chip's pull-up, and lights once the pin is an output", () => {
    const brightness = (code) =>
      boot(withVectors(`${code}\n\tstop`), { parts: [led('PA0')] })
        .runFor(0.1)
        .part('PA0').brightness;
    expect([brightness('nop'), brightness('ldi dra,1\n\tldi ddra,1\n\tldi ora,1')]).toEqual([0, 1]);
  });
});

describe('a seven-segment display', () => {
  const segments = pinRange('B', 0, 7);
  const levels = (pattern) => Object.fromEntries(segments.map((pin, bit) => [pin, (pattern >> bit) & 1]));

  it.each([
    [0x3f, '0'],
    [0x7d, '6'],
    [0x27, '7'],
    [0x77, 'A'],
    [0x40, '-'],
    [0x86, '1.'],
    [0x00, ' '],
    [0x49, '?'],
  ])('reads the segments %i as "%s", with either common', (pattern, text) => {
    const shown = (common, bits) =>
      benchTop([{ id: 'd', type: 'seven-segment', segments, common }])
        .set(levels(bits))
        .runFor(0.03)
        .part('d').text;
    expect([shown('cathode', pattern), shown('anode', ~pattern)]).toEqual([text, text]);
  });

  it('overlooks segments that are set a moment early, and blanks a digit that is not scanned', () => {
    const top = benchTop([{ id: 'd', type: 'seven-segment', segments, digits: ['!PA0', '!PA1', '!PA2'] }]).set({
      PA0: 0,
      PA1: 0,
      PA2: 0,
    });
    for (let turn = 0; turn < 10; turn++) {
      top.set(levels(0x06)).runFor(0.0005).set({ PA1: 0, PA0: 1 }).runFor(0.002);
      top.set(levels(0x7f)).runFor(0.0005).set({ PA0: 0, PA1: 1 }).runFor(0.002);
    }
    expect(top.part('d').text).toBe('18 ');
  });
});

describe('a button', () => {
  const press = [{ at: '1ms', part: 'b', press: true, for: '10ms' }];

  it('works against a resistor, which pulls to the supply unless it says otherwise', () => {
    const parts = [
      { id: 'b', type: 'button', pin: 'TIMER' },
      { id: 'r', type: 'pull', pin: 'TIMER' },
    ];
    expect(edgesOf(benchTop(parts, press).runFor(1), TIMER_PIN)).toEqual([
      [1000, 0],
      [11000, 1],
    ]);
  });

  it('pulls its pin to ground, or to the supply against a resistor', () => {
    const button = { id: 'b', type: 'button', pin: 'PA0' };
    const pull = { id: 'r', type: 'pull', pin: 'PA0', to: 'ground' };
    expect(edgesOf(benchTop([button], press).runFor(1), 0)).toEqual([
      [1000, 0],
      [11000, 1],
    ]);
    expect(edgesOf(benchTop([{ ...button, to: 'supply' }, pull], press).runFor(1), 0)).toEqual([
      [1000, 1],
      [11000, 0],
    ]);
  });

  it('bounces for the given time at each change', () => {
    const edges = edgesOf(benchTop([{ id: 'b', type: 'button', pin: 'PA0', bounce: '2ms' }], press).runFor(1), 0);
    expect([edges.length, edges[0], edges[8], edges[9], edges[17]]).toEqual([
      18,
      [1000, 0],
      [3000, 0],
      [11000, 1],
      [13000, 1],
    ]);
  });

  it('fights an output that is high, at the line that made it so', () => {
    const source = withVectors('ldi ddra,1\n\tldi ora,1\n\tldi dra,1\n\tldi dra,1\n\tstop');
    const { notices } = boot(source, {
      parts: [{ id: 'b', type: 'button', pin: 'PA0' }],
      stimulus: [{ at: '0ms', part: 'b', press: true }],
    }).runFor(0.01);
    expect(notices).toMatchObject([
      { kind: 'pin-conflict', line: 'ldi dra,1', message: 'On PA0, the chip drives high while b drives low.' },
    ]);
  });
});

describe('a keypad', () => {
  const keypad = { id: 'k', type: 'keypad', rows: ['PA0', 'PA1'], columns: ['PB0', 'PB1'], keys: ['12', '34'] };
  const holding = (keys) => [...keys].map((press) => ({ at: '0ms', part: 'k', press }));
  const levels = (top) => ['PA0', 'PA1', 'PB0', 'PB1'].map(top.level);

  it('joins a row and a column in either direction, and lets go with the drive', () => {
    const top = benchTop([keypad], holding('2'));
    expect(levels(top.set({ PA0: 0 }))).toEqual([0, 1, 1, 0]);
    expect(levels(top.set({ PA0: null }))).toEqual([1, 1, 1, 1]);
    expect(levels(top.set({ PB1: 0 }))).toEqual([0, 1, 1, 0]);
  });

  it('shows the ghost of a fourth key when three are held', () =>
    expect(levels(benchTop([keypad], holding('123')).set({ PA1: 0 }))).toEqual([0, 0, 0, 0]));

  it('follows a change of mode that changes no level at first', () => {
    const source = withVectors('ldi drb,1\n\tldi dra,1\n\tldi ddra,1\nopen\tldi ora,1\nhigh\tstop');
    const chip = boot(source, { parts: [keypad], stimulus: holding('1') });
    expect([chip.runTo('open').machine.pins.level(8), chip.runTo('high').machine.pins.level(8)]).toEqual([FLOATING, 1]);
  });

  it('shorts two push-pull rows when two keys of a column are held', () => {
    const source = withVectors('ldi dra,1\n\tldi ddra,3\n\tldi ora,3\n\tstop');
    const kinds = (keys) =>
      boot(source, { parts: [keypad], stimulus: holding(keys) })
        .runFor(0.01)
        .kinds();
    expect([kinds('12'), kinds('13')]).toEqual([[], ['pin-conflict']]);
  });
});

it('a potentiometer gives the ADC its voltage, and can be turned', () => {
  const source = withVectors('ldi drb,1\n\tldi orb,1\nagain\tldi adcr,30h\nbusy\tjrr EOC,adcr,busy\n\tjp again');
  const chip = boot(source, {
    parts: [{ id: 'p', type: 'potentiometer', pin: 'PB0', volts: 1.25 }],
    stimulus: [{ at: '2ms', part: 'p', volts: 3.75 }],
  });
  expect([chip.runFor(0.001).peek('adr'), chip.runFor(0.002).peek('adr')]).toEqual([64, 192]);
});

describe('pulses', () => {
  const parts = [{ id: 'p', type: 'pulses', pin: 'PA0', frequency: '1kHz', duty: 0.25 }];

  it('change their rate without a jump, and stop low', () => {
    const stimulus = [
      { at: '1.5ms', part: 'p', frequency: 500 },
      { at: '4.6ms', part: 'p', frequency: 0 },
    ];
    expect(edgesOf(benchTop(parts, stimulus).runFor(1), 0)).toEqual([
      [250, 0],
      [1000, 1],
      [1250, 0],
      [2500, 1],
      [3000, 0],
      [4500, 1],
      [4600, 0],
    ]);
  });

  it('keep their time through a reset and a divided clock', () => {
    const stimulus = [
      { at: '0.5ms', pin: 'RESET', level: 0 },
      { at: '1.1ms', pin: 'RESET', level: null },
    ];
    const chip = boot(withVectors('ldi oscr,2\nidle\tjp idle'), { device: 'st6265', parts, stimulus }).runFor(0.0031);
    expect(edgesOf(chip, 0).map(([time]) => Math.round(time / 10) * 10)).toEqual([250, 1000, 1250, 2000, 2250, 3000]);
  });
});

describe('a 74HC595', () => {
  const register = (id, data) => ({ id, type: '74hc595', data, clock: 'PA1', latch: 'PA2' });
  const chain = [register('near', 'PA0'), register('far', 'near.QS'), { id: 'lamp', type: 'led', pin: 'far.Q0' }];

  it.each([[chain], [chain.toReversed()]])('shifts through a chain, and shows it at the latch (%#)', (parts) => {
    const top = benchTop(parts).set({ PA1: 0, PA2: 0 });
    for (let bit = 15; bit >= 0; bit--) top.set({ PA0: (0xa53c >> bit) & 1, PA1: 1 }).set({ PA1: 0 });
    expect(top.part('near').outputs).toBe(0);
    top.set({ PA2: 1 }).runFor(0.03);
    expect(top.board.reports()).toEqual({ far: { outputs: 0xa5 }, near: { outputs: 0x3c }, lamp: { brightness: 1 } });
  });
});
