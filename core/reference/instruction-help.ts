import { type CarryEffect, type Form, formSyntax, type Mnemonic, MNEMONICS, type ZeroEffect } from '../isa/form';
import { FORMS_BY_MNEMONIC } from '../isa/table';
import { hexDigits } from '../text/numbers';
import { DESCRIPTIONS } from './descriptions';
import { codeBlock, markdownTable, paragraphs } from './markdown';

const RESTORED = 'back to that of the interrupted code';
const ZERO: Readonly<Record<ZeroEffect, string>> = {
  kept: 'unchanged',
  result: 'set if the result is zero, else cleared',
  restored: RESTORED,
};
const CARRY: Readonly<Record<CarryEffect, string>> = {
  kept: 'unchanged',
  carry: 'set if the sum passes FFh, else cleared',
  borrow: 'set if A is less than the source, else cleared',
  'top bit': 'the old bit 7 of A',
  'tested bit': 'the tested bit',
  restored: RESTORED,
};

/** `5F rr`, or with operand bits in the first byte, `bbb01011 rr`. */
export function opcodePattern({ opcode, operands, tail }: Form): string {
  const lowBits = (count: number): string => (opcode & ((1 << count) - 1)).toString(2).padStart(count, '0');
  const first = operands.includes('b')
    ? `bbb${lowBits(5)}`
    : operands.includes('e')
      ? `eeeee${lowBits(3)}`
      : operands.includes('abc')
        ? `cccc${lowBits(4)}`
        : hexDigits(opcode);
  const rest = operands.flatMap((kind) =>
    kind === 'abc' ? ['ab'] : kind === 'rr' || kind === 'nn' || kind === 'ee' ? [kind] : [],
  );
  return [first, ...rest, ...tail.map((byte) => hexDigits(byte))].join(' ');
}

/** One text when all forms agree, else one for each form. */
function effect(forms: readonly Form[], textOf: (form: Form) => string): string {
  return new Set(forms.map(textOf)).size === 1
    ? textOf(forms[0])
    : forms.map((form) => `\`${formSyntax(form)}\`: ${textOf(form)}`).join('; ');
}

export function exampleLines(mnemonic: Mnemonic): string[] {
  return DESCRIPTIONS[mnemonic].example.map((line) => {
    const [, label = '', code, comment] = /^(?:(\w+): )?([^;]*?)(?: (;.*))?$/.exec(line) ?? [];
    return `${label.padEnd(8)}${comment ? `${code.padEnd(14)}${comment}` : code}`;
  });
}

function st60Difference(mnemonic: Mnemonic, forms: readonly Form[]): string | undefined {
  if (mnemonic === 'clr') return '`clr a` sets C.';
  return forms.some(({ c }) => c === 'borrow')
    ? 'C is the other way round: set if A is greater than or equal to the source.'
    : DESCRIPTIONS[mnemonic].st60;
}

function writeHelp(mnemonic: Mnemonic): string {
  const forms = FORMS_BY_MNEMONIC.get(mnemonic) ?? [];
  const { text, operation } = DESCRIPTIONS[mnemonic];
  const rows = forms.map((form) => [
    `\`${formSyntax(form)}\``,
    form.mode,
    `\`${opcodePattern(form)}\``,
    form.size,
    form.cycles,
  ]);
  const st60 = st60Difference(mnemonic, forms);
  const carry = (form: Form): string => (form.aliasOf && form.c === 'borrow' ? 'cleared' : CARRY[form.c]);
  const zero = (form: Form): string => (form.aliasOf && form.c === 'borrow' ? 'set' : ZERO[form.z]);
  return paragraphs(
    text,
    [
      `- **Operation:** \`${operation}\``,
      `- **Z:** ${effect(forms, zero)}`,
      `- **C:** ${effect(forms, carry)}`,
      ...(st60 ? [`- **ST60/61:** ${st60}`] : []),
    ].join('\n'),
    markdownTable(['Form', 'Mode', 'Opcode', 'Bytes', 'Cycles'], rows),
    codeBlock(exampleLines(mnemonic)),
  );
}

const HELP: ReadonlyMap<Mnemonic, string> = new Map(MNEMONICS.map((mnemonic) => [mnemonic, writeHelp(mnemonic)]));

/** All about an instruction but its title, as Markdown. `marked` is the form on the user's line. */
export function instructionHelp(mnemonic: Mnemonic, marked?: Form): string {
  const help = HELP.get(mnemonic) ?? '';
  return marked ? help.replace(`| \`${formSyntax(marked)}\` |`, `| ▶ **\`${formSyntax(marked)}\`** |`) : help;
}

export const OPERAND_MEANINGS: Readonly<Record<string, string>> = {
  rr: 'A data address, 00h to FFh',
  nn: 'A constant byte, -128 to 255',
  b: 'A bit number, 0 to 7',
  e: 'A target from 15 bytes back to 16 ahead',
  ee: 'A target from 125 bytes back to 130 ahead',
  abc: 'A program address, 000h to FFFh',
  '(x)': 'The data byte that X points at',
  '(y)': 'The data byte that Y points at',
};
