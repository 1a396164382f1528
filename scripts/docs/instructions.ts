import { decode } from '../../core/isa/decode';
import { MNEMONICS } from '../../core/isa/form';
import { DESCRIPTIONS } from '../../core/reference/descriptions';
import { instructionHelp, OPERAND_MEANINGS } from '../../core/reference/instruction-help';
import { markdownTable, paragraphs } from '../../core/reference/markdown';
import { hexDigits } from '../../core/text/numbers';

const NIBBLES = Array.from({ length: 16 }, (_, nibble) => nibble);

function mapCell(opcode: number): string {
  const { form, bit } = decode(0, opcode, 0, 0) ?? {};
  if (!form) return '—';
  const operands = form.operands
    .filter((kind) => kind !== 'e' && kind !== 'abc')
    .map((kind) => (kind === 'b' ? bit : kind));
  return `${form.mnemonic} ${operands.join(',')}`.trimEnd();
}

function mapHalf(columns: readonly number[]): string {
  const rows = NIBBLES.map((high) => [`**${hexDigits(high, 1)}x**`, ...columns.map((low) => mapCell(high * 16 + low))]);
  return markdownTable(['', ...columns.map((low) => `x${hexDigits(low, 1)}`)], rows);
}

export function instructionsPage(): string {
  return paragraphs(
    '# ST6 instructions',
    MNEMONICS.map((mnemonic) => `[${mnemonic.toUpperCase()}](#${mnemonic})`).join(' · '),
    'A machine cycle is 13 clocks, or 1.625 µs at 8 MHz. A is data address FFh, and X, Y, V and W are 80h to 83h. A branch takes the same time whether or not it is taken.',
    markdownTable(
      ['Operand', 'Meaning'],
      Object.entries(OPERAND_MEANINGS).map(([kind, meaning]) => [`\`${kind}\``, meaning]),
    ),
    "In an opcode, `bbb` is the bit number with its three bits mirrored, `eeeee` and `ee` are signed distances from the next instruction, and `cccc` is the address's lowest four bits.",
    '## Opcode map',
    'The twelve opcodes marked — are illegal.',
    mapHalf(NIBBLES.slice(0, 8)),
    mapHalf(NIBBLES.slice(8)),
    ...MNEMONICS.flatMap((mnemonic) => [
      `## ${mnemonic.toUpperCase()}`,
      `**${DESCRIPTIONS[mnemonic].title.replace(/^./, (first) => first.toUpperCase())}.** ${instructionHelp(mnemonic)}`,
    ]),
  );
}
