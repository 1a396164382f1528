import { describe, expect, it } from 'vitest';
import { Analysis } from '../../../core/analysis';
import { buildReport } from '../../../core/output/report';
import { formatReport } from '../../../core/output/report-text';
import { completed } from '../../support/marked';
import { analyse, boot, buildClean, fixture } from '../../support/programs';

/** Calls `p` once, and then stays at `done`. */
const calling = (routine, setUp = '') =>
  completed(`\nreset reti${setUp}\n\tcall p\ndone jp done\n${routine}`, 'st6265');
const reportOf = (source, options = {}) => buildReport(new Analysis(buildClean(source), options), String);
const figuresOf = (source, name = 'p') => reportOf(source).routines.find((routine) => routine.name === name);

/** The cycles of `p` in the emulator. */
function measured(source) {
  const run = boot(source).runTo('p');
  const start = run.cpu.cycles;
  return run.runTo('done').cpu.cycles - start;
}

describe('a counted loop is exact', () => {
  it.each([
    ['one', 'p ldi x,200\nl dec x / jrnz l / ret'],
    ['from zero', 'p clr x\nl dec x / jrnz l / ret'],
    ['upward', 'p ldi a,250\nl inc a / jrnz l / ret'],
    ['to a limit', 'p ldi x,3\nl inc x / ld a,x / cpi a,90 / jrc l / ret'],
    ['three deep', 'p ldi v,10\nl1 ldi y,0\nl2 ldi x,0\nl3 dec x / jrnz l3 / dec y / jrnz l2 / dec v / jrnz l1 / ret'],
    [
      'three on one first line',
      'p ldi v,9 / ldi y,7 / ldi x,5\nl dec x / jrnz l / dec y / jrnz l / dec v / jrnz l / ret',
    ],
    ['of sixteen bits', 'p ldi x,0e8h / ldi y,23\nl ld a,x / jrnz m / dec y\nm dec x / jrnz l / ld a,y / jrnz l / ret'],
    ['tested at the top', 'p ldi x,9\nl dec x / jrz e / nop / jp l\ne ret'],
    ['entered at its test', 'p ldi x,9 / jp t\nl nop\nt dec x / jrnz l / ret'],
    [
      'with two arms that jump back',
      'p ldi a,35h / ldi y,9\nl dec y / jrz e / sla a / jrc o / jp l\no nop / jp l\ne ret',
    ],
    ['whose inner count is the outer one', 'p ldi y,30\nl ld a,y\nm dec a / jrnz m / dec y / jrnz l / ret'],
    ['that calls', 'p ldi y,100\nl ldi a,7 / call q / dec y / jrnz l / ret\nq dec a / jrnz q / ret'],
    ['that shifts a bit out', 'p ldi a,1\nl sla a / jrnc l / ret'],
    ['through a text', 'p ldi drwr,t.w / ldi x,t.d\nl ld a,(x) / jrz e / inc x / jp l\ne ret\nt .asciz "aaaabbbb"'],
  ])('%s', (_, routine) => {
    const cycles = measured(calling(routine));
    expect(figuresOf(calling(routine))).toMatchObject({ leastCycles: cycles, mostCycles: cycles });
  });

  it('for each argument', () => {
    const { analysis } = analyse(calling('p dec a / jrnz p / ret', '\n\tldi a,5\nfirst call p / ldi a,100'));
    const { findings, assembly } = analysis;
    expect(findings.callTime(assembly.lookup('first').address)).toMatchObject({ least: 5 * 6 + 2, most: 5 * 6 + 2 });
    expect(buildReport(analysis, String).routines.at(-1)).toMatchObject({ leastCycles: 32, mostCycles: 602 });
    const { turns, turnTime } = findings.loops.at(-1);
    expect([turns, turnTime]).toMatchObject([
      { least: 5, most: 100 },
      { least: 6, most: 6 },
    ]);
  });
});

describe('other routines', () => {
  it.each([
    ['p ldi x,1 / ret', { leastCycles: 6, mostCycles: 6 }],
    ['p jrz out / call q\nout ret\nq jrr 0,drb,$+3 / ret', { leastCycles: 4, mostCycles: 15 }],
    ['p ld a,drb\nl dec a / jrnz l / ret', { leastCycles: 12, mostCycles: 6 + 256 * 6 }],
    ['p ld a,drb\nl subi a,10 / jrnc l / ret', { leastCycles: 12, mostCycles: 6 + 26 * 6 }],
    ['p ldi y,9\nl jrs 0,drb,e / dec y / jrnz l\ne ret', { leastCycles: 11, mostCycles: 4 + 9 * 11 + 2 }],
    ['p ld a,drb / andi a,15 / inc a / ld v,a / ld a,drc\nl sub a,v / jrnc l / ret', { mostCycles: 20 + 256 * 6 + 2 }],
    // Two bytes from outside, up to 3FFh, counted down to zero: 14 cycles a step, and 10 more for each borrow.
    [
      'p ld a,drb / ld x,a / andi a,3 / ld y,a\nl ld a,x / jrnz k / ld a,y / jrz e / dec y\nk dec x / jp l\ne ret',
      { mostCycles: 16 + 0x3ff * 14 + 3 * 10 + 14 },
    ],
    [
      'p ld a,drb / ld v,a / ldi w,1\nl ld a,w / and a,v / jrnz e / ld a,w / sla a / ld w,a / jp l\ne ret',
      { mostCycles: null, unbounded: 'loop' },
    ],
    ['p jrs 0,drb,p / ret', { leastCycles: 7, mostCycles: null, unbounded: 'loop', unboundedAt: { line: 6 } }],
    ['p jrs 0,drb,p ; @loop 8 / ret', { leastCycles: 42, mostCycles: 42 }],
    ['p jrs 0,drb,p ; @loop 1..1000 / ret', { leastCycles: 7, mostCycles: 5002 }],
    ['p ; @loop 2..3, says the data sheet / jrs 0,drb,p / ret', { leastCycles: 12, mostCycles: 17 }],
    ['p ld a,drb\nl dec a ; @loop 1..4 / jrnz l / ret', { leastCycles: 12, mostCycles: 30 }],
    ['p ldi adcr,30h\nl ldi adcr,30h / jrr 6,adcr,l / ret', { mostCycles: null }],
    ['p ldi adcr,30h / ldi adcr,0\nl jrr 6,adcr,l / ret', { mostCycles: null }],
    ['p wait / ret', { leastCycles: 4, mostCycles: null, unbounded: 'sleep' }],
    ['p jp p', { leastCycles: null, mostCycles: null }],
    ['p jrz $+2 / ret / .byte 4', { mostCycles: null, unbounded: 'unknown' }],
    ['p jrs 0,drb,e / call p\ne ret', { mostCycles: null, unbounded: 'recursion' }],
  ])('%s', (routine, figures) => expect(figuresOf(calling(routine))).toMatchObject(figures));

  it.each([
    ['the ADC', 'p ldi adcr,30h\nl jrr 6,adcr,l / ret'],
    ['the ADC, through A', 'p ldi adcr,30h\nl ld a,adcr / andi a,40h / jrz l / ret'],
    ['the timer', 'p ldi tcr,100 / ldi tscr,3ch\nl jrr 7,tscr,l / ret'],
  ])('a wait for %s is bounded closely', (_, routine) => {
    const [cycles, { mostCycles }] = [measured(calling(routine)), figuresOf(calling(routine))];
    expect(mostCycles).toBeGreaterThanOrEqual(cycles);
    expect(mostCycles).toBeLessThan(cycles + 40);
  });

  it('a wait for the EEPROM is bounded by the 10 ms that ST gives as the longest', () => {
    const { mostCycles } = figuresOf(calling('p ldi drbr,1 / ldi eectl,1 / ldi 0,7\nl jrs 1,eectl,l / ret'));
    const tenMilliseconds = (0.01 * 8e6) / 13;
    expect(mostCycles).toBeGreaterThanOrEqual(tenMilliseconds);
    expect(mostCycles).toBeLessThan(tenMilliseconds + 40);
  });

  it('a delay by the timer is known within one of its steps', () => {
    const source = calling('p ldi tcr,100 / ldi tscr,3ch\nl jrr 7,tscr,l / ret');
    const [cycles, { leastCycles }] = [measured(source), figuresOf(source)];
    expect(leastCycles).toBeLessThanOrEqual(cycles);
    expect(leastCycles).toBeGreaterThan(cycles - 30);
  });

  it('counts the bytes and levels of sums.asm', () => {
    expect(figuresOf(fixture('sums.asm'), 'xorpoly')).toMatchObject({
      bytes: 12,
      stackDepth: 1,
      leastCycles: 30,
      mostCycles: 30,
    });
    expect(figuresOf(fixture('sums.asm'), 'crc8')).toMatchObject({ bytes: 0x137 - 0x111, stackDepth: 2 });
  });

  it('times a routine that no run reaches, without spoiling the figures of its callees', () => {
    const source = calling('p ldi a,3 / call q / jrz e / call dead\ne ret\ndead jp q\nq dec a / jrnz q / ret');
    expect([figuresOf(source, 'q').mostCycles, figuresOf(source, 'dead').mostCycles]).toEqual([20, 4 + 256 * 6 + 2]);
  });
});

it.each([
  ['p jrs 0,drb,p ; @loop 8..2 / ret', /needs how often/],
  ['p jrs 0,drb,p ; @loop 0 / ret', /needs how often/],
  ['p nop ; @loop 8 / ret', /no loop starts here/],
  ['p ldi x,9\nl dec x ; @loop 8 / jrnz l / ret', /takes 9 turns/],
  ['p ldi x,9\nl dec x ; @loop 12..20 / jrnz l / ret', /takes 9 turns/],
])('a wrong @loop is named: %s', (routine, message) =>
  expect(analyse(calling(routine)).diagnostics).toMatchObject([
    { code: 'bad-annotation', message: expect.stringMatching(message) },
  ]),
);

it('leaves a comment about a label named @loop alone', () =>
  expect(analyse(calling('p nop ; back to @loop soon / ret')).all).toEqual([]));

describe('the watchdog', () => {
  const ticking = (reload, handler) =>
    completed(`
reset   ldi tcr,${reload}
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi wdgr,0ffh
        ldi y,6
round   ldi x,0
turn    dec x
        jrnz turn
        dec y
        jrnz round
        jp main
timer   ldi tcr,${reload}
        res 7,tscr
${handler}
        reti`);
  const BUSY = '\tldi v,40\nspin dec v\n\tjrnz spin';

  it('counts a handler by the period of its timer', () => {
    const [seldom, often] = [250, 60].map((reload) => reportOf(ticking(reload, BUSY)).watchdog);
    expect([seldom.verdict, often.verdict]).toEqual(['proved', 'unproved']);
    expect(often.obstacle).toMatchObject({
      reason: 'the handler timer of interrupt #3 (timer) may delay the next feed too long',
      line: 15,
    });
    expect(boot(ticking(250, BUSY)).runFor(0.2).kinds()).toEqual([]);
    expect(boot(ticking(60, BUSY)).runFor(0.2).kinds()).toEqual(['watchdog-reset']);
  });

  it.each([
    ['a wait for a pin', 'main ldi wdgr,0ffh\nkey jrs 0,drb,key / jp main', 'the loop at key waits for PB0', 5],
    ['a sleep', 'main ldi wdgr,0ffh / wait / jp main', 'no timer is certain to end a sleep', 5],
    [
      'a pin interrupt',
      '\tldi orb,1 / ldi ior,10h\nmain ldi wdgr,0ffh / jp main\nport_b ldi dra,1 / reti',
      'the handler port_b of interrupt #2 (port B, port C) can be entered at any rate by PB0',
      8,
    ],
  ])('names the line of %s', (_, code, reason, line) => {
    const report = reportOf(completed(`\nreset reti\n${code}`));
    expect(report.watchdog).toMatchObject({ verdict: 'unproved', longestCycles: null, obstacle: { reason, line } });
    expect(formatReport(report, 8e6).replace(/\s+/g, ' ')).toContain(`In the way: ${reason}, at main.asm:${line}`);
  });

  it.each([
    ['toggles DOUT after clearing TMZ', 'st6225', 'ldi tscr,7bh', 'jp main', 'timer res 7,tscr / set 4,tscr / reti'],
    [
      'stops the timer that ends a WAIT',
      'st6225',
      'nop',
      'ldi tcr,80 / ldi tscr,7bh / wait / jp main',
      'timer clr tscr / reti',
    ],
    [
      'ends a WAIT for the ADC',
      'st6225',
      'nop',
      'ldi adcr,0b0h / ldi ior,10h / wait / ldi ior,0 / jp main',
      'adc ldi adcr,10h / reti',
    ],
    [
      'ends a WAIT for the AR timer',
      'st6265',
      'ldi arsc1,20h / ldi armc,0c4h',
      'wait / jp main',
      'timer clr arsc0 / reti',
    ],
    [
      'serves the timer and the ADC',
      'st6265',
      'ldi tscr,7bh',
      'jp main',
      'adc jrr 7,tscr,s / res 7,tscr / ldi adcr,0b0h / reti\ns ldi adcr,10h / reti',
    ],
  ])('is proved with a handler that %s', (_, device, setUp, main, handler) => {
    const source = completed(`\nreset ${setUp} / ldi ior,10h / reti\nmain ldi wdgr,0ffh / ${main}\n${handler}`, device);
    expect(reportOf(source).watchdog.verdict).toBe('proved');
    expect(boot(source).runFor(0.1).kinds()).not.toContain('watchdog-reset');
  });

  it('runs from reset with the hardware option', () => {
    const source = completed(
      '\nreset ldi y,20\nround ldi x,0\nturn dec x / jrnz turn / dec y / jrnz round / reti\nmain ldi wdgr,0ffh / jp main',
    );
    expect([{}, { watchdog: 'hardware' }].map((options) => reportOf(source, options).watchdog.verdict)).toEqual([
      'proved',
      'fails',
    ]);
  });
});
