import { describe, expect, it } from 'vitest';
import { build, bytesOf, marks } from '../../support/programs';

describe('a mistake gets one diagnostic, on its token', () => {
  it.each([
    ['\tld 84h,85h', 'bad-operands@84h,85h', /One side of ld must be A/],
    ['\tldi 34h', 'bad-operands@34h', /ldi a,nn \| ldi rr,nn/],
    ['\tld a,#5', 'bad-operands@#5', /but ldi can/],
    ['\tldi a,(x)', 'bad-operands@(x)', /but ld can/],
    ['\tadd x,a', 'bad-operands@x', /works on A only/],
    ['\tld a,(v)', 'bad-operands@(v)', /Only X and Y/],
    ['\tset 1,(x)', 'bad-operands@(x)', /set b,rr/],
    ['p .def 80h / ld a,(p)', 'bad-operands@(p)', /Write \(x\)/],
    ['\tret now', 'bad-operands@now', /no operands/],
    ['\tldi 84h,a', 'address-as-immediate@a', /Use ld/],
    ['counter .def 84h / inc countr', 'undefined-symbol@countr', /Did you mean 'counter'/],
    ['\tld a,tsrc', 'undefined-symbol@tsrc', /Did you mean 'tscr'/],
    ['\tldi a,$1f', 'undefined-symbol@$1f', /'01fh'/],
    ['\tld C,a', 'undefined-symbol@C', /bit 0 of WDGR/],
    ['\tldd a,1', 'unknown-operation@ldd', /Did you mean/],
    ['\tpush a', 'unknown-operation@push', /return addresses only/],
    ['\torg 1', 'unknown-operation@org', /'\.org'/],
    ['\t.bite 1', 'unknown-operation@.bite', /'\.byte'/],
    ['\tm / .macro m / .endm', 'unknown-operation@m', /before it is defined/],
    ['  loop nop / jp loop', 'syntax@loop', /column 1/],
    ['\tldi a,((1', 'syntax@(', /no '\)'/],
    ['\tldi a,1+', 'syntax@+', /Expected a value/],
    ['\tldi a,', 'syntax@,', /missing/],
    ['\tldi a,0ff', 'syntax@0ff', /write 0ffh/],
    ['\tldi a,1 no semicolon', 'syntax@no', /before a comment/],
    ['\t.ascii "open', 'syntax@"open', /closing quote/],
    ['\tldi a,–1', 'syntax@–', /typographic dash/],
    ['\t.ascii "caf\u00e9"', 'bad-string@é', /\\x82/],
    ['\t.ascii "\\q"', 'bad-string@\\q', /not an escape/],
    ['\tldi a,256', 'value-range@256', /-128 to 255/],
    ['\tldi a,-129', 'value-range@-129', /-128 to 255/],
    ['\tldi a,~100h', 'value-range@~100h', /byte/],
    ['\tset 8,a', 'value-range@8', /bit number/],
    ['\tjp 1000h', 'value-range@1000h', /000h to FFFh/],
    ['v1 .def 100h / inc v1', 'value-range@100h', /data address/],
    ['\t.byte 1/0', 'value-range@1/0', /zero/],
    ['\t.section 1 / .org 880h', 'value-range@880h', /offset within section 1/],
    ['\t.section 10', 'value-range@10', /section/],
    ['n nop\nn nop', 'duplicate-symbol@n', /already defined/],
    ['x .def 84h', 'duplicate-symbol@x', /register at 80h/],
    ['w nop', 'duplicate-symbol@w', /register/],
    ['\t.macro m\nl nop / .endm / m / m', 'duplicate-symbol@l', /\?parameter/],
    ['Foo .equ 1\nFOO .equ 2 / .byte foo', 'ambiguous-symbol@foo', /'Foo' or 'FOO'/],
    ['\t.macro m N / .byte n / .endm / m 1\nn .equ 2', 'ambiguous-symbol@n', /parameter 'N', or the symbol/],
    ['Cnt .set 5\ncnt .set 6', 'ambiguous-symbol@cnt', /sets 'Cnt' again/],
    ['n .equ -129 / ldi a,n|0', 'value-range@n|0', /byte/],
    ['\tnop\nret', 'ambiguous-label@ret', /Indent it/],
    ['wait nop / jp wait\ncall wait', 'ambiguous-label@call', /Indent it/],
    ['p .equ q\nq .equ p / .byte p', 'circular-symbol@p', /itself/],
    ['\t.org later\nlater .equ 1', 'forward-reference@later', /decides an address/],
    ['\t.ifc eq later / .endc\nlater .equ 1', 'forward-reference@later', /decides what is assembled/],
    ['N .equ 1 / .block n\nn .equ 2', 'forward-reference@n', /defined above/],
    ['\t.byte n\nn .set 1\nn .set 2', 'forward-reference@n', /not before this line/],
    ['\t.extern far / call far', 'unlinked-extern@far', /not linked.*\.input/],
    ['\t.input "gone.inc"', 'missing-include@"gone.inc"', /Cannot find/],
    ['\t.input "main.asm"', 'include-cycle@"main.asm"', /includes itself/],
    ['\t.ifc eq 0', 'unbalanced-block@.ifc', /no \.endc/],
    ['\t.endc', 'unbalanced-block@.endc', /no \.ifc/],
    ['\t.macro m\nl nop / jp l', 'unbalanced-block@.macro', /no \.endm/],
    ['\t.macro m p / .endm / m 1,2', 'bad-operands@2', /1 argument, not 2/],
    ['\t.error "too <big>"', 'user-error@.error', /^too <big>$/],
    ['\t.warning "hm"', 'user-warning@.warning', /^hm$/],
    ['\t.display "hi"', 'user-message@.display', /^hi$/],
    ['\t.vers "st6211"', 'unknown-device@"st6211"', /ST6210/],
    ['\t.vers "st6385"', 'device-note@"st6385"', /TV peripherals/],
    ['\tnop / nop / .org 0 / ldi a,1', 'overlap@ldi a,1', /000h is already in use/],
    ['\t.vers "st6210" / nop / nop', 'rom-range@nop', /880h-FFFh.*\.org 0880h/],
    ['\t.romsize 2 / .org 7ffh / nop', 'rom-range@nop', /800h-FFFh/],
    ['\t.org 0fffh / jp 0', 'rom-range@jp 0', /past FFFh/],
    ['\t.section 2 / .org 7ffh / jp 0', 'rom-range@jp 0', /Section 2 is full/],
    ['\t.vers "st6228" / .section 4 / nop', 'rom-range@nop', /outside the ROM/],
    ['\t.vers "st6210" / .org 0f9fh / jp 880h / nop', 'reserved-rom@jp 880h', /FA0h is reserved/],
    ['\t.section 2 / jp far / .section 3\nfar nop', 'page-crossing@far', /page 3/],
    ['\t.org 3eh / .window / .byte 1,2,3 / .windowend', 'window-crossing@.window', /3 bytes at 03Eh/],
    [
      '\t.vers "st6210" / .org 880h\nunused .def 0c2h / add a,5',
      'missing-address@5',
      /nothing at data address 05h.*addi/,
    ],
    ['; caf\ufffd', 'lost-characters@\ufffd', /Reopen/],
  ])('%j', (source, mark, message) => {
    const assembly = build(source);
    expect(marks(assembly)).toEqual([mark]);
    expect(assembly.diagnostics[0].message).toMatch(message);
  });

  it('only warns of a limit that is unconfirmed', () => {
    expect(build('\t.vers "st6200" / .org 880h / nop').diagnostics).toMatchObject([
      { code: 'rom-range', severity: 'warning' },
    ]);
  });

  it('lets a broken line cost that line alone', () => {
    const assembly = build(`first ldi a,((\n${'\tinc x\n'.repeat(300)}\tjp first`);
    expect(marks(assembly)).toEqual(['syntax@(']);
    expect(assembly.statements.at(-1).bytes).toEqual([0x09, 0x00]);
  });
});

describe.each([
  ['jrz ', 1, -15, 16],
  ['jrnz ', 1, -15, 16],
  ['jrc ', 1, -15, 16],
  ['jrnc ', 1, -15, 16],
  ['jrr 0,a,', 3, -125, 130],
  ['jrs 0,a,', 3, -125, 130],
])('the reach of %s', (branch, _, back, forward) => {
  const at = (distance, options = {}) => build(`t .equ 400h+${distance} / .org 400h / ${branch}t`, options);

  it.each([
    [back, -1],
    [forward, 1],
  ])('is exact at %d', (end, outwards) => {
    expect([marks(at(end - outwards)), marks(at(end)), marks(at(end + outwards))]).toEqual([
      [],
      ['jump-margin@t'],
      ['jump-range@t'],
    ]);
    expect(at(end + 3 * outwards).diagnostics[0].message).toContain(
      `is ${Math.abs(end) + 3} bytes ${end < 0 ? 'back' : 'ahead'}, but ${branch.split(' ')[0]} reaches ${back} to +${forward}: 3 bytes too far`,
    );
    expect([
      marks(at(end, { jumpMargin: 0 })),
      marks(at(end - 3 * outwards, { jumpMargin: 3 })),
      marks(at(end - 2 * outwards, { jumpMargin: 3 })),
    ]).toEqual([[], [], ['jump-margin@t']]);
    expect(marks(build(`\t.org 400h / ${branch}$+${end}`))).toEqual([]);
  });
});

describe('a file that is not ST6 source gets one message', () => {
  it.each([
    [
      'x86',
      'section .text\nglobal _start\n_start:\n  mov eax, 1\n  mov ebx, 0\n  push eax\n  int 0x80',
      'foreign-source',
    ],
    [
      'Z80',
      '\torg 100h\nloop:\tld hl,0\n\tpush bc\n\tld a,(hl)\n\tinc hl\n\tdjnz loop\n\tpop bc\n\tret',
      'foreign-source',
    ],
    ['PIC', '\tlist p=16f84\nmain\tmovlw 5\n\tmovwf PORTB\n\tbsf STATUS,5\n\tgoto main\n\tend', 'foreign-source'],
    ['6502', 'start lda #$01\n sta $0200\n inx\n bne start\n rts', 'foreign-source'],
    ['a binary', Buffer.from([0x0d, 0xd8, 0xfe, 0, 0, 4, 0x4d, 0x0a, 1, 2]), 'not-source'],
    ['a binary that starts with 1Ah', Buffer.from([0x1a, 0xd8, 0xfe, 0, 0, 4, 0x4d]), 'not-source'],
    ['a dump that is mostly FFh', Buffer.concat([Buffer.alloc(4000, 0xff), Buffer.from([0x09, 0x88])]), 'not-source'],
    ['a blank dump', Buffer.alloc(4096), 'not-source'],
    ['a HEX file', ':020FFE000910D8\n:00000001FF\n', 'not-source'],
  ])('%s', (_, source, code) => expect(build(source).diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]));

  it.each(['\tnop\r\n\0\0\0\0', '\tnop\r\n\t.end\0\0\0\0', '\tnop ; a\0b'])(
    'but the zeros in %j are no fault',
    (source) => expect(bytesOf(source)).toBe('04'),
  );
});

it.each([
  [
    'macros named as foreign instructions',
    `
or      macro p
        com a
        endm
start   or 1
        or 2
        or 3
        jp start`,
  ],
  [
    'directives without dots',
    `
        cpu st6210
count   sfr 84h
        org 880h
start   dec count
        jrnz start`,
  ],
  [
    'the areas and assignments of ASxxxx',
    `
        .area code(abs)
        limit = 0x20
        ldi a,#limit
        jrnz .+1
        jrz .+1`,
  ],
  ['dotted directives of another assembler', '\t.module m\n\t.globl start\nstart:\tclr a\n\t.db 1\n\t.byte 2'],
  ['a dot for the address on every branch', '\tdec a\n\tjrnz .-2\n'.repeat(250)],
])('ST6 source with %s is another dialect, not another processor', (_, source) =>
  expect(build(source).diagnostics).toMatchObject([
    { code: 'foreign-source', message: expect.stringContaining('another dialect') },
  ]),
);

it('a few slips into another dialect each keep their own message', () =>
  expect(build('one = 1\ntwo = 2\nsix = 6\n\tclr a').diagnostics.map(({ span }) => span.line)).toEqual([0, 1, 2]));

const LONG_PROGRAM = '\tinc a\n'.repeat(40);

it.each([
  ['assignments and .db in a long program', `one = 1\ntwo = 2\n\t.db 3\n${LONG_PROGRAM}`],
  ['directives without dots in a long program', `one equ 1\ntwo equ 2\n${LONG_PROGRAM}`],
  ['.if beside .def', 'count .def 84h\n\t.if 1\n\t.db 1\n\t.endif\n'],
  ['a pasted table beside .def', `count .def 84h\n${'\t.db 1\n'.repeat(20)}`],
  ['comments that lost their semicolons', 'Written by me . Really\nSee page two . Or three\nspeed = 4\n'],
])('an AST6 source with %s still shows its other errors', (_, slips) =>
  expect(build(`${slips}\tclr a\n\tjp nowhere`).diagnostics.map(({ code }) => code)).toContain('undefined-symbol'),
);
