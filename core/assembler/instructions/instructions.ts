import { encode } from '../../isa/encode';
import type { Form, OperandKind } from '../../isa/form';
import { programAddress } from '../../isa/memory-map';
import { FORMS, FORMS_BY_MNEMONIC } from '../../isa/table';
import { checkReach, locateTarget } from './branches';
import type { AssemblyContext } from '../context';
import { checkDataAddress, checkImmediateAccumulator, refusesBitAsAddress, withCopyThroughA } from './data-operands';
import type { DraftStatement } from '../draft';
import { explainMismatch } from './form-mismatch';
import { isPunctuation, type Operand, type Token } from '../parse/syntax';
import { BIT_NUMBER, BYTE, DATA_ADDRESS, PROGRAM_ADDRESS, valueInRange } from '../values/value-ranges';

const VALUE_OPERANDS: ReadonlySet<OperandKind> = new Set(['rr', 'nn', 'b', 'e', 'ee', 'abc']);

/** A form without a number in it always gives the same bytes, which its statements share. */
const FIXED_ENCODINGS = new Map(
  FORMS.filter(({ operands }) => !operands.some((kind) => VALUE_OPERANDS.has(kind))).map((form) => [
    form,
    { values: form.operands.map(() => undefined), bytes: encode(form, [], 0) },
  ]),
);

function operandValue(
  context: AssemblyContext,
  statement: DraftStatement,
  form: Form,
  kind: OperandKind,
  operand: Operand,
): number | undefined {
  const unmarked = isPunctuation(operand.tokens[0], '#') ? { ...operand, tokens: operand.tokens.slice(1) } : operand;
  const expression = context.parse(unmarked, statement);
  if (!expression) return undefined;
  if (kind === 'nn' || kind === 'b')
    return valueInRange(context, statement, expression, kind === 'b' ? BIT_NUMBER : BYTE);
  if (refusesBitAsAddress(context, statement, expression)) return undefined;
  if (kind === 'rr') {
    const address = valueInRange(context, statement, expression, DATA_ADDRESS);
    return address !== undefined && checkDataAddress(context, statement, operand, expression, address)
      ? address
      : undefined;
  }
  const target =
    kind === 'abc'
      ? valueInRange(context, statement, expression, PROGRAM_ADDRESS)
      : context.evaluator.value(expression, statement);
  if (target === undefined) return undefined;
  locateTarget(context, statement, expression, target);
  return kind === 'abc' || checkReach(context, statement, form, expression, target) ? target : undefined;
}

/** Encodes an instruction in the second pass, when all symbols are known. */
export function encodeInstruction(context: AssemblyContext, statement: DraftStatement, form: Form): void {
  const fixed = FIXED_ENCODINGS.get(form);
  if (fixed) {
    statement.values = fixed.values;
    statement.bytes = fixed.bytes;
    return;
  }
  const values = new Array<number | undefined>(form.operands.length);
  let complete = true;
  for (let index = 0; index < values.length; index++) {
    const kind = form.operands[index];
    const hasValue = VALUE_OPERANDS.has(kind);
    values[index] = hasValue
      ? operandValue(context, statement, form, kind, statement.syntax.operands[index])
      : undefined;
    complete &&= !hasValue || values[index] !== undefined;
  }
  statement.values = values;
  if (complete) statement.bytes = encode(form, values as number[], programAddress(statement.address));
}

export function assembleInstruction(context: AssemblyContext, statement: DraftStatement, operation: Token): void {
  const { operands, form } = statement.syntax;
  if (form) {
    statement.kind = 'instruction';
    statement.form = form;
    context.place(statement, form.size);
    if (form.mnemonic === 'ldi') checkImmediateAccumulator(context, statement, operation);
    return;
  }
  statement.kind = 'broken';
  // Assume the smallest size of this mnemonic, so that no branch across the line is wrongly reported as too long.
  context.place(statement, Math.min(...(FORMS_BY_MNEMONIC.get(operation.lower) ?? []).map(({ size }) => size)));
  const stray = operands.flatMap(({ tokens }) => tokens).find(({ problem }) => problem);
  if (stray?.problem) return context.report.add('syntax', statement, stray, stray.problem);
  const { span, message, details } = explainMismatch(operation, operands);
  if (operation.lower !== 'ld' || operands.length !== 2)
    return context.report.add('bad-operands', statement, span, message, details);
  // Report later, because the fix depends on whether the source is a variable, and that may be defined further down.
  context.later.push(() =>
    context.report.add('bad-operands', statement, span, message, withCopyThroughA(context, statement, details)),
  );
}
