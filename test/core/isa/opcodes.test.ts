import { describe, expect, it } from 'vitest';
import { instructionText } from '../../../core/disassembler/instruction-text';
import { decode, FORM_BY_OPCODE } from '../../../core/isa/decode';
import { MNEMONICS } from '../../../core/isa/form';
import { FORMS } from '../../../core/isa/table';
import { boot, buildClean, bytesOf, fixture } from '../../support/programs';

const rows = fixture('opcodes.tsv')
  .toString()
  .trim()
  .split('\n')
  .slice(1)
  .map((row) => row.split('\t'));
const NO_NAMES = { data: () => undefined, bit: () => undefined, target: () => undefined };
/** The same text whatever the base of its numbers. */
const canonical = (text) =>
  text.replace(/\b[\da-f]+h\b/g, (digits) => String(parseInt(digits, 16))).replace('$+0', '$');

describe('opcodes.tsv', () => {
  it('has every legal opcode', () => expect(new Set(rows.map(([, bytes]) => bytes.slice(0, 2))).size).toBe(244));

  it.each(rows)('%s is %s, in %s cycles', (source, bytes, cycles) => {
    const placed = `\t.org 400h / ${source}`;
    expect(bytesOf(placed)).toBe(bytes);
    expect(buildClean(placed).statements[1].form.cycles).toBe(Number(cycles));
    expect(boot(placed).step().cpu).toMatchObject({ cycles: Number(cycles), instructions: 1 });
    const [opcode, second = 0, third = 0] = bytes.split(' ').map((byte) => parseInt(byte, 16));
    const instruction = decode(0x400, opcode, second, third);
    expect(instruction.form).toMatchObject({ size: bytes.split(' ').length, cycles: Number(cycles) });
    expect(canonical(instructionText(instruction, 0x400, NO_NAMES))).toBe(
      source === 'jrz $+1' ? 'nop' : canonical(source),
    );
  });
});

describe('the table', () => {
  it('has 31 mnemonics and nine addressing modes', () => {
    expect(new Set(FORMS.map(({ mnemonic }) => mnemonic))).toEqual(new Set(MNEMONICS));
    expect([MNEMONICS.length, new Set(FORMS.map(({ mode }) => mode)).size]).toEqual([31, 9]);
  });

  it('leaves just the twelve illegal opcodes', () => {
    const illegal = FORM_BY_OPCODE.flatMap((form, opcode) => (form ? [] : [opcode]));
    expect(illegal).toEqual([0x05, 0x25, 0x45, 0x65, 0x77, 0x85, 0x8d, 0x97, 0xa5, 0xc5, 0xe5, 0xf7]);
  });

  it.each([
    ['ld a,80h', '1F 80'],
    ['ld 81h,a', '9F 81'],
    ['ldi 0ffh,1', '0D FF 01'],
    ['clr 0ffh', '0D FF 00'],
    ['inc 82h', '7F 82'],
    ['ld 0ffh,a', '9F FF'],
  ])('lets the name pick the form: %s', (source, bytes) => expect(bytesOf(`\t${source}`)).toBe(bytes));
});
