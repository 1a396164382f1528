import { describe, expect, it } from 'vitest';
import { CoverageCounter } from '../../../core/testing/coverage';
import { runTest } from '../../../core/testing/run-test';
import { analyse } from '../../support/programs';

function run(source) {
  const { analysis } = analyse(source);
  const coverage = new CoverageCounter(analysis.map);
  return {
    ...runTest(analysis, analysis.annotations.tests[0], { coverage, timeout: 0.1 }),
    coverage: coverage.files()[0].lines,
  };
}

describe('a test', () => {
  it.each([
    ['on its line', 't ldi a,1 ; @test one @assert a == 1 / ret', 1, 6],
    ['on a line of its own', '; @test one\nt ldi a,1\n; @assert a == 1\n; @assert !flags.z / ldi a,2 / ret', 2, 10],
    ['before a RET that is written as data', 't ldi a,1 ; @test one @assert a == 1 / .byte 0cdh', 1, 6],
    ['after a call has returned', 't call p ; @test one / ; @assert a == 5 / ret\np ldi a,5 / ret', 1, 12],
    ['each time round a loop', 't ldi x,3 ; @test one\nl dec x ; @assert x < 3 / jrnz l / ret', 3, 24],
    [
      'after a whole macro',
      '\t.macro m ?l / clr a / jrz l / inc a\nl / .endm\nt m ; @test one / ; @assert a == 0 / m ; @assert a == 0 / ret',
      2,
      14,
    ],
    [
      'before an interrupt swaps the flags',
      't ldi ior,10h ; @test one / clr a / ldi tscr,0c0h ; @assert flags.z / ret\nh clr tscr / reti / .org 0ff2h / jp h',
      1,
      26,
    ],
  ])('checks an assertion %s', (_, source, assertions, cycles) =>
    expect(run(source)).toMatchObject({ failure: undefined, assertions, cycles }),
  );

  it.each([
    [
      'n .def 84h\nt ldi n,42 ; @test one / clr a ; @assert n == a && flags.z / ret',
      2,
      /n == a && flags.z, with n = 2Ah \(42\), a = 00h \(0\), flags.z = 1$/,
    ],
    ['t nop ; @test one @assert 1 / jp $', 1, /did not return within 100 ms/],
    ['\t.macro give n / ldi a,n / ret / .endm\nt give 5 ; @test one @assert a == 9', 4, /a = 05h/],
    ['t ret ; @test one', 0, /without checking any/],
    ['t call t ; @test one', 0, /stack levels/],
    ['t nop ; @test one / .byte 5', 1, /Illegal opcode/],
    ['t clr a ; @test one @assert 1/a / ret', 0, /Division by zero/],
  ])('fails: %j', (source, line, message) =>
    expect(run(source).failure).toMatchObject({ at: { line }, message: expect.stringMatching(message) }),
  );

  it('counts lines and branches', () => {
    expect(run('t ldi x,3 ; @test one @assert 1\nl dec x / jrnz l / ret / jrz t').coverage).toEqual([
      { line: 1, count: 1 },
      { line: 2, count: 3 },
      { line: 3, count: 3, branch: { taken: 2, notTaken: 1 } },
      { line: 4, count: 1 },
      { line: 5, count: 0, branch: { taken: 0, notTaken: 0 } },
    ]);
  });
});

describe('a mistyped annotation is a diagnostic', () => {
  const marks = (source) =>
    analyse(source)
      .warnings.filter((mark) => mark.startsWith('bad-annotation'))
      .map((mark) => mark.slice('bad-annotation@'.length).trim());

  it.each([
    ['t ret ; @tset one', ['@tset']],
    ['t ret ; @asert a', ['@asert']],
    ['t ret ; @assert_eq a,1', ['@assert_eq']],
    ['t ret ; @ assert a', ['@ assert']],
    ['\t.macro none / .endm / none ; @assert a', ['@assert']],
    ['t ret ; 24 ms @rest, joe @west.example', []],
    ['t ret ; @tests one', ['@tests']],
    ['\tret ; @test one', ['@test']],
    ['t ret ; @test one\nu ret ; @test one', ['one']],
    ['t ret ; @assert nobody == 1', ['nobody']],
    ['t ret ; @assert a = 1', ['=']],
    ['t ret ; @assert', ['@assert']],
    ['; @assert a\nt ret', ['@assert']],
    ['t ret ; @allow stack-dept', ['stack-dept']],
    ['t ret ; @author someone, mail@test.example, 5 V @ 8 MHz', []],
  ])('%j', (source, expected) => expect(marks(source)).toEqual(expected));
});

describe('@loop is checked like an assertion', () => {
  const waiting = (claim, turns, loop = 'turn    inc v') => `
check   ld a,adr                ; @test
        addi a,${turns}
        ld x,a
        ld y,a
        clr v
${loop}                         ; @loop ${claim}
        dec x
        jrnz turn
        ret                     ; @assert x == 0
step    ret`;

  it.each([
    ['1..8', 8, undefined],
    ['1..8', 9, '@loop allows 1-8 turns, and this is turn 9.'],
    ['4', 4, undefined],
    ['4', 3, '@loop allows 4 turns, and the loop has ended after 3 turns.'],
  ])('%s with %i turns', (claim, turns, message) => {
    for (const loop of [undefined, 'turn    call step']) {
      const { failure } = run(waiting(claim, turns, loop));
      expect([failure?.message, failure?.at.line]).toEqual([message, message && 6]);
    }
  });

  it('counts the outer loop, where a counted one starts on the same line', () => {
    const nested = (claim) => `
check   ldi x,5                 ; @test
        ld a,adr
        addi a,3
turn    dec x                   ; @loop ${claim}
        jrnz turn
        subi a,1
        jrnz turn
        ret                     ; @assert a == 0`;
    expect([3, 2].map((claim) => run(nested(claim)).failure?.message)).toEqual([
      undefined,
      '@loop allows 2 turns, and this is turn 3.',
    ]);
  });
});
