import { dataKindAt } from '../../devices/data-space';
import type { Details } from '../../diagnostics/reporter';
import { REGISTER_ADDRESS } from '../../isa/registers';
import { hex } from '../../text/numbers';
import { indentTo, lineEndOf, type Span } from '../../text/source-file';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { DraftSymbol } from '../draft';
import { IMMEDIATE_TWIN } from './form-mismatch';
import { matchForm, shapeOf } from '../parse/match-form';
import { type Expression, isPunctuation, type Operand, spanBetween, type Token } from '../parse/syntax';
import { inCaseOf, replaceWith } from '../symbols/unknown-names';

function namedSymbol(context: AssemblyContext, expression: Expression): DraftSymbol | undefined {
  return expression.kind === 'name' ? context.symbols.find(expression.name.text, expression.name.lower) : undefined;
}

/** A forgotten `C .def` must not turn into address 0 because the watchdog has a bit named C. */
export function refusesBitAsAddress(context: AssemblyContext, statement: Statement, expression: Expression): boolean {
  const symbol = namedSymbol(context, expression);
  if (symbol?.kind !== 'bit') return false;
  const message = `'${symbol.name}' is not defined as an address. It is the name of bit ${symbol.value} of ${symbol.register?.name}.`;
  context.report.add('undefined-symbol', statement, expression.span, message);
  return true;
}

/** Checks a direct address against the device. Returns whether the operand can be assembled. */
export function checkDataAddress(
  context: AssemblyContext,
  statement: Statement,
  operand: Operand,
  expression: Expression,
  address: number,
): boolean {
  const { device, report } = context;
  const pointer = address === REGISTER_ADDRESS.x ? 'x' : address === REGISTER_ADDRESS.y ? 'y' : undefined;
  if (pointer && operand.tokens.length === 3 && isPunctuation(operand.tokens[0], '(')) {
    report.add(
      'bad-operands',
      statement,
      operand,
      `This could mean the byte that ${pointer} points at, or ${pointer} itself. Write (${pointer}), or drop the parentheses.`,
    );
    return false;
  }
  if (dataKindAt(device, address) !== 'missing' || dataKindAt(context.likelyDevice, address) !== 'missing') return true;

  const { operation } = statement.syntax;
  const isConstant = expression.kind === 'number' || namedSymbol(context, expression)?.kind === 'constant';
  const twin =
    operation && isConstant && statement.form?.access === 'read' ? IMMEDIATE_TWIN[operation.lower] : undefined;
  const advice = twin
    ? ` For the constant, use ${twin}.`
    : device.generic
      ? ` Name the device with ${context.deviceSetting}.`
      : '';
  const details = twin && operation ? replaceWith(operation, inCaseOf(operation, twin)) : {};
  report.add(
    'missing-address',
    statement,
    operand,
    `The ${device.name} has nothing at data address ${hex(address)}.${advice}`,
    details,
  );
  return true;
}

/** `ldi count,a` stores FFh, the address of A. That makes sense for a pointer only. */
export function checkImmediateAccumulator(context: AssemblyContext, statement: Statement, operation: Token): void {
  const [destination, source] = statement.syntax.operands;
  if (shapeOf(source) !== 'a' || ['x', 'y'].includes(shapeOf(destination))) return;
  const message = 'This stores FFh, the address of A. Use ld to store what A holds, or write #a.';
  context.report.add(
    'address-as-immediate',
    statement,
    source,
    message,
    replaceWith(operation, inCaseOf(operation, 'ld')),
  );
}

/**
 * Adds the fix that copies through A. In `ld count,total` the author means the byte in `total`, but `ldi` would store
 * its address, so the `ldi` fix is kept only when the destination is X or Y.
 */
export function withCopyThroughA(context: AssemblyContext, statement: Statement, toLdi: Details = {}): Details {
  const { operation, operands } = statement.syntax;
  const [destination, source] = operands;
  const [name] = source.tokens;
  const kind = name?.kind === 'word' ? context.symbols.find(name.text, name.lower)?.kind : undefined;
  const [to, from] = [shapeOf(destination), shapeOf(source)];
  const isByte = kind === 'variable' || kind === 'register' || from === '(x)' || from === '(y)';
  if (!operation || !isByte) return toLdi;
  const asAddress = to === 'x' || to === 'y' ? (toLdi.suggestions ?? []) : [];
  const canCopy = destination.tokens.length > 0 && matchForm('ld', ['a', from]) && matchForm('ld', [to, 'a']);
  if (statement.origin?.kind === 'macro' || !canCopy) return { suggestions: asAddress };
  const typed = ({ start, end }: Span): string => statement.text.slice(start, end);
  const a = inCaseOf(operation, 'a');
  const lineEnd = lineEndOf(context.files.get(statement.file)?.text ?? '');
  const lead = indentTo(statement.text, operation.start) + statement.text.slice(operation.start, destination.start);
  const text = `${a},${typed(source)}${lineEnd}${lead}${typed(destination)},${a}`;
  const copy = { title: 'Copy through A, which changes A and Z', span: spanBetween(destination, source), text };
  return { suggestions: [...asAddress, copy] };
}
