import type { Details } from '../../diagnostics/reporter';
import { formSyntax } from '../../isa/form';
import { isRegisterName } from '../../isa/registers';
import { FORMS_BY_MNEMONIC } from '../../isa/table';
import { plural } from '../../text/numbers';
import type { Span } from '../../text/source-file';
import { fitsOperand, matchForm, shapeOf } from '../parse/match-form';
import { type Operand, spanBetween, type Token } from '../parse/syntax';
import { inCaseOf, replaceWith } from '../symbols/unknown-names';

/** Instructions that differ only in whether the last operand is an address or a constant. */
export const IMMEDIATE_TWIN: Readonly<Record<string, string | undefined>> = {
  ld: 'ldi',
  add: 'addi',
  and: 'andi',
  cp: 'cpi',
  sub: 'subi',
};

export interface FormMismatch {
  readonly span: Span;
  readonly message: string;
  readonly details?: Details;
}

function twinOf(mnemonic: string): string | undefined {
  return IMMEDIATE_TWIN[mnemonic] ?? Object.keys(IMMEDIATE_TWIN).find((plain) => IMMEDIATE_TWIN[plain] === mnemonic);
}

/** Says why no form fits, and what would. */
export function explainMismatch(operation: Token, operands: readonly Operand[]): FormMismatch {
  const shapes = operands.map(shapeOf);
  const mnemonic = operation.lower;
  const forms = FORMS_BY_MNEMONIC.get(mnemonic) ?? [];
  const wanted = forms[0].operands.length;
  const all = `Its forms: ${forms.map(formSyntax).join(' | ')}`;
  const span = operands.length > 0 ? spanBetween(operands[0], operands[operands.length - 1]) : operation;
  if (wanted === 0) return { span, message: `${mnemonic} takes no operands. A comment starts with ';'.` };
  if (operands.length !== wanted)
    return { span, message: `${mnemonic} takes ${plural(wanted, 'operand')}, not ${operands.length}. ${all}` };

  const badPointer = shapes.findIndex((shape) => /^\([avw]\)$/.test(shape));
  if (badPointer >= 0) return { span: operands[badPointer], message: 'Only X and Y can point at memory: (x) or (y).' };

  const twin = twinOf(mnemonic);
  const twinFits =
    twin !== undefined && matchForm(twin, shapes) !== undefined && !(mnemonic === 'ld' && isRegisterName(shapes[1]));
  const details = twinFits ? replaceWith(operation, inCaseOf(operation, twin)) : undefined;
  if (mnemonic === 'ld' && !shapes.includes('a')) {
    const advice = twinFits ? 'Copy a byte through A, or use ldi to load a constant.' : 'Copy the byte through A.';
    return { span, message: `One side of ld must be A. ${advice}`, details };
  }
  const misfit = shapes.findIndex((shape, index) => !forms.some((form) => fitsOperand(form.operands[index], shape)));
  const at = operands[misfit] ?? span;
  if (twinFits) return { span: at, message: `${mnemonic} cannot take this operand, but ${twin} can.`, details };
  if (misfit === 0 && forms.every((form) => form.operands[0] === 'a'))
    return { span: at, message: `${mnemonic} works on A only. ${all}` };
  return { span: at, message: `${mnemonic} cannot take ${misfit < 0 ? 'these operands' : 'this operand'}. ${all}` };
}
