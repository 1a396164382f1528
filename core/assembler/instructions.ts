import { encode } from '../isa/encode';
import type { Form, OperandKind } from '../isa/form';
import { programAddress } from '../isa/memory-map';
import { FORMS_BY_MNEMONIC } from '../isa/table';
import { checkReach, locateTarget } from './branches';
import type { Context } from './context';
import { checkDataAddress, checkImmediateAccumulator, refusesBitAsAddress } from './data-operands';
import type { DraftStatement } from './draft';
import { explainMismatch, matchForm, shapeOf } from './match-form';
import { isPunctuation, type Operand, type Token } from './parse/syntax';
import { BIT_NUMBER, BYTE, DATA_ADDRESS, PROGRAM_ADDRESS, valueInRange } from './value-ranges';

const VALUE_OPERANDS: ReadonlySet<OperandKind> = new Set(['rr', 'nn', 'b', 'e', 'ee', 'abc']);

function operandValue(
  context: Context,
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

/** For the second pass. */
export function encodeInstruction(context: Context, statement: DraftStatement, form: Form): void {
  let complete = true;
  statement.values = form.operands.map((kind, index) => {
    if (!VALUE_OPERANDS.has(kind)) return undefined;
    const value = operandValue(context, statement, form, kind, statement.syntax.operands[index]);
    complete &&= value !== undefined;
    return value;
  });
  if (complete) statement.bytes = encode(form, statement.values as number[], programAddress(statement.address));
}

export function assembleInstruction(context: Context, statement: DraftStatement, operation: Token): void {
  const { operands } = statement.syntax;
  const shapes = operands.map(shapeOf);
  const form = matchForm(operation.lower, shapes);
  if (form) {
    statement.kind = 'instruction';
    statement.form = form;
    context.place(statement, form.size);
    if (operation.lower === 'ldi') checkImmediateAccumulator(context, statement, operation);
    return;
  }
  statement.kind = 'broken';
  // The least it can take, so that no branch across it is wrongly called too long.
  context.place(statement, Math.min(...(FORMS_BY_MNEMONIC.get(operation.lower) ?? []).map(({ size }) => size)));
  const stray = operands.flatMap(({ tokens }) => tokens).find(({ problem }) => problem);
  if (stray?.problem) return context.report.add('syntax', statement, stray, stray.problem);
  const { span, message, details } = explainMismatch(operation, operands, shapes);
  context.report.add('bad-operands', statement, span, message, details);
}
