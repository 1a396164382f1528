import { describe, expect, it } from 'vitest';

import { buildReport } from '../../../core/output/report';
import { formatReport } from '../../../core/output/report-text';
import { analyse, withVectors } from '../../support/programs';

/** Routines p1 to pN, each of which calls the next. */
const nest = (prefix, depth) =>
  Array.from(
    { length: depth },
    (_, index) => `${prefix}${index + 1} ${index + 1 < depth ? `call ${prefix}${index + 2}` : 'nop'} / ret`,
  ).join('\n');
const check = (code, vectors = {}, options = {}) => analyse(withVectors(code, vectors), options);
const ST6210 = { device: '6210' };
const BOTH = { '0ff2h': 'jp h', '0ff4h': 'jp h' };
/** Switches on the timer's interrupt, and port B's. */
const ON = 'ldi tscr,68h / ldi orb,1 / ldi ior,10h';

describe('stack depth', () => {
  it.each([
    ['six calls', `reti / call p1 / jp $\n${nest('p', 6)}`, {}, 6, []],
    ['seven calls', `reti / call p1 / jp $\n${nest('p', 7)}`, {}, 7, ['stack-depth@call p7']],
    [
      'calls and an interrupt',
      `${ON} / reti / call p1 / jp $\nh res 7,tscr / call q1 / reti\n${nest('p', 4)}\n${nest('q', 2)}`,
      { '0ff2h': 'jp h', '0ff4h': 'reti' },
      7,
      ['stack-depth@call q2'],
    ],
    [
      'those and an NMI',
      `${ON} / reti / call p1 / jp $\nh res 7,tscr / reti\n${nest('p', 5)}`,
      { '0ff2h': 'jp h', '0ff4h': 'reti', '0ffch': 'jp h' },
      7,
      ['stack-depth@call p5'],
    ],
    [
      'two interrupts, which never nest',
      `${ON} / reti / call p1 / jp $\nh res 7,tscr / reti\n${nest('p', 5)}`,
      { '0ff2h': 'jp h', '0ff4h': 'jp h' },
      6,
      [],
    ],
    [
      'deep calls before interrupts can come',
      `${ON} / call p1 / reti / jp $\nh res 7,tscr / reti\n${nest('p', 6)}`,
      BOTH,
      6,
      [],
    ],
    [
      'deep calls while the timer or GEN is off, though the handler writes both',
      `ldi ior,10h / reti\nm ldi tscr,68h / clr tscr / call p1 / ldi tscr,68h / clr ior / call p1 / ldi ior,10h / jp m\nh ldi tscr,68h / ldi ior,10h / reti\n${nest('p', 6)}`,
      { '0ff2h': 'jp h' },
      6,
      [],
    ],
    [
      'deep calls in a set-up routine, before its RETI',
      `${ON} / call init\nm call q1 / jp m\ninit call p1 / reti\nh res 7,tscr / call q1 / reti\n${nest('p', 5)}\n${nest('q', 1)}`,
      BOTH,
      6,
      [],
    ],
    [
      'deep calls in a set-up routine, after a RETI',
      `${ON} / call init / jp $\ninit call on / call p1 / ret\non reti\nh res 7,tscr / reti\n${nest('p', 5)}`,
      BOTH,
      7,
      ['stack-depth@call p5'],
    ],
    [
      'a handler that lets interrupts in before it ends',
      `${ON} / reti / jp $\nh res 7,tscr / call on / inc v / ret\non reti`,
      BOTH,
      Infinity,
      ['stack-depth@call on'],
    ],
    [
      'a handler that calls a tail with both returns',
      `${ON} / reti / jp $\nh res 7,tscr / res 0,v / call p / reti\nn set 0,v\np jrs 0,v,out / ret\nout reti`,
      { '0ff2h': 'jp h', '0ff4h': 'jp n' },
      2,
      [],
    ],
    [
      'a trap that tidies up and restarts',
      `call p1 / reti / call p1 / jp $\ntrap ldi ior,0 / jp start\n${nest('p', 3)}`,
      { '0ff2h': 'jp trap', '0ffch': 'jp trap' },
      3,
      [],
    ],
    [
      'slots that only return or restart',
      `reti / call p1 / jp $\nd reti\n${nest('p', 6)}`,
      { '0ff0h': 'reti', '0ff2h': 'nop / reti', '0ff4h': 'jp d', '0ffch': 'jp start' },
      6,
      [],
    ],
    [
      'a slot that only returns, but is enabled',
      `ldi orb,1 / ldi ior,10h / reti / call p1 / jp $\n${nest('p', 6)}`,
      { '0ff4h': 'reti' },
      7,
      ['stack-depth@call p6'],
    ],
    [
      'recursion',
      'reti / ld a,drb / ld x,a / call r / jp $\nr dec x / jrz out / call s\nout ret\ns jp r',
      {},
      Infinity,
      ['stack-depth@call s'],
    ],
  ])('%s', (_, code, vectors, depth, warnings) => {
    const result = check(code, vectors);
    expect([result.analysis.findings.stack.depth, result.warnings]).toEqual([depth, warnings]);
  });

  it.each([
    ['on reti', null, true],
    ['on jrs 0,drb,out / ret\nout reti', null, true],
    ['on ret', 2, false],
  ])('says in the report whether handlers nest when one calls %j', (routine, stackDepth, handlersNest) => {
    const { analysis } = check(`${ON} / reti / jp $\nh call on / reti\n${routine}`, BOTH);
    expect(buildReport(analysis, String)).toMatchObject({ stackDepth, handlersNest });
  });

  it.each([
    ['ldi ora,1 / ld a,v / ld ior,a', 'reti', 2],
    ['ldi ora,1 / ld a,v / ld dra,a / ldi ior,10h', 'reti', 2],
    ['ld a,v / ld ora,a / ldi ior,10h', 'reti', 2],
    ['ldi ddra,1 / ldi ora,1 / ld a,v / ld ior,a', 'reti', 1],
    ['ldi ddra,1 / ldi ddra,0 / ldi ora,1 / ldi ior,10h', 'reti', 2],
    ['ldi ddra,1 / res 0,ddra / ldi ora,1 / ldi ior,10h', 'reti', 2],
    ['ldi dra,0ffh / clr dra / ldi ora,1 / ldi ior,10h', 'reti', 2],
    ['ldi x,84h / ld (x),a / ldi y,200 / ldi ior,10h', 'reti', 1],
    ['ldi x,ora / ldi a,1 / ld (x),a / ldi x,ior / ldi a,10h / ld (x),a', 'reti', 2],
    ['ldi ora,1 / ldi ior,0', 'reti', 1],
    ['ldi ora,1 / ld a,v / ld ior,a', 'jp start', 2],
  ])('after %j, with %j as the vector of port A, one call takes %i', (setUp, slot, depth) =>
    expect(
      check(`${setUp} / reti / call p / jp $\np ret`, { '0ff6h': slot }, ST6210).analysis.findings.stack.depth,
    ).toBe(depth),
  );

  it('has four levels on the ST60, and gives the chain', () => {
    const { diagnostics } = check(
      `ldi tscr,68h / ldi ior,10h / reti / call p1 / jp $\nh res 7,tscr / call q1 / reti\n${nest('p', 3)}\n${nest('q', 1)}`,
      { '0ff2h': 'jp h' },
      { device: 'st60' },
    );
    expect(diagnostics[0].related.map(({ message }) => message)).toEqual([
      'level 1: call p1',
      'level 2: call p2',
      'level 3: call p3',
      'level 4: interrupt #3 (timer) enters h',
      'level 5: call q1',
    ]);
  });
});

describe('each rule', () => {
  it.each([
    ['set 4,ior / reti / jp $', {}, ['write-only@ior']],
    ['ld a,drwr / jp $', {}, ['write-only@drwr']],
    [
      'clr m2 / ld a,m1 / jrr 0,m2,$+3 / jrr 7,m2,$+3 / jp $\nm1 .def 84h,0\nm2 .def 85h,1',
      {},
      ['write-only@m1', 'write-only@m2'],
    ],
    [
      'clr a / ld adr,a / inc 41h / ldi m1,8 / ldi m1,7 / jp $\nm1 .def 84h,0ffh,7',
      {},
      ['read-only@adr', 'read-only@41h', 'read-only@m1'],
    ],
    ['ldi ddra,7 / set 0,dra / jp $', {}, ['port-rmw@dra']],
    ['set 0,dra / ldi ddra,0fh / jp $', {}, ['port-rmw@dra']],
    ['ldi a,ddrb / ld y,a / ldi a,255 / ld (y),a / res 7,drb / jp $', {}, []],
    ['ld a,dra / ld y,a / ld (y),a / res 7,drb / jp $', {}, ['not-analysed@ld (y),a']],
    ['ld a,dra / andi a,15 / addi a,90h / ld y,a / ld (y),a / res 7,drb / jp $', {}, ['port-rmw@drb']],
    ['call aim / ldi a,255 / ld (y),a / res 7,drb / jp $\naim ldi y,ddrb / ret', {}, []],
    ['ldi a,255 / ldi y,ddrb / call put / res 7,drb / jp $\nput ld (y),a / ret', {}, []],
    ['ldi a,200 / ldi x,84h / ld (x),a / ld y,a / res 7,drb / jp $', {}, ['port-rmw@drb']],
    ['clr a / ldi x,200 / call p / ldi x,84h / ld (x),a / res 7,drb / jp $\np ret', {}, ['port-rmw@drb']],
    [
      'clr a / call d / ldi y,84h / ld (y),a / res 7,drb / jp $\nd ldi y,200\nl dec y / jrnz l / ret',
      {},
      ['port-rmw@drb'],
    ],
    ['inc drb / jp $', {}, ['port-rmw@drb']],
    ['ldi ior,10h / jp $', {}, ['missing-reti@ldi ior,10h']],
    ['reti / jp $\nh call p / ret\np ret', { '0ff2h': 'jp h' }, ['missing-reti@ret']],
    ['reti / call p / jp $\nh inc x\np inc y / ret', { '0ff2h': 'jp h' }, ['missing-reti@ret']],
    ['reti / call p / jp $\nh jrr 0,v,out / jp p\nout reti\np ret', { '0ff2h': 'jp h' }, ['missing-reti@ret']],
    ['reti / jp $\nh jrr 0,v,out / ret\nout reti', { '0ff2h': 'jp h' }, ['missing-reti@ret']],
    ['reti / set 0,v / call p / jp $\nh res 0,v\np inc y / jrr 0,v,out / ret\nout reti', { '0ff2h': 'jp h' }, []],
    ['ldi tscr,68h / ldi ior,10h / reti / jp $', {}, ['missing-vector@ldi tscr,68h']],
    [
      'ldi a,90h / ld adcr,a / ldi orb,1 / ldi ior,10h / reti / jp $',
      {},
      ['missing-vector@ld adcr,a', 'missing-vector@ldi orb,1'],
    ],
    ['set 4,ior ; @allow write-only as a test / reti / jp $', {}, []],
    ['set 4,ior ; @allow port-rmw / reti / jp $', {}, ['write-only@ior']],
    ['nop / .macro m / inc drwr / .endm / m ; why not @allow write-only, read-only / jp $', {}, []],
  ])('%s', (code, vectors, warnings) => expect(check(code, vectors, ST6210).warnings).toEqual(warnings));

  it('says that the generic core may have more pins than the chip', () => {
    const messages = (options) =>
      check('ldi ddra,0fh / set 0,dra / jp $', {}, options).diagnostics.map(({ message }) => message);
    expect([messages({}), messages(ST6210)]).toEqual([[expect.stringMatching(/PA4.*name it with \.vers/)], []]);
  });

  it('misses the reset vector, but not in a file without code', () => {
    expect([analyse('\tnop / jp $').warnings, analyse('n .equ 1').all]).toEqual([['missing-vector@nop'], []]);
  });

  it('fades what is unreachable or unused', () => {
    expect(check('jp start\ndead inc x / ret\nspare .equ 1\nadr .def 0d0h').all).toEqual([
      'unreachable@inc x',
      'unused-symbol@dead',
      'unused-symbol@spare',
    ]);
  });

  it('counts a name in @set or @loop as used', () => {
    expect(
      check('nop ; @set a = FEW\nkey jrs 0,drb,key ; @loop 1..MANY\n\tjp start\nFEW .equ 1\nMANY .equ 9').all,
    ).toEqual([]);
  });
});

describe('idioms of real programs get no warning and nothing is faded', () => {
  it.each([
    ['RETI falls into the main loop', 'ldi ior,10h / reti\nm jp m', {}],
    ['reset ends inside a routine', 'call init\nm jp m\ninit ldi ior,10h / reti', {}],
    [
      'unused slots',
      'reti / jp $',
      { '0ff0h': 'reti / nop / nop / reti / reti / nop / nop / nop', '0ffch': 'nop / reti' },
    ],
    [
      'a call into the middle, and a shared tail',
      'call p / call mid / call q / jp $\np call mid\nmid inc x\ntail ret\nq dec x / jp tail',
      {},
    ],
    ['jrc then jrnc', 'call p / jp $\np ld a,drb / cpi a,9 / jrc out / jrnc out\nt .byte 1,t.d\nout ret', {}],
    [
      'a branch on a flag just set, before a routine that calls back',
      'call p / call q / jp $\np clr a / jrz out\nq call p\nout ret',
      {},
    ],
    ['a branch on a constant', 'call p / call q / jp $\np ldi a,1 / jrnz out\nq call p\nout ret', {}],
    ['a branch on a tested bit', 'call p / call q / jp $\np jrr 0,drb,out / jrc out\nq call p\nout ret', {}],
    ...[
      'ld a,drb / ld 84h,a / jrr 0,84h,out / jrs 0,84h,out',
      'set 0,84h / jrs 0,84h,out',
      'clr a / jrr 0,a,out',
      'ldi a,1 / inc a / jrnz out',
      'clr 84h / ld a,84h / jrz out',
    ].map((code) => [code, `call p / call q / jp $\np ${code}\nq call p\nout ret`, {}]),
    [
      'waiting for a flag that a handler sets',
      `${ON} / reti\nm res 0,84h\nl jrr 0,84h,l / jp m\nh res 7,tscr / set 0,84h / reti`,
      BOTH,
    ],
    [
      'waiting for a flag that a handler sets through X',
      `ldi x,84h / clr 84h / ${ON} / reti\nm clr 84h\nl jrr 0,84h,l / jp m\nh res 7,tscr / inc (x) / reti`,
      BOTH,
    ],
    ['text ahead of the code', 'jp go / .ascii "(c) 1994"\ngo jp go', {}],
    ['polling', 'ldi adcr,30h\nl jrr 6,adcr,l / jp start', {}],
    ['SET and RES on a port of outputs, and on TSCR', 'ldi ddra,0fh / set 0,dra / res 1,dra / res 7,tscr / jp $', {}],
    [
      'directions that come through A or bit by bit',
      'ld a,dra / ld ddrb,a / set 0,drb / ldi ddra,7 / set 3,ddra / inc dra / jp $',
      {},
    ],
    [
      'an analog input and a push-pull output, which raise no interrupt',
      'ldi drb,1 / ldi orb,1 / ldi ddra,1 / ldi ora,1 / ldi ior,10h / reti / jp $',
      {},
    ],
    ['RETs that empty the stack at reset', 'ret / ret / reti / jp $', {}],
  ])('%s', (_, code, vectors) => expect(check(code, vectors, ST6210).all).toEqual([]));
});

it.each([
  ['st626x.def', 'ldi armc,0e0h'],
  ['6220_reg.asm', 'ldi ddra,0fh / set 0,dra'],
])('with no .vers, a missing %s says which device to expect', (name, code) => {
  expect(check(`.input "${name}" / ${code} / jp $`).warnings).toEqual([]);
});

describe('pages', () => {
  const paged = (code) =>
    analyse(
      `\t.section 2\ntwo call deep / ret\ndeep ret / .section 3\nthree ret / .section 1\nstart ${code} / .section 32 / .org 0eh / jp start`,
    );

  it.each([
    ['ldi prpr,two.p / call two / jp $', 2, []],
    ['ldi a,3 / ld prpr,a / call three / jp $', 1, []],
    ['call pick / call two / jp $\npick ldi prpr,2 / ret', 2, []],
    ['ldi prpr,3 / call two / jp $', 1, ['page-crossing@two']],
    ['ld a,v / ld prpr,a / call two / jp $', 2, ['unknown-page@two']],
  ])('%s', (code, depth, expected) => {
    const { analysis, all } = paged(code);
    expect([analysis.findings.stack.depth, all.filter((mark) => mark.includes('page'))]).toEqual([depth, expected]);
  });

  it.each([
    ['ldi a,2 / jrs 0,v,go / ldi a,3\ngo ld prpr,a / call two / jp $', true],
    ['ldi prpr,2 / call two / jp $', false],
  ])('after %j, owns up to a guessed page, and calls no code unreachable then', (code, isGuessed) => {
    const { analysis, all } = paged(code);
    const report = buildReport(analysis, String);
    expect([
      report.guessesPage,
      !report.stackComplete,
      formatReport(report, 8e6).includes('at least 2 of 6 levels, not proved'),
      !all.includes('unreachable@ret'),
    ]).toEqual([isGuessed, isGuessed, isGuessed, isGuessed]);
  });
});
