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

const sourceOf = (code, data) =>
  `\t.vers "st6230"\nwindow .def 85h\nplace .def 86h\nsum .def 87h\n\t.org 880h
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
};

describe.each([0, 0xff])('with the fill %d', (fill) => {
  it.each(Object.keys(PROGRAMS))('a patch fails to build, or does what the source does, with %s', (name) => {
    const source = sourceOf(...PROGRAMS[name]);
    const patch = withNops(disassemble(dumpOf(source, fill)));
    const meant = sent(withNops(source));
    expect(meant).toEqual(sent(source));
    expect(errors(build(Buffer.from(patch))).length > 0 ? meant : sent(patch)).toEqual(meant);
  });

  it.each([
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

it('compare sees 00h against FFh in a table whose base looks like the address of a variable', () => {
  const source = sourceOf(...PROGRAMS['a base that looks like the address of a variable']);
  expect(compare(dumpOf(source, 0), dumpOf(source.replace('1,0,3', '1,0ffh,3'), 0xff)).same).toBe(false);
});
