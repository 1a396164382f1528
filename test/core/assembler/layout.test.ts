import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { romUsage } from '../../../core/output/usage';
import { build, buildClean, bytesOf, marks, ROOT } from '../../support/programs';

const sample = (name) => readFileSync(path.join(ROOT, 'test/fixtures/dumps', name));

it("starts a section without .org at the part's first ROM address in it", () => {
  expect(buildClean(sample('section-without-org.asm')).lookup('start').address).toBe(0x80);
  expect(buildClean('\t.vers "st6210" / .section 1\nstart nop').lookup('start').address).toBe(0x880);
});

it('gives the .page_d of a variable as its .p, also ahead of its definition', () => {
  expect(bytesOf(sample('data-page.asm'))).toMatch(/^0D E8 01 0D E8 02/);
  expect(bytesOf('\tldi a,late.p / .page_d 2\nlate .def 5')).toBe('17 02');
  expect(marks(build('plain .def 84h / ldi a,plain.p'))).toEqual(['bad-operands@.p']);
});

describe('.fill', () => {
  it('programs only what is left, and the first one wins', () =>
    expect(bytesOf('\t.fill 1,4,7,8 / .fill 0,6,0ffh / .org 2 / nop')).toBe('FF 07 04 07 08 FF FF'));

  it('covers reserved areas without a word, takes no room, and leaves the reset vector alone', () => {
    const assembly = buildClean('\t.vers "st6210" / .fill 800h,0fffh,0ffh / .org 880h / nop');
    expect([
      assembly.diagnostics,
      romUsage(assembly).used,
      [...assembly.image.written.subarray(0xffc, 0x1000)],
    ]).toEqual([[], 1, [1, 1, 0, 0]]);
  });

  it.each([
    ['1,2', 'bad-operands@1,2'],
    ['2,1,0', 'value-range@1'],
    ['0,5000h,0', 'value-range@5000h'],
    ['0,1,256', 'value-range@256'],
  ])('refuses %s', (operands, mark) => expect(marks(build(`\t.fill ${operands}`))).toEqual([mark]));
});

describe('.window fit', () => {
  const source = (start) =>
    `\tldi a,inner.d / ldi a,gap / .org ${start} / .window fit\ntable .byte 1,2\ninner .byte 3,4\ngap .equ inner-table / .windowend\nafter nop`;

  it.each([
    [60, '17 7E 17 02', 64],
    [61, '17 42 17 02', 68],
  ])('at %d moves only what would cross', (start, code, after) => {
    expect(bytesOf(source(start))).toBe(`${code} 01 02 03 04 04`);
    expect(buildClean(source(start)).lookup('after').address).toBe(after);
  });

  it('warns of more than a window holds, and takes no other word', () => {
    expect(marks(build(`\t.window fit / .ascii "${'x'.repeat(65)}" / .windowend`))).toEqual([
      'window-crossing@.window',
    ]);
    expect(marks(build('\t.window wide / .windowend'))).toEqual(['bad-operands@wide']);
  });
});
