import { describe, expect, it } from 'vitest';
import { compare } from '../../../core/comparison/comparison';
import { disassemble } from '../../../core/disassembler/disassemble';
import { filledImage } from '../../../core/image/binary';
import { programFromImage } from '../../../core/program/program';
import { sent } from '../../support/patch-programs';
import { build, buildClean, errors } from '../../support/programs';
import { LIBRARY } from '../../support/table-programs';

// Port A reads FFh by its pull-ups, which the analysis cannot know.
const unknown = (value) => `ld a,dra / subi a,${0xff - value}`;
const TEXTS = 'one .asciz "first"\ntwo .asciz "second"';
const FETCH = 'ld a,window / ld drwr,a / ld a,place / ld y,a';
const STEP = 'inc place / jrr 7,place,on / ldi place,40h / inc window\non';
const TIMED = `ldi place,one.d / ldi window,one.w / ldi ior,10h / ldi tcr,20 / ldi tscr,68h / wait / call print_v / jp done
tick clr tscr / ldi place,two.d / ldi window,two.w / reti`;

const PAUSE = Array(40).fill('inc sum').join(' / ');
const TICK = 'ldi ior,10h / ldi tcr,20 / ldi tscr,68h';
const CLEAR = 'ldi x,84h / clr a\nclear ld (x),a / inc x / jrr 6,x,clear';
/** The first turn sets things and lets the watchdog bite. */
const afterReset = (before, after) =>
  `ld a,sum / cpi a,5ah / jrnz cold / jp warm\ncold ldi sum,5ah / ${before} / ldi wdr,1 / jp $\nwarm ${after}`;
const countUp = (cell) => `ldi v,40h+two%64\nup inc ${cell} / dec v / jrnz up`;

const sourceOf = (code, data) =>
  `\t.vers "st6230"\narray .def 84h\nwindow .def 88h\nplace .def 89h\nsum .def 8ah\n\t.org 880h
reset ldi ddrb,0ffh / ldi orb,0ffh / ldi ddrc,10h / ldi orc,10h / reti / ${code}\ndone jp done
${LIBRARY}\n${data}\n\t.org 0ffch / reti / nop / jp reset\n`.replaceAll(' / ', '\n\t');

function dumpOf(source, fill) {
  const { image, device } = buildClean(Buffer.from(source));
  return programFromImage(filledImage(image, device, fill), device);
}
const withNops = (text) => text.replace(/^reset /m, 'reset nop\n nop\n nop\n ');

const PROGRAMS = {
  'a pointer that is stored by an index with no bound': [
    `ldi place,one.d / ldi window,one.w / call print_v / ${unknown(0)} / addi a,place / ld y,a / ldi a,two.d / ld (y),a / call print_v`,
    TEXTS,
  ],
  'a pointer that is loaded by an index with no bound': [
    `ldi place,one.d / ldi window,one.w / call print_v / ${unknown(0)} / addi a,place / ld y,a / ld a,(y) / subi a,one.d / call send`,
    TEXTS,
  ],
  'a pointer that a loop with no bound copies from a table': [
    `ldi place,one.d / ldi window,one.w / call print_v / ldi drwr,list.w / ldi x,list.d / ldi y,window / ${unknown(2)} / ld v,a
copy ld a,(x) / ld (y),a / inc x / inc y / dec v / jrnz copy / call print_v`,
    `list .byte two.w,two.d\n${TEXTS}`,
  ],
  'a base that looks like the address of a variable': [
    `ldi drwr,table.w / ${unknown(0xc1)} / addi a,(table.d-0c0h)&255 / ld x,a / ld a,(x) / call send`,
    'table .byte 1,0,3,4',
  ],
  'a picture with more than a window of blank bytes in it': [
    `ldi place,picture.d / ldi window,picture.w / ldi v,76\nturn ${FETCH} / ld a,(y) / call send / ${STEP} dec v / jrz over / jp turn\nover nop`,
    `picture .byte 1,2,3\n${'\t.byte 0,0,0,0,0,0,0,0,0,0\n'.repeat(7)}\t.byte 4,5,6`,
  ],
  'a handler that is entered through an empty vector': [TIMED, `${TEXTS}\n\t.org 0ff2h / jp tick`],
  'a handler that is entered through a vector of NOPs': [TIMED, `${TEXTS}\n\t.org 0ff0h / nop / nop / jp tick`],
  'a pointer in a later byte of an array with no bound': [
    `ldi place,one.d / ldi window,one.w / call print_v / ${unknown(5)} / addi a,array / ld y,a / ldi a,two.d / ld (y),a / call print_v`,
    TEXTS,
  ],
  'a pointer before the start of an array with no bound': [
    `ldi place,one.d / ldi window,one.w / call print_v / ${unknown(0xf9)} / addi a,90h / ld y,a / ldi a,two.d / ld (y),a / call print_v`,
    TEXTS,
  ],
  'a pointer that is loaded from a later byte of such an array': [
    `ldi place,one.d / ldi window,one.w / call print_v / ${unknown(5)} / addi a,array / ld y,a / ld a,(y) / subi a,one.d / call send`,
    TEXTS,
  ],
  'a pointer that is set for after a reset': [
    afterReset(
      'ldi place,one.d / ldi window,one.w / call print_v / ldi place,two.d / ldi window,two.w',
      'call print_v',
    ),
    TEXTS,
  ],
  'a window that is selected for after a reset': [
    afterReset('ldi drwr,one.w / ldi x,one.d / call print', 'ld a,two.d / call send'),
    TEXTS,
  ],
  'a pointer that is a number after a reset': [
    afterReset('ldi place,one.d / ldi window,one.w / call print_v', 'ld a,place / subi a,one.d / call send'),
    TEXTS,
  ],
  'a pointer that is counted up from 0': [
    `ldi place,one.d / ldi window,one.w / call print_v / clr place / ${countUp('place')} / call print_v`,
    TEXTS,
  ],
  'a register that is counted up from 0': [
    `ldi drwr,one.w / ldi x,one.d / call print / ldi x,0 / ${countUp('x')} / call print`,
    TEXTS,
  ],
  'a pointer that a loop clears, and that is then counted up': [
    `ldi place,one.d / ldi window,one.w / call print_v / ${CLEAR} / ldi window,one.w / ${countUp('place')} / call print_v`,
    TEXTS,
  ],
  'a base that looks like a variable, in a window that has another table': [
    `ldi drwr,one.w / ldi x,one.d / call print / ${unknown(0xc1)} / addi a,(two.d-0c0h)&255 / ld x,a / ld a,(x) / call send`,
    TEXTS,
  ],
  'an index that goes back into blank bytes': [
    `ldi drwr,table.w / ${unknown(0xf8)} / addi a,table.d / ld x,a / ld a,(x) / call send / call pause`,
    `pause ${PAUSE} / ret / .byte 0,0,0,0,0,0,0,0,0\ntable .byte 1,2,3`,
  ],
};

/** Each has a text "first", and names every distance, so that the source stays right when that text grows. */
const ROWS = 'one .ascii "first "\ntwo .ascii "second"';
const FAR_TEXTS = `\t.org 0a36h\n${TEXTS.replace('two', '\t.window fit\ntwo').replace('second', 'abc')} / .windowend`;
const LENGTHENED = {
  'a text between the entries of a table': [
    `ldi drwr,list.w / clr a / call entry / ldi a,rest-list / call entry / jp done
entry addi a,list.d / ld x,a / ld a,(x) / ld x,a / jp print`,
    '\t.org 0a00h\nlist .byte one.d\none .asciz "first"\nrest .byte two.d\ntwo .asciz "second"',
  ],
  'a text between the entries of a table, which a mask lets the index reach': [
    `ldi drwr,list.w / ld a,dra / subi a,0ffh-(rest-list) / andi a,15 / addi a,list.d / ld x,a / ld a,(x) / ld x,a / call print`,
    '\t.org 0a00h\nlist .byte one.d\none .asciz "first"\nrest .byte two.d\ntwo .asciz "second"',
  ],
  'a text with no terminator between the entries of a table': [
    `ldi drwr,list.w / clr a / call entry / ldi a,rest-list / call entry / jp done
entry addi a,list.d / ld x,a / ld a,(x) / ld x,a / ldi v,6 / jp some`,
    '\t.org 0a00h\nlist .byte one.d\none .ascii "first "\nrest .byte two.d\ntwo .asciz "second"',
  ],
  'rows whose offset is added to the index': [
    `ldi drwr,one.w / clr w / call row / ldi w,two-one / call row / jp done
row clr v\ncolumn ld a,v / add a,w / addi a,one.d / ld x,a / ld a,(x) / call send / inc v / ld a,v / cpi a,6 / jrz over / jp column\nover ret`,
    `\t.org 0a00h\n${ROWS}`,
  ],
  'rows whose offset starts the index': [
    `ldi drwr,one.w / clr v / call row / ldi v,two-one / call row / jp done
row ldi w,6\ncolumn ld a,v / addi a,one.d / ld x,a / ld a,(x) / call send / inc v / dec w / jrnz column / ret`,
    `\t.org 0a00h\n${ROWS}`,
  ],
  'rows whose offset is added to the pointer': [
    'ldi drwr,one.w / ldi a,one.d / addi a,two-one / ld x,a / call print',
    `\t.org 0a00h\n${TEXTS}`,
  ],
};

/** The handler prints with the new place and the old window, which is only right while the texts share one. */
const TORN = {
  constants: `ldi place,one.d / ldi window,one.w / ldi place,two.d / ${TICK} / ${PAUSE} / ldi ior,0 / ldi window,two.w / ldi ior,10h`,
  'a table': `ldi w,8 / ldi y,list.d / call take / ldi w,68h / ldi y,list.d+2 / call take / jp done
take ldi drwr,list.w / ld a,(y) / ld place,a / inc y / ld a,(y) / ld v,a
\tldi ior,10h / ldi tcr,20 / ld a,w / ld tscr,a / ${PAUSE} / ldi ior,0 / ld a,v / ld window,a / ret`,
};

describe.each([0, 0xff])('with the fill %d', (fill) => {
  it.each(Object.keys(PROGRAMS))('a patch fails to build, or does what the source does, with %s', (name) => {
    const source = sourceOf(...PROGRAMS[name]);
    const patch = withNops(disassemble(dumpOf(source, fill)));
    const meant = sent(withNops(source));
    expect(meant).toEqual(sent(source));
    expect(errors(build(Buffer.from(patch))).length > 0 ? meant : sent(patch)).toEqual(meant);
  });

  it.each(Object.keys(LENGTHENED))('a longer text fails to build, or does what the source does, with %s', (name) => {
    const source = sourceOf(...LENGTHENED[name]);
    const longer = (text) => text.replace(/("\w*first)/, '$1!');
    const [listing, meant] = [disassemble(dumpOf(source, fill)), sent(longer(source))];
    expect([longer(listing) !== listing, String.fromCharCode(...meant)]).toEqual([
      true,
      expect.stringMatching(/second$/),
    ]);
    expect(errors(build(Buffer.from(longer(listing)))).length > 0 ? meant : sent(longer(listing))).toEqual(meant);
  });

  it.each(Object.keys(TORN))('a handler between the writes of a pointer from %s keeps its text', (name) => {
    const source = sourceOf(
      `${TORN[name]} / jp done\ntick clr tscr / call print_v / reti`,
      `list .byte one.d,one.w,two.d,two.w\n${FAR_TEXTS}\n\t.org 0ff0h / jp tick / jp tick`,
    );
    const patch = disassemble(dumpOf(source, fill)).replace('"first', '"first!!');
    expect(String.fromCharCode(...sent(source))).toBe('abc');
    if (errors(build(Buffer.from(patch))).length === 0) expect(String.fromCharCode(...sent(patch))).toBe('abc');
  });

  it.each([
    [
      'a masked index',
      `ldi drwr,table.w / ${unknown(5)} / andi a,7 / addi a,table.d / ld x,a / ld a,(x) / call send / call after`,
      '\t.org 0a00h\ntable .byte 1,2,3,4\nafter inc sum / inc sum / ret',
    ],
    [
      'an index with no bound',
      `ldi drwr,table.w / ${unknown(5)} / addi a,table.d / ld x,a / ld a,(x) / call send / call after`,
      '\t.org 0a00h\ntable .byte 1,2,3,4\nafter inc sum / inc sum / ret',
    ],
    [
      'a count with no bound',
      `ldi drwr,table.w / ldi x,table.d / ${unknown(6)} / ld v,a / call some / call after`,
      '\t.org 0a00h\ntable .byte 1,2,3,4\nafter inc sum / inc sum / ret',
    ],
    [
      'a loop that serves another table too',
      'ldi drwr,table.w / ldi x,table.d / ldi v,7 / call some / ldi x,other.d / ldi v,2 / call some / call after',
      'other .byte 9,8\ntable .byte 1,2,3,4\nafter jp last\nlast inc sum / ret',
    ],
    [
      'a walk up to a window',
      `ldi place,40h / ldi window,table.w / clr sum\nturn ${FETCH} / ld a,sum / sub a,(y) / ld sum,a / ${STEP} ld a,window / cpi a,23h / jrz over / jp turn\nover nop`,
      '\t.org 840h\ntable .byte 1,2,3,4',
    ],
  ])('a program says that it reads its own code, from a table on, by %s', (_, code, data) =>
    expect(disassemble(dumpOf(sourceOf(code, data), fill))).toMatch(/may read its own code[^]*\.crc /),
  );
});

const FIRST = 'ldi drwr,one.w / ldi x,one.d / call print';
const SECOND = 'ldi drwr,two.w / ldi x,two.d / call print';
const ZEROS = '.byte 0,0,0,0,0,0,0,0,0';
const PLACED = `\t.org 900h\n${TEXTS}`;
const inPages = (second, third) =>
  `${PLACED}\n\t.section 2\nfar ${second}\n\t.section 3 / ${third}\n\t.section 32 / .org 0ch / reti / nop / jp reset`;
const pagedSourceOf = (code, data) => sourceOf(code, data).replace(/\t\.org 0ffch[^]*/, '');

describe.each([0, 0xff])('code that is not followed, with the fill %d', (fill) => {
  it.each([
    ['instructions that a patch zeroed', sourceOf(`${FIRST} / ${ZEROS} / ${SECOND}`, PLACED)],
    ['a delay that looks like fill', sourceOf(`${FIRST} / ${'dec a / '.repeat(10)}${SECOND}`, PLACED)],
    [
      'a call to blank bytes',
      sourceOf(`${FIRST} / call hook`, `${PLACED}\n\t.org 0a00h\nhook ${ZEROS} / ${SECOND} / ret`),
    ],
    [
      'a page that selects another',
      pagedSourceOf(
        `${FIRST} / ldi prpr,2 / call far`,
        inPages('ldi prpr,3 / ret', `nop / nop / nop / ${SECOND} / ret`),
      ),
    ],
  ])('lets nothing move, after %s', (_, source) => {
    const listing = disassemble(dumpOf(source, fill));
    expect(String.fromCharCode(...sent(listing))).toBe('firstsecond');
    expect(listing).toMatch(/^; +Nothing may move/m);
    for (const patch of [withNops(listing), listing.replace('"first', '"first!')])
      expect(errors(build(Buffer.from(patch)))).not.toEqual([]);
  });

  it('is not feared after a reset by the watchdog, or a pair of branches', () => {
    for (const end of ['ldi wdr,1', 'ld a,dra / jrz last / jrnz last']) {
      const source = sourceOf(`${FIRST} / jp last`, `${PLACED}\nlast ${end}\n\t.org 0e00h / .byte 1,2,3`);
      expect(disassemble(dumpOf(source, fill))).toMatch(/Code and data may move/);
    }
  });
});

it('compare sees 00h against FFh in fill that the program runs through', () => {
  const source = sourceOf('jp last', 'last inc sum');
  expect(compare(dumpOf(source, 0), dumpOf(source, 0xff)).same).toBe(false);
});

it('a listing says which store it takes to leave PRPR alone, and compare then counts every byte', () => {
  const sourceWith = (mask) =>
    pagedSourceOf(
      `ldi prpr,2 / ld a,dra / andi a,${mask} / addi a,array / ld y,a / ldi a,3 / ld (y),a / call far`,
      inPages('ret', 'inc sum / ret'),
    );
  const [loose, tight] = [127, 3].map((mask) => [0, 0xff].map((fill) => dumpOf(sourceWith(mask), fill)));
  // Five LDI and RETI take 16 bytes, and LD, ANDI, ADDI, LD and LDI take 9.
  expect(disassemble(loose[0])).toContain('The store at 899h never changes PRPR');
  expect(disassemble(tight[0])).not.toContain('could not be checked');
  expect([compare(...loose).same, compare(...tight).same]).toEqual([false, true]);
});

it.each([
  [
    'of another window',
    `ldi x,notes.d\nnote ldi drwr,notes.w / ld a,(x) / jrnz play / jp done
play ldi drwr,times.w / ld a,(x) / call send / inc x / jp note`,
    (byte) => `\t.org 0a00h\nnotes .byte 1,2,3,4,0\n\t.org 0a40h\ntimes .byte 5,0,${byte},7`,
  ],
  [
    'under another copy of the pointer',
    `ldi drwr,notes.w / ldi x,notes.d / ld a,x / ld y,a\nnote ld a,(x) / jrnz play / jp done
play inc y / ld a,(y) / call send / cpi a,7 / jrz done / jp note`,
    (byte) => `\t.org 0a00h\nnotes .byte 5,0,${byte},7`,
  ],
])('compare does not end a table by the terminator %s', (_, code, data) => {
  const [one, other] = [0, 0xff].map((byte) => sourceOf(code, data(byte)));
  expect(sent(one)).not.toEqual(sent(other));
  expect(compare(dumpOf(one, 0), dumpOf(other, 0xff)).same).toBe(false);
});

it('compare sees 00h against FFh in a table whose base looks like the address of a variable', () => {
  const source = sourceOf(...PROGRAMS['a base that looks like the address of a variable']);
  expect(compare(dumpOf(source, 0), dumpOf(source.replace('1,0,3', '1,0ffh,3'), 0xff)).same).toBe(false);
});

it.each([
  'a pointer in a later byte of an array with no bound',
  'a pointer that is set for after a reset',
  'a pointer that is counted up from 0',
  'a register that is counted up from 0',
  'a pointer that a loop clears, and that is then counted up',
])('compare sees 00h against FFh at the end of a text, with %s', (name) => {
  const source = sourceOf(...PROGRAMS[name]);
  const endless = source.replace('.asciz "second"', '.ascii "second"\n\t.byte 0ffh');
  expect(compare(dumpOf(source, 0), dumpOf(endless, 0xff)).same).toBe(false);
});
