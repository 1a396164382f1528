import type { Form, OperandKind } from '../../isa/form';
import { isRegisterName } from '../../isa/registers';
import { FORMS_BY_MNEMONIC } from '../../isa/table';
import { isPunctuation, type Operand } from './syntax';

/** How an operand is written: `a`, `(x)`, `#` for a marked immediate, or `value` for any other expression. */
export type OperandShape = string;

export function shapeOf({ tokens }: Operand): OperandShape {
  if (tokens.length === 1 && isRegisterName(tokens[0].lower)) return tokens[0].lower;
  if (isPunctuation(tokens[0], '#')) return '#';
  const isPointer =
    tokens.length === 3 &&
    isPunctuation(tokens[0], '(') &&
    isPunctuation(tokens[2], ')') &&
    isRegisterName(tokens[1].lower);
  return isPointer ? `(${tokens[1].lower})` : 'value';
}

export function fitsOperand(kind: OperandKind, shape: OperandShape): boolean {
  if (kind === 'rr') return shape === 'value' || isRegisterName(shape);
  if (kind === 'nn') return shape === 'value' || shape === '#' || isRegisterName(shape);
  if (kind === 'b') return shape === 'value' || shape === '#';
  return kind === 'e' || kind === 'ee' || kind === 'abc' ? shape === 'value' : kind === shape;
}

/** The spelling picks the form, so sizes are known before any value is. */
export function matchForm(mnemonic: string, shapes: readonly OperandShape[]): Form | undefined {
  return FORMS_BY_MNEMONIC.get(mnemonic)?.find(
    ({ operands }) =>
      operands.length === shapes.length && operands.every((kind, index) => fitsOperand(kind, shapes[index])),
  );
}
