import { FORMS_BY_MNEMONIC, isMnemonic } from '../../isa/table';
import type { Span } from '../../text/source-file';
import { matchForm, shapeOf } from './match-form';
import { isPunctuation, type LexedLine, type Operand, type ParsedLine, spanBetween, type Token } from './syntax';

export type MacroTest = (name: Token) => boolean;

const EMPTY_LINE: ParsedLine = {
  label: undefined,
  colon: undefined,
  operation: undefined,
  operands: [],
  form: undefined,
  weight: 0,
};

function operandOf(tokens: readonly Token[], first: number, end: number): Operand {
  // An operand that was left out is shown at the comma beside it.
  const span: Span =
    first < end ? spanBetween(tokens[first], tokens[end - 1]) : tokens[Math.min(end, tokens.length - 1)];
  return { file: span.file, line: span.line, start: span.start, end: span.end, tokens: tokens.slice(first, end) };
}

export function splitOperands(tokens: readonly Token[], from: number): Operand[] {
  const operands: Operand[] = [];
  if (from >= tokens.length) return operands;
  let first = from;
  for (let index = from; index <= tokens.length; index++) {
    if (index < tokens.length && !isPunctuation(tokens[index], ',')) continue;
    operands.push(operandOf(tokens, first, index));
    first = index + 1;
  }
  return operands.slice();
}

function isOperation(token: Token | undefined, isMacro: MacroTest): boolean {
  return token?.kind === 'directive' || (token?.kind === 'word' && (isMnemonic(token.lower) || isMacro(token)));
}

/** Whether the token at `index` is an operation with the right number of operands after it. */
function readsAsStatement(tokens: readonly Token[], index: number, isMacro: MacroTest): boolean {
  if (!isOperation(tokens[index], isMacro) || isPunctuation(tokens[index + 1], ',')) return false;
  const forms = FORMS_BY_MNEMONIC.get(tokens[index].lower);
  return !forms || forms[0].operands.length === splitOperands(tokens, index + 1).length;
}

function startsWithLabel({ tokens, startsInColumnOne }: LexedLine, isMacro: MacroTest): boolean {
  if (tokens[0].kind !== 'word') return false;
  if (isPunctuation(tokens[1], ':')) return true;
  // An indented label needs a colon. Read it as a label anyway, so that the mistake causes no errors where the label is
  // used.
  if (!startsInColumnOne) return !isOperation(tokens[0], isMacro) && readsAsStatement(tokens, 1, isMacro);
  if (tokens.length === 1 || !isOperation(tokens[0], isMacro) || readsAsStatement(tokens, 1, isMacro)) return true;
  return !readsAsStatement(tokens, 0, isMacro) && isOperation(tokens[1], isMacro);
}

/** A string costs as much to assemble as a token for every four characters. */
function weightOf(tokens: readonly Token[]): number {
  let weight = tokens.length;
  for (const { kind, text } of tokens) if (kind === 'string') weight += text.length >> 2;
  return weight;
}

/** Splits a line into label, operation and operands. Never fails. */
export function parseLine(line: LexedLine, isMacro: MacroTest): ParsedLine {
  const { tokens } = line;
  if (tokens.length === 0) return EMPTY_LINE;
  if (isMacro(tokens[0]) || (tokens.length > 1 && isMacro(tokens[1]))) return splitLine(line, isMacro);
  return (line.plainSyntax ??= splitLine(line, isMacro));
}

function splitLine(line: LexedLine, isMacro: MacroTest): ParsedLine {
  const { tokens } = line;
  const label = startsWithLabel(line, isMacro) ? tokens[0] : undefined;
  const colon = label && isPunctuation(tokens[1], ':') ? tokens[1] : undefined;
  const operationAt = (label ? 1 : 0) + (colon ? 1 : 0);
  const operation = tokens.at(operationAt);
  const operands = splitOperands(tokens, operationAt + 1);
  const form = operation?.kind === 'word' ? matchForm(operation.lower, operands.map(shapeOf)) : undefined;
  return { label, colon, operation, operands, form, weight: weightOf(tokens) };
}
