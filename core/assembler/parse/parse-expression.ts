import { LIMITS } from '../../text/limits';
import { parseNumber } from '../../text/numbers';
import type { Span } from '../../text/source-file';
import { ParseProblem } from './problem';
import { stringBytes } from './strings';
import { type Expression, isPunctuation, spanBetween, type Token } from './syntax';

export interface ExpressionSyntax {
  /** Adds comparisons, logic, `[address]` and `&name`. */
  readonly debugger: boolean;
  encodingOf(file: string): string;
}

const LOOSEST_FIRST = [
  ['||'],
  ['&&'],
  ['==', '!='],
  ['<', '<=', '>', '>='],
  ['|'],
  ['^'],
  ['&'],
  ['+', '-'],
  ['*', '/', '%', '<<', '>>'],
];
const PRECEDENCE = new Map(LOOSEST_FIRST.flatMap((operators, level) => operators.map((operator) => [operator, level])));
const LOOSEST_IN_SOURCE = LOOSEST_FIRST.findIndex((operators) => operators.includes('|'));

function numberOf(token: Token): Expression | ParseProblem {
  const value = parseNumber(token.text);
  if (value === undefined) {
    const advice = /^[\da-f]+$/i.test(token.text)
      ? `If it is hexadecimal, write ${token.text}h.`
      : 'Write 42, 2ah, 101010b or 52o.';
    return new ParseProblem('syntax', token, `'${token.text}' is not a number. ${advice}`);
  }
  if (!Number.isSafeInteger(value))
    return new ParseProblem('value-range', token, `${token.text} is too large to calculate with.`);
  return { kind: 'number', value, span: token };
}

function unexpected(token: Token, wanted: string): ParseProblem {
  if (token.problem) return new ParseProblem('syntax', token, token.problem);
  if (token.kind === 'join')
    return new ParseProblem(
      'syntax',
      token,
      `Single quotes hold one character, as in 'A'. Text goes in double quotes.`,
    );
  if (token.kind === 'string')
    return new ParseProblem(
      'syntax',
      token,
      `Expected ${wanted}, not a string. One character goes in single quotes, as in 'A'.`,
    );
  return new ParseProblem('syntax', token, `Expected ${wanted}, not '${token.text}'.`);
}

function valueOf(token: Token, syntax: ExpressionSyntax): Expression | ParseProblem {
  if (token.kind === 'number') return numberOf(token);
  if (token.kind === 'character') {
    const bytes = stringBytes(token, syntax.encodingOf(token.file));
    return bytes instanceof ParseProblem ? bytes : { kind: 'number', value: bytes[0], span: token };
  }
  if (token.kind !== 'word') return unexpected(token, 'a value');
  return token.text === '$'
    ? { kind: 'here', span: token }
    : { kind: 'name', name: token, member: undefined, span: token };
}

class ExpressionParser {
  private position = 0;
  private operators = 0;
  private readonly loosest: number;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly syntax: ExpressionSyntax,
  ) {
    this.loosest = syntax.debugger ? 0 : LOOSEST_IN_SOURCE;
  }

  whole(): Expression | ParseProblem {
    const expression = this.binary(this.loosest, 0);
    if (expression instanceof ParseProblem || this.position === this.tokens.length) return expression;
    const extra = this.tokens[this.position];
    if (extra.text === ')') return new ParseProblem('syntax', extra, `This ')' has no '(' before it.`);
    if (this.syntax.debugger) return unexpected(extra, extra.text === '=' ? "'==' to compare" : 'an operator');
    return unexpected(extra, "an operator, a comma, or a ';' before a comment");
  }

  private binary(loosest: number, nesting: number): Expression | ParseProblem {
    let left = this.unary(nesting);
    while (!(left instanceof ParseProblem) && this.position < this.tokens.length) {
      const token = this.tokens[this.position];
      const level = token.kind === 'punctuation' ? PRECEDENCE.get(token.text) : undefined;
      if (level === undefined || level < loosest) break;
      if (++this.operators > LIMITS.expressionOperators) {
        return new ParseProblem(
          'limit',
          token,
          `An expression may have ${LIMITS.expressionOperators} operators at most.`,
        );
      }
      this.position++;
      const right = this.binary(level + 1, nesting);
      if (right instanceof ParseProblem) return right;
      left = { kind: 'binary', operator: token.text, left, right, span: spanBetween(left.span, right.span) };
    }
    return left;
  }

  private unary(nesting: number): Expression | ParseProblem {
    if (this.position === this.tokens.length) {
      const last = this.tokens[this.position - 1];
      return new ParseProblem('syntax', last, `Expected a value after '${last.text}'.`);
    }
    const token = this.tokens[this.position++];
    if (nesting > LIMITS.expressionNesting) {
      return new ParseProblem('limit', token, `An expression may nest ${LIMITS.expressionNesting} deep at most.`);
    }
    if (token.kind !== 'punctuation') return this.value(token);
    if (token.text === '(') return this.enclosed(token, ')', nesting);
    if (token.text === '[' && this.syntax.debugger) return this.enclosed(token, ']', nesting);
    if (!(this.syntax.debugger ? '+-~!&' : '+-~').split('').includes(token.text)) return unexpected(token, 'a value');
    const operand = this.unary(nesting + 1);
    if (operand instanceof ParseProblem) return operand;
    return { kind: 'unary', operator: token.text, operand, span: spanBetween(token, operand.span) };
  }

  private enclosed(open: Token, closer: string, nesting: number): Expression | ParseProblem {
    const inner = this.binary(this.loosest, nesting + 1);
    if (inner instanceof ParseProblem) return inner;
    if (this.position === this.tokens.length)
      return new ParseProblem('syntax', open, `This '${open.text}' has no '${closer}'.`);
    const close = this.tokens[this.position++];
    if (!isPunctuation(close, closer)) return unexpected(close, `an operator or '${closer}'`);
    const span = spanBetween(open, close);
    return closer === ']' ? { kind: 'memory', address: inner, span } : { ...inner, span };
  }

  private value(token: Token): Expression | ParseProblem {
    const value = valueOf(token, this.syntax);
    const member = this.tokens.at(this.position);
    if (value instanceof ParseProblem || value.kind !== 'name' || member?.kind !== 'member') return value;
    this.position++;
    return { kind: 'name', name: token, member, span: spanBetween(token, member) };
  }
}

/** Parses all of `tokens`. When there are none, the problem is shown `at`. */
export function parseExpression(
  tokens: readonly Token[],
  at: Span,
  syntax: ExpressionSyntax,
): Expression | ParseProblem {
  if (tokens.length === 0) return new ParseProblem('syntax', at, 'A value is missing here.');
  if (tokens.length === 1 && tokens[0].kind !== 'punctuation') return valueOf(tokens[0], syntax);
  return new ExpressionParser(tokens, syntax).whole();
}
