import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { DraftStatement } from '../draft';
import { DIRECTIVES, isDirective } from '../parse/directive-table';
import { unquoted } from '../parse/strings';
import { type Operand, soleToken, spanBetween, type Token } from '../parse/syntax';
import { checkRange, type ValueRange } from '../values/value-ranges';

export type DirectiveHandler = (context: AssemblyContext, statement: DraftStatement, directive: Token) => void;

/** Reports that the operands are not those of the directive's syntax. */
export function reportUsage(context: AssemblyContext, statement: Statement, directive: Token): undefined {
  const { operands } = statement.syntax;
  const stray = operands.flatMap(({ tokens }) => tokens).find(({ problem }) => problem);
  const span = operands.length > 0 ? spanBetween(operands[0], operands[operands.length - 1]) : directive;
  const syntax = isDirective(directive.lower) ? DIRECTIVES[directive.lower].syntax : directive.text;
  if (stray?.problem) context.report.add('syntax', statement, stray, stray.problem);
  else context.report.add('bad-operands', statement, span, `Write this as: ${syntax}`);
  return undefined;
}

export function onlyOperand(context: AssemblyContext, statement: Statement, directive: Token): Operand | undefined {
  const { operands } = statement.syntax;
  return operands.length === 1 ? operands[0] : reportUsage(context, statement, directive);
}

/** The directive's one operand, which the first pass must be able to evaluate. */
export function layoutValue(
  context: AssemblyContext,
  statement: Statement,
  directive: Token,
  range: ValueRange,
): number | undefined {
  const operand = onlyOperand(context, statement, directive);
  return operand && checkRange(context, statement, operand, context.valueNow(operand, statement, 'an address'), range);
}

/** The text of a directive's operands: the inside of one string, else the rest of the line as typed. */
export function operandText({ syntax: { operands }, text, line }: Statement): string {
  if (operands.length === 0) return '';
  const token = operands.length === 1 ? soleToken(operands[0]) : undefined;
  if (token?.kind === 'string') return unquoted(token);
  const [first, last] = [operands[0], operands[operands.length - 1]];
  if (first.line === line && last.line === line) return text.slice(first.start, last.end);
  return operands
    .flatMap(({ tokens }) => tokens.map((piece) => (piece.kind === 'string' ? unquoted(piece) : piece.text)))
    .join(' ');
}
