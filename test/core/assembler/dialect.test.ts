import { describe, expect, it } from 'vitest';
import { relatedPlaces } from '../../../core/diagnostics/diagnostic';
import { segmentsOf } from '../../../core/image/rom-image';
import { build, buildClean, bytesOf, marks } from '../../support/programs';

describe('lines', () => {
  it.each([
    ['a label that spells a mnemonic', 'res jp res\nwait wait / jp wait', '09 00 ED 29 00'],
    ['a lone label that spells one and is used', 'ret\n\tjp ret', '09 00'],
    ['colons, indented or not', 'one: nop\n   two : jp one / jp two\nret:', '04 09 00 19 00'],
    ['an unindented instruction', 'ADD A,22h\ninc x\nset 1,a', '5F 22 15 9B FF'],
    ['an unindented jump to a label that spells a mnemonic', 'set nop\njp set', '04 09 00'],
    ['a directive in column 1', '.org 2\n.byte $', '02'],
    ['blanks after commas, any case', '\tJRR 4,  0C0H , $ / LD A, ( X )', '23 C0 FD 07'],
    ['no-break spaces and form feeds', '\fhere\u00a0ldi\u00a0a,1\n\f\n\tjp here', '17 01 09 00'],
    ['CR alone, and Ctrl-Z', '\tnop\r\tret\x1a\tjunk ((', '04 CD'],
    ['a semicolon in a string or character', `\t.ascii "a;b" ; c\n\t.byte ';',','`, '61 3B 62 3B 2C'],
    [
      'long names, _ and $',
      'a_long_name_1 .equ 1\na_long_name_2 .equ 2\np$q .equ 3 / .byte a_long_name_1,a_long_name_2,p$q',
      '01 02 03',
    ],
    ['the exact case first, else the only match', 'Foo .equ 1\nfoo .equ 2\nbar .equ 3 / .byte Foo,foo,BAR', '01 02 03'],
    ['what follows .end', '\tnop / .end\nanything at all ((', '04'],
    [
      'listing and linker directives',
      `\t.title Don't / .list 1 / .eject / .pl 60 / .linesize 132 / .comment 40 / .global g / .extern e / .transmit / .notransmit / .w_on / .dp_on\ng nop`,
      '04',
    ],
  ])('takes %s', (_, source, bytes) => expect(bytesOf(source)).toBe(bytes));
});

describe('values', () => {
  it.each([
    ['10', 10],
    ['0ffh', 255],
    ['101b', 5],
    ['08bh', 0x8b],
    ['17o', 15],
    ['0x1F', 31],
    ["'A'", 65],
    ["'\\n'", 10],
    ["'''", 39],
    ['2+3*4', 14],
    ['(2+3)*4', 20],
    ['1+1<<2', 5],
    ['8>>1*2', 8],
    ['6&3+1', 4],
    ['1|2^3&1', 3],
    ['-7/2', -3],
    ['-7%2', -1],
    ['~0', -1],
    ['--5', 5],
    ['10-3-2', 5],
    ['100000*100000/1000000000', 10],
    ['(1<<40|5)>>40', 1],
    ['0ffffffffh&0ffh', 255],
  ])('%s is %d', (text, value) => expect(buildClean(`n .equ ${text}`).lookup('n').value).toBe(value));

  it.each([
    ['\tldi a,-128 / ldi a,255 / ldi a,#5', '17 80 17 FF 17 05'],
    ['LED .equ 80h\nOFF .equ ~LED / andi a,OFF / andi a,~LED&~1', 'B7 7F B7 7E'],
    ['mask .equ 80h / andi a,~mask / andi a,~1', 'B7 7F B7 FE'],
    ['\tldi x,var / ldi a,later\nvar .def 84h\nlater .equ last+1\nlast .equ 2', '0D 80 84 17 03'],
    ['n .set 1 / .byte n\nn .set n+1 / .byte n', '01 02'],
    ['\t.word 1234h,-1 / .asciz "a\\x41\\101\\0\\"\\\\"', '34 12 FF FF 61 41 41 00 22 5C 00'],
    ['\t.org 1c5h\nt .byte t.w,t.d,t.p\nu .equ t+64 / .byte u.w', '07 45 00 08'],
    ['AFh .equ 1 / .byte AFh', '01'],
    ['a .def 0ffh,m\nx .def 80h,0ffh,0ffh\nX .def 80h / ld a,x', '35'],
    ['dra .def 90h / ld a,DRA / ld a,drb / set GEN,a', '1F 90 1F C1 3B FF'],
  ])('%j', (source, bytes) => expect(bytesOf(source)).toBe(bytes));

  it('reads AFh as a number, with a warning', () => {
    expect(marks(build('\tjrs 7,AFh,$+25'))).toEqual(['hex-leading-zero@AFh']);
    expect(bytesOf('\tjrs 7,AFh,$+25')).toBe('F3 AF 16');
  });

  it('keeps the fields of .def', () => {
    const assembly = buildClean('\t.page_d 2\np .def 10h,0,70h,5,m\nq .def 84h');
    expect(assembly.lookup('p')).toMatchObject({ value: 0x10, readMask: 0, writeMask: 0x70, marked: true, bank: 2 });
    expect(assembly.lookup('q').bank).toBeUndefined();
  });
});

describe('placement', () => {
  const starts = (source, options = {}) =>
    segmentsOf(buildClean(source, options).image).map(({ address, bytes }) => [address, bytes.length]);

  it('counts .org from the base of a section, and continues a section', () => {
    const source =
      '\t.pp_on / .section 1 / .org 80h / nop / .section 32 / .org 0eh / nop / .section 0 / nop / .section 9 / .org 10h / nop / .section 1 / nop';
    expect(starts(source)).toEqual([
      [0, 1],
      [0x880, 2],
      [0xffe, 1],
      [0x4810, 1],
    ]);
  });

  it('gives a label in a page the address at which it is seen', () => {
    expect(bytesOf('\t.section 1 / ldi prpr,far.p / call far / ldi drwr,far.w / .section 3 / .org 41h\nfar jp $')).toBe(
      '0D CA 03 11 04 0D C9 61 19 04',
    );
  });

  it('reserves with .block', () =>
    expect(starts('\t.org 101h / nop / .block 64-$%64 / nop')).toEqual([
      [0x101, 1],
      [0x140, 1],
    ]));
  it('lets the label of an .org name where it leads', () => expect(bytesOf('here .org $+10h / jp here')).toBe('09 01'));
  it('lets a branch wrap with the PC', () => expect(bytesOf('\t.org 1\nlow nop / .org 0fffh / jrz low')).toBe('04 0C'));
});

describe('conditionals', () => {
  it.each([
    ['eq 0', true],
    ['eq 2-1', false],
    ['ne 1', true],
    ['gt 0', false],
    ['gt 1', true],
    ['lt -1', true],
    ['ge 0', true],
    ['le 1', false],
    ['EQ,0', true],
    ['df known', true],
    ['df later', false],
    ['ndf later', true],
    ['df dra', false],
    ['df OUTSIDE', true],
    ['eq OUTSIDE-7', true],
  ])('.ifc %s is %s', (condition, taken) => {
    expect(
      bytesOf(`known .equ 0 / .ifc ${condition} / .byte 1 / .else / .byte 0 / .endc\nlater .equ 0`, {
        defines: { OUTSIDE: 7 },
      }),
    ).toBe(taken ? '01' : '00');
  });

  it('nests, and a skipped branch defines nothing', () => {
    const source =
      '\t.ifc ne 0\nn .equ 1 / .ifc eq nonsense / junk (( / .else / .error "no" / .endc / .else\nn .equ 2 / .endc / .byte n';
    expect(bytesOf(source)).toBe('02');
  });
});

describe('macros', () => {
  it.each([
    [
      'both ways to define one',
      '\t.macro one p,q / .byte p,q / .endm one\ntwo .macro p / one p,p+1 / .endm / two 5',
      '05 06',
    ],
    ['unique labels', '\t.macro spin ?l\nl jrz l / .endm / spin / spin / spin mine / jp mine', 'FC FC FC 29 00'],
    [
      'joins',
      "\t.macro out port,n / ldi dr'port,0'n'h\nat'port'n nop / .endm / out b,12 / jp atb12",
      '0D C1 12 04 39 00',
    ],
    [
      'numbers, marked in the definition',
      "v1 .equ 7\nn .set 1 / .macro get \\i / .byte v'i,i*2 / .endm / get n+1-1",
      '07 02',
    ],
    ['numbers, marked in the call', "v2 .equ 9 / .macro get i / .byte v'i / .endm / get \\1+1", '09'],
    [
      'recursion and .mexit',
      '\t.macro down \\n / .ifc eq n / .mexit / .endc / .byte n / down n-1 / .endm / down 3',
      '03 02 01',
    ],
    [
      'a mnemonic, a pointer and a string as arguments',
      '\t.macro m op,from,text / op a,from / .ascii text / .endm / m add,(x),"a,b"',
      '47 61 2C 62',
    ],
    [
      'a macro that defines one',
      '\t.macro make name,v1 / .macro name / .byte v1 / .endm / .endm / make six,6 / six',
      '06',
    ],
    [
      'a number that a skipped branch cannot evaluate',
      '\t.macro m p / .ifc df p / .byte \\p / .endc / nop / .endm / m none',
      '04',
    ],
    [
      'a symbol that differs from a parameter in case',
      'count .def 84h / .macro m COUNT,X / ldi count,COUNT / ldi x,X / .endm / m 90h,1',
      '0D 84 90 0D 80 01',
    ],
    ['a parameter in another case', '\t.macro m value / .byte VALUE / .endm / m 7', '07'],
    [
      'a whole argument as a number, in a nested call',
      '\t.macro in q / .byte q*2 / .endm / .macro out p / in \\p+1 / .byte \\p*2 / .endm / out 1+2',
      '08 06',
    ],
    [
      'a recursive table',
      "\t.macro tab n\nl'n .byte n / .ifc gt n / tab \\n-1 / .endc / .endm / tab 2 / .byte l0",
      '02 01 00 02',
    ],
    ['a label on .endm', '\t.macro m ?done / jrz done / inc x\ndone .endm / m', '0C 15'],
    ['a parameter name inside a string, untouched', '\t.macro m p / .ascii "p" / .endm / m 1', '70'],
    ['an unindented call', '\t.macro m p,q / .byte p,q / .endm\nm 1,2', '01 02'],
  ])('takes %s', (_, source, bytes) => expect(bytesOf(source)).toBe(bytes));

  it('shows the chain of an error', () => {
    const files = {
      'lib.inc': '\t.macro inner\n\tld 1,2\n\t.endm\n\t.macro outer\n\tinner\n\t.endm',
      'use.inc': '\n\touter',
    };
    const [diagnostic] = build('\t.input "lib.inc" / .input "use.inc"', { files }).diagnostics;
    const chain = [diagnostic, ...relatedPlaces(diagnostic)].map(({ span }) => `${span.file}:${span.line + 1}`);
    expect(chain).toEqual(['lib.inc:2', 'lib.inc:5', 'use.inc:2', 'main.asm:2']);
  });
});

describe('includes', () => {
  it('searches beside the includer, beside the root, then the include paths', () => {
    const files = {
      'sub/A.INC': '\t.input "b.inc"\n\t.input "c.inc"\n\t.input "d.inc"',
      'sub/b.inc': '\t.byte 1',
      'b.inc': '\t.byte 0',
      'c.inc': '\t.byte 2',
      'lib/c.inc': '\t.byte 0',
      'lib/d.inc': '\t.byte 3',
    };
    expect(bytesOf('\t.input "SUB\\a.inc"', { files, includePaths: ['lib'] })).toBe('01 02 03');
  });

  it('lets .end end just its own file', () =>
    expect(bytesOf('\t.input "a.inc" / ret', { files: { 'a.inc': '\tnop\n\t.end\n\tnop' } })).toBe('04 CD'));

  it.each(['6215_reg.asm', 'ST626X.DEF', 'c:\\st6\\6220_REG.ASM'])('stands in for %s', (name) => {
    expect(build(`\t.input "${name}" / ld a,dra`).diagnostics).toMatchObject([
      { code: 'stock-include', severity: 'info' },
    ]);
  });

  it('takes the names of the series that a stock file is named after', () =>
    expect(bytesOf('\t.input "st626x.def" / ld a,armc')).toBe('1F D5'));
});

describe('the device', () => {
  it.each([
    [{ device: '6260', defaultDevice: undefined }, '\t.vers "st6210"', 'ST6260'],
    [{ device: '6260' }, '\t.vers "st6299"', 'ST6260'],
    [{}, '\t.vers "ST62T25"', 'ST6225'],
    [{}, '', 'st6'],
  ])('%j with %j is the %s', (options, source, name) => expect(buildClean(source, options).device.name).toBe(name));
});
