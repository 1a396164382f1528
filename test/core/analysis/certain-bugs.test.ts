import { describe, expect, it } from 'vitest';
import { completed, expectWarnings } from '../../support/marked';
import { analyse, boot } from '../../support/programs';

describe('stack-underflow', () => {
  it('is found where JP stands for CALL, as in a run', () => {
    const source = `
reset   reti
main    jp beep
        jp main
beep    clr v
        ret
;       ^ stack-underflow
        jp main`;
    expectWarnings(source);
    expect(boot(completed(source)).runFor(0.001).kinds()).toContain('stack-underflow');
  });

  it('is not found in a tail call', () =>
    void expectWarnings('\nreset reti\nmain call one / jp main\none clr v / jp two\ntwo clr w / ret'));
});

describe('a pointer that certainly gets to a register', () => {
  const walking = (first, count, access) =>
    analyse(
      completed(`\nreset ldi x,${first} / ldi y,${count} / clr a\nl ${access} / inc x / dec y / jrnz l / reti / jp $`),
    ).warnings.map((mark) => mark.split('@')[0]);

  it.each([
    ['0b0h', 16, 'ld (x),a', []],
    ['0b0h', 20, 'ld (x),a', ['missing-address']],
    ['0d0h', 1, 'ld (x),a', ['read-only']],
    ['0c8h', 2, 'ld a,(x)', ['write-only']],
  ])('from %s for %i bytes by %s', (first, count, access, codes) =>
    expect(walking(first, count, access)).toEqual(codes),
  );

  it('is only a doubt where an input may end the loop first', () =>
    expect(
      analyse(completed('\nreset ldi x,84h / clr a\nl ld (x),a / inc x / jrs 0,drb,l / reti / jp $')).warnings,
    ).toEqual(['not-analysed@ld (x),a']));
});

describe('timer-counts-pin', () => {
  const notes = (code) =>
    analyse(completed(`\nreset ldi tcr,9 / ${code} / reti / jp $`))
      .diagnostics.filter(({ code }) => code === 'timer-counts-pin')
      .map(({ severity }) => severity);

  it.each([
    ['ldi tscr,08h', ['info']],
    ['ldi tscr,18h', ['info']],
    ['ldi tscr,28h', []],
    ['ldi tscr,07h', []],
    ['clr tscr / set 3,tscr / set 5,tscr', []],
    ['ldi tscr,28h / res 5,tscr', ['info']],
  ])('%s', (code, expected) => expect(notes(code)).toEqual(expected));
});

it('LD with a number that is a write-only register suggests LDI', () =>
  expect(analyse(completed('\nreset reti / ld a,200 / jp $')).diagnostics).toMatchObject([
    { code: 'write-only', message: expect.stringContaining('use ldi') },
  ]));

it('a byte that is taken from itself needs no value', () =>
  void expectWarnings('\nn .def 84h\nreset reti / ld a,n / sub a,n / ld drb,a / jp $'));

it('unreachable code gets one hint for each stretch', () => {
  const stretch = '\tinc x\n'.repeat(200);
  const { diagnostics } = analyse(completed(`\nreset reti / jp on\n${stretch}on jp on\n${stretch}`));
  expect(diagnostics.map(({ code, span }) => [code, span.line])).toEqual([
    ['unreachable', 4],
    ['unreachable', 205],
  ]);
});

describe('a lock', () => {
  const locked = (lock, unlock) => `
t       .def 84h
n       .def 85h
reset   clr n / ldi tscr,7bh / ldi ior,10h / reti
main    ${lock} / call f / ${unlock} / jp main
f       ldi t,9
f1      dec t / jrnz f1 / ret
timer   res 7,tscr / jrs 0,n,out / call f
out     reti`;
  const clobbers = (source) => analyse(completed(source)).warnings.some((mark) => mark.startsWith('handler-clobber'));

  it.each([
    ['that is held', 'set 0,n', 'res 0,n', false],
    ['on another bit', 'set 1,n', 'res 1,n', true],
    ['that is taken too late', 'res 0,n', 'set 0,n', true],
  ])('%s', (_, lock, unlock, expected) => expect(clobbers(locked(lock, unlock))).toBe(expected));
});
