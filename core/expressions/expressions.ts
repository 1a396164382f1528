import { lexLine } from '../assembler/parse/lexer';
import { parseExpression } from '../assembler/parse/parse-expression';
import { ParseProblem } from '../assembler/parse/problem';
import { type Expression, type Token, tokensText } from '../assembler/parse/syntax';
import { applyBinary, applyUnary } from '../assembler/values/operators';
import { argumentAt } from '../program/names-at';
import { InputError } from '../text/input-error';
import type { Span } from '../text/source-file';
import { type CompiledExpression, constant, dataInput, type SpellingHint, input, type Reader } from './compiled';
import { dataAddress } from './memory';
import { compileName, isData, type NameExpression, placeFrom } from './names';
import type { Scope } from './scope';

export { namesInScope, scopeOf } from './scope';

type Compiled = CompiledExpression | ParseProblem;
type Binary = Extract<Expression, { kind: 'binary' }>;

export const NOWHERE: Span = { file: '', line: 0, start: 0, end: 0 };

/** `x` for the tokens of `(x)`. */
export function pointerIn(tokens: readonly Token[]): string | undefined {
  return /^\(([xy])\)$/i.exec(tokensText(tokens))?.[1];
}

/**
 * Gives a hint for `buf+1`. Here it is the content of `buf` plus one, but in the program's instructions it is the next
 * byte.
 */
function offsetHint(
  { operator, span, left, right }: Binary,
  { place }: CompiledExpression,
  offset: number,
  scope: Scope,
): SpellingHint[] {
  if (left.kind !== 'name' || left.member || place?.kind !== 'data') return [];
  const { base } = place;
  const signed = operator === '+' ? offset : operator === '-' ? -offset : 0;
  if (!base || signed === 0 || !scope.operands?.offsetsOf(base).includes(signed)) return [];
  const amount = right.kind === 'name' && !right.member ? right.name.text : offset;
  const typed = `${left.name.text}${operator}${amount}`;
  const message = `${typed} is the content of ${left.name.text} ${operator === '+' ? 'plus' : 'minus'} ${amount}. The byte at that address is [&${typed}].`;
  return [{ span, meant: `[&${typed}]`, message }];
}

function compileBinary(expression: Binary, scope: Scope): Compiled {
  const { operator } = expression;
  const left = compile(expression.left, scope);
  if (left instanceof ParseProblem) return left;
  const right = compile(expression.right, scope);
  if (right instanceof ParseProblem) return right;
  const read: Reader = (machine) => {
    const first = left.read(machine);
    if (operator === '&&' ? first === 0 : operator === '||' && first !== 0) return Number(first !== 0);
    const result = applyBinary(operator, first, right.read(machine));
    if (typeof result === 'string') throw new InputError(result);
    return result;
  };
  const folded =
    left.constant === undefined || right.constant === undefined
      ? undefined
      : applyBinary(operator, left.constant, right.constant);
  const isOffset = (operator === '+' && !(left.base && right.base)) || (operator === '-' && !right.base);
  const hints = right.constant === undefined ? [] : offsetHint(expression, left, right.constant, scope);
  return {
    read,
    constant: typeof folded === 'number' ? folded : undefined,
    base: isOffset ? (left.base ?? right.base) : undefined,
    inputs: [...left.inputs, ...right.inputs],
    hints: [...left.hints, ...right.hints, ...hints],
  };
}

function compileMemory(
  span: Span,
  { read, base, inputs, hints }: CompiledExpression,
  { banks }: Scope,
): CompiledExpression {
  const bank = base && banks?.get(base);
  const content = dataInput(span, {
    kind: 'data',
    locate: (machine) => {
      const address = read(machine);
      return dataAddress(address, address < 0 ? undefined : bank);
    },
    isIndirect: inputs.length > 0,
    base: isData(base) ? base : undefined,
  });
  return { ...content, hints };
}

function compileUnary(operator: string, span: Span, operand: CompiledExpression): Compiled {
  const { read, place, inputs, hints } = operand;
  if (operator === '&')
    return place?.kind === 'data'
      ? {
          read: (machine) => place.locate(machine).address,
          base: place.base,
          inputs: place.isIndirect ? inputs : [],
          hints,
        }
      : new ParseProblem('syntax', span, '& gives the address of a variable or a register only.');
  return operand.constant === undefined
    ? { read: (machine) => applyUnary(operator, read(machine)), inputs, hints }
    : constant(applyUnary(operator, operand.constant));
}

/** Compiles a name. Inside a macro, a parameter stands for its argument. */
function compileWord(expression: NameExpression, scope: Scope): Compiled {
  const { name, member, span } = expression;
  const argument = scope.map && scope.statement && argumentAt(scope.map, scope.statement, name);
  if (!argument) return compileName(expression, scope);
  const { tokens, isNumber, call } = argument;
  if (tokens.length === 0) return new ParseProblem('syntax', name, `This call of the macro leaves '${name.text}' out.`);
  // Outer macros have already been expanded in the argument's tokens, so do not look for parameters in them.
  const outside = { ...scope, map: undefined, statement: isNumber ? call : scope.statement };
  const compiled = member
    ? compileTokens([...tokens, member], span, outside)
    : compileArgument(tokens, span, { ...outside, meansAddresses: isNumber || scope.meansAddresses });
  if (compiled instanceof ParseProblem) return new ParseProblem(compiled.code, span, compiled.message);
  return { ...compiled, inputs: compiled.inputs.map((one) => ({ ...one, span })) };
}

function compile(expression: Expression, scope: Scope): Compiled {
  if (expression.kind === 'number') return constant(expression.value);
  if (expression.kind === 'here') return input(expression.span, ({ cpu }) => cpu.pc, { kind: 'pc' });
  if (expression.kind === 'name') return compileWord(expression, scope);
  if (expression.kind === 'binary') return compileBinary(expression, scope);
  const inner = compile(expression.kind === 'unary' ? expression.operand : expression.address, scope);
  if (inner instanceof ParseProblem) return inner;
  return expression.kind === 'unary'
    ? compileUnary(expression.operator, expression.span, inner)
    : compileMemory(expression.span, inner, scope);
}

/** The argument of a macro. As in an instruction, `(x)` and `buf+1` mean the byte at that address. */
export function compileArgument(tokens: readonly Token[], span: Span, scope: Scope): Compiled {
  const pointer = pointerIn(tokens);
  if (pointer && !scope.meansAddresses) return compileTokens(lexLine(`[${pointer}]`).tokens, span, scope);
  const value = compileTokens(tokens, span, { ...scope, meansAddresses: true });
  if (value instanceof ParseProblem || scope.meansAddresses || !isData(value.base)) return value;
  return dataInput(span, placeFrom(scope, value.base, value.constant));
}

/**
 * Turns a directive token that touches the token before it into a member, since a bit may be named like one:
 * `status.ERROR`.
 */
export function withMembers(tokens: readonly Token[]): Token[] {
  return tokens.map((token, index) =>
    token.kind === 'directive' && index > 0 && tokens[index - 1].end === token.start
      ? { ...token, kind: 'member' }
      : token,
  );
}

/** The assembler's expressions, in which a register or variable means its content. */
export function compileTokens(tokens: readonly Token[], at: Span, scope: Scope): Compiled {
  const expression = parseExpression(withMembers(tokens), at, { debugger: true, encodingOf: () => 'utf8' });
  return expression instanceof ParseProblem ? expression : compile(expression, scope);
}

export function orThrow(compiled: Compiled): CompiledExpression {
  if (compiled instanceof ParseProblem) throw new InputError(compiled.message);
  return compiled;
}

export function compileExpression(text: string, scope: Scope): CompiledExpression {
  return orThrow(compileTokens(lexLine(text).tokens, NOWHERE, scope));
}
