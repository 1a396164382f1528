import { describe, expect, it } from 'vitest';
import { findPin } from '../../../core/devices/signals';
import { boot, fixture, stateOf, withVectors } from '../../support/programs';

const run = (code, options = {}) => boot(withVectors(`${code}\nend jp $`), options).runTo('end');
const pin = ({ machine }, name) => findPin(machine.program.device, name).number;
const changesOf = (chip, name) => chip.changes.filter(({ signal }) => signal === pin(chip, name));

describe('ports', () => {
  it.each([
    ['000', 'input with pull-up', 1, 0],
    ['001', 'floating input', 2, 0],
    ['010', 'interrupt input', 1, 0],
    ['011', 'analog input', 2, 0],
    ['100', 'open-drain output', 0, 0],
    ['101', 'open-drain output', 2, 1],
    ['110', 'push-pull output', 0, 0],
    ['111', 'push-pull output', 1, 1],
  ])('DDR, OR, DR = %s is %s', ([ddr, or, dr], mode, level, readWhenPulledLow) => {
    const code = `ldi ddrb,${ddr} / ldi orb,${or} / ldi drb,${dr} / ld a,drb`;
    const chip = run(code);
    expect([chip.machine.pins.mode(pin(chip, 'PB0')), chip.machine.pins.level(pin(chip, 'PB0'))]).toEqual([
      mode,
      level,
    ]);
    expect(run(code, { stimulus: [{ at: '0ms', pin: 'PB0', level: 0 }] }).peek('a') & 1).toBe(readWhenPulledLow);
  });

  it('SET takes the pull-up from an input that reads high', () => {
    const chip = run('ldi ddra,1 / set 0,dra');
    expect(chip.machine.pins.mode(pin(chip, 'PA1'))).toBe('floating input');
  });
});

describe('timer', () => {
  it('takes 501 us for TCR = 167 with PS = 1, and copies DOUT to the pin', () => {
    // The write ends at cycle 12, which is also a tick of the clock / 12.
    const chip = boot(withVectors('ldi tcr,167 / ldi tscr,39h / jp $')).runFor(0.001);
    const [configured, rise] = changesOf(chip, 'TIMER');
    expect([(rise.time - configured.time) / 8, rise.level]).toEqual([501, 1]);
  });

  it('shows TMZ to the first poll that ends at or after it', () => {
    for (let count = 20; count < 90; count++) {
      // The timer starts at cycle 12, which is clock 156, and a poll takes 65 clocks.
      const chip = run(`ldi tcr,${count} / ldi tscr,38h\npoll jrr 7,tscr,poll`);
      expect(chip.cpu.cycles).toBe(12 + 5 * Math.ceil((12 * count) / 65));
    }
  });

  it('timer 2 of an ST6240 counts freely, and raises #3', () => {
    expect(
      boot(withVectors('ldi tcr2,9 / ldi tscr2,48h / ldi ior,10h / reti / jp $', { '0ff2h': 'jp $' }), {
        device: '6240',
      }).runFor(0.001).interrupts,
    ).toEqual([3]);
  });
});

describe.each(['6218', '6228', '6235', '6245', '6280'])('the TIMER pin of an ST%s', (device) => {
  it('is counted', () => {
    const stimulus = [1, 0, 1, 0, 1].map((level, index) => ({ at: `${100 + index}us`, pin: 'TIMER', level }));
    expect(boot(withVectors('ldi tscr,8 / jp $'), { device, stimulus }).runFor(0.001).peek('tcr')).toBe(0xfc);
  });
});

describe('watchdog', () => {
  const resetAfter = (value, watchdog) => {
    const chip = boot(withVectors(`ldi wdgr,${value} / wait`), { watchdog });
    while (chip.cpu.resets === 0 && chip.cpu.cycles < 20_000) chip.step();
    return chip.cpu.resets === 0 ? undefined : chip.cpu.cycles - 8;
  };
  const inCycles = (microseconds) => Math.ceil((microseconds * 8) / 13);

  it.each([
    ['0feh', 'hardware', inCycles(24576)],
    ['02h', 'hardware', inCycles(384)],
    ['82h', 'hardware', inCycles(768)],
    ['03h', 'software', inCycles(384)],
    ['02h', 'software', undefined],
    ['0fch', 'hardware', 0],
    ['0fch', 'software', undefined],
  ])('%s with the %s option', (value, option, cycles) => expect(resetAfter(value, option)).toBe(cycles));

  it.each([
    ['the same byte', 'ldi wdgr,3'],
    ['two bytes in turn', 'ldi wdgr,0ffh / ldi wdgr,3'],
    ['a port write after it', 'ldi wdgr,3 / ldi dra,1'],
    ['a read after it', 'ldi wdgr,83h / ld a,wdgr'],
  ])('counts from the last refresh of a loop with %s', (_, refresh) => {
    const source = withVectors(`ldi x,200\nl ${refresh} / dec x / jrnz l / jp $`);
    const [whole, stepped] = [boot(source), boot(source)];
    stepped.machine.trapEverywhere = true;
    for (const { machine } of [whole, stepped]) machine.run({ cycles: 4000 });
    expect(whole.kinds()).toContain('watchdog-reset');
    expect(stateOf(whole.machine)).toEqual(stateOf(stepped.machine));
  });

  it('cannot be switched off', () =>
    expect(boot(withVectors('ldi wdgr,3 / ldi wdgr,2 / jp $')).runFor(0.0005).cpu.resets).toBe(1));
});

describe('ADC', () => {
  const CONVERT = 'ldi drb,1 / ldi orb,1 / ldi adcr,30h\nl jrr 6,adcr,l / ld a,adr';
  it.each([
    [0, 0],
    [1.171875, 60],
    [1.17, 59],
    [2.5, 128],
    [5, 255],
  ])('reads %d V as %d', (volts, value) => {
    expect(run(CONVERT, { stimulus: [{ at: '0ms', pin: 'PB0', volts }] }).peek('a')).toBe(value);
  });

  it.each([
    ['ldi adcr,20h', /ADC is off/],
    ['ldi adcr,30h', /no pin in analog mode/],
    ['ldi drb,3 / ldi orb,3 / ldi adcr,30h', /PB0 and PB1/],
  ])('notices %s', (code, message) =>
    expect(run(code).notices.map((notice) => notice.message)).toEqual([expect.stringMatching(message)]),
  );
});

describe('banks and pages', () => {
  it('keeps RAM banks apart', () => {
    const chip = run('ldi drbr,8 / ldi 5,1 / ldi drbr,10h / ldi 5,2 / ld a,5 / ld v,a / ldi drbr,8 / ld a,5', {
      device: '6228',
    });
    expect([chip.peek('v'), chip.peek('a'), chip.notices]).toEqual([2, 1, []]);
  });

  it('shows the selected page to the PC, and any page through the window', () => {
    const source =
      '\t.section 0\np0 ldi v,1 / ret / .section 2\np2 ldi w,2 / ret / .section 3\nt .byte 33 / .section 1\ns call p0 / ldi prpr,2 / call p2 / ldi drwr,t.w / ld a,t.d\nend jp $ / .section 32 / .org 0eh / jp s';
    expect(['v', 'w', 'a'].map(boot(source).runTo('end').peek)).toEqual([1, 2, 33]);
  });
});

describe('EEPROM', () => {
  const options = { device: '6265' };
  const bytes = ({ machine }) => [...machine.chip.eeprom.state.bytes];

  it('takes a byte, and is busy for 5 ms', () => {
    const chip = run('ldi drbr,2 / ldi eectl,1 / ldi 3,42\nl jrs 1,eectl,l / ld a,3', options);
    expect([chip.peek('a'), bytes(chip)[67], chip.notices]).toEqual([42, 42, []]);
    expect(chip.machine.seconds).toBeCloseTo(0.00504, 4);
  });

  it('takes a row at once, and not before E2PAR1', () => {
    const gather = 'ldi drbr,1 / ldi eectl,5 / ldi 8,1 / ldi 15,2';
    expect(bytes(run(gather, options))[8]).toBe(0xff);
    expect(bytes(run(`${gather} / ldi eectl,0dh`, options)).slice(8, 16)).toEqual([1, 255, 255, 255, 255, 255, 255, 2]);
  });

  it.each([
    ['ldi drbr,1 / ldi 1,7', /E2ENA/],
    ['ldi drbr,1 / ldi eectl,1 / ldi 0,7 / ldi 1,7', /in progress/],
    ['ldi drbr,1 / ldi eectl,41h / ldi 1,7', /E2OFF/],
  ])('loses the write in %s, and says so', (code, message) => {
    const chip = run(code, options);
    expect([bytes(chip)[1], chip.notices[0].message]).toEqual([0xff, expect.stringMatching(message)]);
  });
});

it.each([
  [0, 1],
  [1, 2],
  [2, 4],
  [3, 4],
])('OSCR = %d divides the clock by %d', (value, ratio) => {
  expect(run(`ldi oscr,${value} / nop / nop`, { device: '6265' }).machine.timebase.time).toBe(13 * (8 + 4 * ratio));
});

describe('what silicon hides', () => {
  it.each([
    ['ret', 'stack-underflow'],
    ['reti / reti', 'stack-underflow'],
    ['ld a,84h', 'unwritten-read'],
    ['ldi x,84h / inc (x)', 'unwritten-read'],
    ['addi a,1', 'unwritten-read'],
    ['ldi drbr,10h / inc 0', 'unwritten-read'],
    ['set 4,ior', 'write-only'],
    ['ldi adr,1', 'read-only'],
    ['ldi 40h,1', 'read-only'],
    ['ld a,40h', 'unselected'],
    ['ld a,0', 'unselected'],
    ['ldi drbr,11h / ldi 0,1', 'unselected'],
    ['ld a,0c3h', 'missing-address'],
    ['ldi spimod,1', 'not-modelled'],
    ['ld a,spidsr', 'not-modelled'],
    ['ldi adcr,4', 'not-modelled'],
  ])('%s is %s, on its line', (code, kind) => {
    expect(run(code, { device: '6265' }).notices).toMatchObject([
      { kind, line: expect.stringContaining(code.split(' / ').at(-1)) },
    ]);
  });

  it('reports unprogrammed ROM where it begins', () =>
    expect(boot(withVectors('nop')).step(100).notices).toMatchObject([{ kind: 'unprogrammed-rom', address: 0x881 }]));
  it('lets an unmodelled register hold its byte', () =>
    expect(run('ldi lcdcr,9 / ld a,lcdcr', { device: '6240' }).peek('a')).toBe(9));
  it('is quiet about clr a, and bits set one by one', () =>
    expect(run('clr a / set 0,84h / res 1,84h / ld a,84h').notices).toEqual([]));

  it('stops at an illegal opcode without running it', () => {
    const { machine, notices } = boot('\tnop / .byte 8dh');
    expect([machine.run({ cycles: 100 }), machine.cpu.pc, notices[0].message]).toEqual([
      'illegal-opcode',
      1,
      'Illegal opcode 8Dh at 001h.',
    ]);
  });
});

describe('THERMO.ASM', () => {
  const reading = (ms, count) => ({ at: `${ms}ms`, pin: 'PB0', volts: ((count + 0.5) * 5) / 256 });

  it('heats below 60, and stops from 66 up', () => {
    const counts = [70, 60, 59, 65, 66, 60, 59];
    const chip = boot(fixture('THERMO.ASM'), {
      watchdog: 'hardware',
      stimulus: counts.map((count, index) => reading(10 * index, count)),
    });
    expect(counts.map(() => chip.runFor(0.01).machine.pins.level(pin(chip, 'PA0')))).toEqual([0, 0, 1, 1, 0, 0, 1]);
  });

  it('blinks at every eighth interrupt of 1.02 ms, and survives the hardware watchdog', () => {
    const chip = boot(fixture('THERMO.ASM'), { watchdog: 'hardware' }).runFor(1);
    const times = changesOf(chip, 'PA1')
      .slice(1)
      .map(({ time }) => time / 8e3);
    expect(1000 / chip.interrupts.length).toBeCloseTo(1.02, 1);
    expect(new Set(times.slice(1).map((time, index) => ((time - times[index]) / 8).toFixed(2)))).toEqual(
      new Set(['1.02']),
    );
    expect([times.length, chip.cpu.resets, chip.notices]).toEqual([Math.floor(chip.interrupts.length / 8), 0, []]);
  });

  it('resets once the watchdog write in its loop is removed', () => {
    const source = Buffer.from(
      fixture('THERMO.ASM').toString('latin1').replace('wait\r\n\tldi wdr,0feh', 'wait'),
      'latin1',
    );
    const chip = boot(source, { watchdog: 'hardware' });
    expect([chip.runFor(0.024).cpu.resets, chip.runFor(0.001).cpu.resets, chip.kinds()]).toEqual([
      0,
      1,
      ['watchdog-reset'],
    ]);
  });
});
