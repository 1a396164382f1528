import { describe, expect, it } from 'vitest';
import { boot, withVectors } from '../../support/programs';

const RETURNS = { '0ff0h': 'reti', '0ff2h': 'reti', '0ff4h': 'reti', '0ff6h': 'reti', '0ffch': 'reti' };
const pulse = (pin, from, to = from + 1) => [
  { at: `${from}us`, pin, level: 0 },
  { at: `${to}us`, pin, level: null },
];
const PINS_ARMED = 'ldi ora,3 / ldi orb,1';
const run = (code, stimulus = [], vectors = {}, options = {}) =>
  boot(withVectors(code, { ...RETURNS, ...vectors }), { stimulus, ...options }).runFor(0.003);

describe('interrupts', () => {
  it('wait for the first RETI, then come in order of priority', () => {
    const code = `${PINS_ARMED} / ldi tscr,0c0h / ldi adcr,80h / ldi ior,10h / clr x\nl dec x / jrnz l / reti / jp $\ntimer clr tscr / reti\nadc clr adcr / reti`;
    const chip = run(code, [...pulse('PB0', 100), ...pulse('PA0', 200), ...pulse('NMI', 300)], {
      '0ff2h': 'jp timer',
      '0ff0h': 'jp adc',
    });
    expect([chip.interrupts, chip.notices]).toEqual([[0, 1, 2, 3, 4], []]);
  });

  it('cost 2 cycles, so 6 with the jump, and stack the next address', () => {
    const chip = boot(withVectors('ldi ior,10h / reti / ldi tscr,0c0h\nnext jp $\nh jp $', { '0ff2h': 'jp h' })).runTo(
      'h',
    );
    expect(chip.cpu).toMatchObject({ cycles: 4 + 4 + 2 + 4 + 6, mode: 'interrupt', depth: 1 });
    expect(chip.cpu.stack[0] & 0xfff).toBe(0x887);
  });

  it('swap three pairs of flags, and clear none', () => {
    const code =
      'ldi a,80h / sla a / ldi ior,10h / reti / ldi a,1 / ldi tscr,0c0h\nback jp $\nh clr tscr / ldi a,0\nspin jrr 0,v,spin / reti\nn ldi v,1\nin reti';
    const chip = boot(withVectors(`clr v / ${code}`, { '0ff2h': 'jp h', '0ffch': 'jp n' }), {
      stimulus: pulse('NMI', 500),
    });
    expect(chip.runTo('in').cpu).toMatchObject({ mode: 'nmi', z: 1, c: 1, depth: 2 });
    expect(chip.step().cpu).toMatchObject({ mode: 'interrupt', z: 1, c: 0 });
    expect(chip.runTo('back').cpu).toMatchObject({ mode: 'normal', z: 0, c: 0 });
  });

  it.each([
    [
      'never nest',
      `${PINS_ARMED} / ldi ior,10h / reti / jp $`,
      [...pulse('PB0', 100), ...pulse('PA0', 200)],
      { '0ff4h': 'jp $' },
      [2],
    ],
    [
      'NMI does not pre-empt itself',
      'reti / jp $',
      [...pulse('NMI', 100), ...pulse('NMI', 200)],
      { '0ffch': 'jp $' },
      [0],
    ],
    [
      'NMI ignores GEN, and the others do not',
      `${PINS_ARMED} / reti / jp $`,
      [...pulse('PA0', 100), ...pulse('NMI', 200)],
      {},
      [0],
    ],
    [
      'one edge is remembered, not two',
      `${PINS_ARMED} / reti / clr x\nl dec x / jrnz l / ldi ior,10h / jp $`,
      [...pulse('PA0', 100), ...pulse('PA0', 200)],
      {},
      [1],
    ],
    [
      'a pin held low hides the others',
      `${PINS_ARMED} / ldi ior,10h / reti / jp $`,
      [...pulse('PA0', 100, 900), ...pulse('PA1', 500)],
      {},
      [1],
    ],
    ['a pin without the interrupt option raises none', 'ldi ior,10h / reti / jp $', pulse('PA0', 100), {}, []],
    ['ESB waits for the rising edge', `${PINS_ARMED} / ldi ior,30h / reti / jp $`, pulse('PB0', 100, 9000), {}, []],
    ['ESB takes the rising edge', `${PINS_ARMED} / ldi ior,30h / reti / jp $`, pulse('PB0', 100, 200), {}, [2]],
    [
      'LES does not latch',
      `${PINS_ARMED} / ldi ior,50h / clr x\nl dec x / jrnz l / reti / jp $`,
      pulse('PA0', 100),
      {},
      [],
    ],
  ])('%s', (_, code, stimulus, vectors, taken) => expect(run(code, stimulus, vectors).interrupts).toEqual(taken));

  it('LES and a peripheral ask again until the cause is gone', () => {
    expect(run(`${PINS_ARMED} / ldi ior,50h / reti / jp $`, pulse('PA0', 100, 165)).interrupts.length).toBeGreaterThan(
      8,
    );
    expect(run('ldi tscr,0c0h / ldi ior,10h / reti / jp $').interrupts.length).toBeGreaterThan(400);
  });

  it('port C raises the NMI of an ST6228', () =>
    expect(run('ldi orc,10h / reti / jp $', pulse('PC4', 100), {}, { device: '6228' }).interrupts).toEqual([0]));

  it('a timer event inside a long instruction comes once', () => {
    for (let count = 1; count <= 13; count++) {
      const code = `ldi tcr,${count + 20} / ldi tscr,78h / ldi ior,10h / reti\nl jrr 0,drwr,l\nh ldi tscr,0 / reti`;
      expect(run(code, [], { '0ff2h': 'jp h' }).interrupts).toEqual([3]);
    }
  });
});

describe('sleep', () => {
  const TIMER = 'ldi tcr,100 / ldi tscr,78h';
  const woke = (code, stimulus = [], options = {}) =>
    run(`${PINS_ARMED} / ${code} / ldi v,1 / jp $\nh ldi tscr,0 / reti`, stimulus, { '0ff2h': 'jp h' }, options).peek(
      'v',
    ) === 1;

  it.each([
    ['a timer ends WAIT', `${TIMER} / ldi ior,10h / reti / wait`, [], true],
    ['a timer does not end STOP', `${TIMER} / ldi ior,10h / reti / stop`, [], false],
    ['a pin ends STOP', 'ldi ior,10h / reti / stop', pulse('PA0', 900), true],
    ['nothing ends WAIT with GEN = 0', `${TIMER} / reti / wait`, [...pulse('PA0', 500), ...pulse('NMI', 900)], false],
    ['STOP is WAIT while the watchdog is active', `${TIMER} / ldi wdgr,0ffh / ldi ior,10h / reti / stop`, [], true],
  ])('%s', (_, code, stimulus, expected) => expect(woke(code, stimulus)).toBe(expected));

  it.each([
    ['a timer that counts its pin', 'ldi tcr,2 / ldi tscr,48h', 'PC1', 4],
    ['an AR timer that counts its pin', 'ldi arlr,0feh / ldi arsc1,2 / ldi armc,44h', 'PB6', 3],
    ["an edge at the AR timer's input", 'ldi arsc1,0ch / ldi armc,10h', 'PB6', 3],
  ])('%s ends STOP', (_, setUp, pin, number) => {
    const stimulus = [...pulse(pin, 500), ...pulse(pin, 600)];
    const stopped = (inputs) =>
      run(
        `${setUp} / ldi ior,10h / reti / stop / jp $`,
        inputs,
        { '0ff0h': 'jp $', '0ff2h': 'jp $' },
        { device: '6265' },
      );
    expect([stopped([]).interrupts, stopped(stimulus).interrupts]).toEqual([[], [number]]);
  });

  it.each([
    ['wait', 0],
    ['stop', 2048],
  ])('%s is followed by %d clocks, in whole cycles', (sleep, clocks) => {
    const source = withVectors(`ldi ora,1 / ldi ior,10h / reti / ${sleep}\nh jp $`, { '0ff6h': 'jp h' });
    const chip = boot(source, { stimulus: pulse('PA0', 1000), clock: 1e6 }).runTo('h');
    expect(chip.cpu.cycles).toBe(Math.ceil(1000 / 13) + Math.ceil(clocks / 13) + 6);
  });

  it('STOP freezes the timer', () => {
    const chip = boot(withVectors('ldi tcr,100 / ldi tscr,38h / stop')).runFor(0.001);
    const count = chip.peek('tcr');
    expect([chip.runFor(1.234).peek('tcr'), count]).toEqual([count, 98]);
  });

  it('an hour with nothing due is no more work than a second', () => {
    const work = (seconds) =>
      boot(withVectors('ldi tscr,3fh / ldi armc,40h / ldi ior,10h / reti / wait'), { device: '6265' }).runFor(seconds)
        .machine.work;
    expect(work(3600)).toBe(work(1));
  });
});

describe('reset', () => {
  it('holds the chip while RESET is low, empties the stack, and keeps RAM', () => {
    const chip = boot(withVectors('inc v / ldi ddra,1 / reti / call $+2 / jp $'), {
      stimulus: pulse('RESET', 500, 1500),
    }).runFor(0.001);
    expect([chip.cpu.sleep, chip.cpu.depth, chip.cpu.mode, chip.peek('ddra'), chip.peek('v')]).toEqual([
      'reset',
      0,
      'nmi',
      0,
      1,
    ]);
    expect([chip.runFor(0.001).peek('v'), chip.cpu.resets]).toEqual([2, 1]);
  });

  it.each([
    ['the pin', 'nop', pulse('RESET', 500, 1000), Math.ceil(1000 / 13)],
    ['the watchdog', 'ldi wdgr,1', [], 8],
  ])('by %s is followed by 2048 clocks, and power-on by none', (_, code, stimulus, resetCycle) => {
    const chip = boot(withVectors(`${code} / jp $`), { stimulus, clock: 1e6 });
    expect(chip.runTo('start').cpu.cycles).toBe(4);
    expect(chip.runTo('start').cpu.cycles).toBe(resetCycle + Math.ceil(2048 / 13) + 4);
  });

  it('notices a pulse that is shorter than an instruction', () =>
    expect(run('jp $', pulse('RESET', 100, 100)).cpu.resets).toBe(1));
});
