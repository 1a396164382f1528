import { LIMITS } from '../../text/limits';
import { plural } from '../../text/numbers';
import type { Span } from '../../text/source-file';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { Macro, MacroParameter } from '../draft';
import { parameterNamed } from './macro-definition';
import { lexLine } from '../parse/lexer';
import { isPunctuation, type LexedLine, type Operand, spanBetween, type Token, type TokenKind } from '../parse/syntax';

function madeToken(kind: TokenKind, text: string, { file, line, start, end }: Span, problem?: string): Token {
  return { kind, text, lower: text.toLowerCase(), file, line, start, end, problem, synthetic: true };
}

function joined(left: Token, right: Token): Token {
  const text = left.text + right.text;
  if (text.length > LIMITS.lineLength)
    return madeToken('bad', left.text, left, `Joining makes a name of more than ${LIMITS.lineLength} characters.`);
  // Unique labels hold a '?', which keeps them apart from anything that can be typed.
  const { tokens } = lexLine(text.replaceAll('?', '_'));
  return tokens.length === 1
    ? madeToken(tokens[0].kind, text, left)
    : madeToken('bad', text, left, `Joining gives '${text}', which is not a name or a number.`);
}

const isJoinable = (token: Token | undefined): token is Token => token?.kind === 'word' || token?.kind === 'number';

/** One call of a macro: turns the lines of its body into the lines to assemble. */
export class Expansion {
  private readonly argumentsByParameter = new Map<MacroParameter, readonly Token[]>();

  constructor(
    private readonly context: AssemblyContext,
    private readonly call: Statement,
    private readonly macro: Macro,
  ) {
    const { operands } = call.syntax;
    const extra = operands.at(macro.parameters.length);
    if (extra)
      context.report.add(
        'bad-operands',
        call,
        extra,
        `This macro takes ${plural(macro.parameters.length, 'argument')}, not ${operands.length}.`,
      );
    macro.parameters.forEach((parameter, index) =>
      this.argumentsByParameter.set(parameter, this.argument(parameter, operands.at(index))),
    );
  }

  /**
   * Puts the arguments into a line of the body. If the line is not `assembled`, nothing is evaluated, so nothing can
   * fail.
   */
  substitute(line: LexedLine, assembled: boolean): LexedLine {
    const tokens: Token[] = [];
    let [joinsPrevious, asNumber] = [false, false];
    for (let index = 0; index < line.tokens.length && tokens.length <= LIMITS.tokens; index++) {
      const token = line.tokens[index];
      const [before, after] = [line.tokens[index - 1], line.tokens[index + 1]];
      if (token.kind === 'join' && (this.parameter(before) ?? this.parameter(after))) {
        joinsPrevious =
          before?.end === token.start && after?.start === token.end && this.replacement(before).length > 0;
        continue;
      }
      // The body may write a parameter with its `?` or `\` mark, which is dropped here. But a backslash at the start of
      // an argument of a macro call applies to that whole argument, and stays.
      const isBackslash = isPunctuation(token, '\\');
      if ((isPunctuation(token, '?') || (isBackslash && !this.opensArgument(tokens))) && this.parameter(after)) {
        asNumber = isBackslash && assembled;
        continue;
      }
      if (assembled) this.checkCapture(token);
      const [first, ...rest] = asNumber ? this.asNumber(this.replacement(token), token) : this.replacement(token);
      const previous = tokens.at(-1);
      if (joinsPrevious && isJoinable(previous) && isJoinable(first))
        tokens[tokens.length - 1] = joined(previous, first);
      else if (first) tokens.push(first);
      for (const next of rest) tokens.push(next);
      joinsPrevious = asNumber = false;
    }
    const lostItsLabel = line.tokens.length > 0 && this.replacement(line.tokens[0]).length === 0;
    return { ...line, tokens, startsInColumnOne: line.startsInColumnOne && !lostItsLabel, plainSyntax: undefined };
  }

  private parameter(token: Token | undefined): MacroParameter | undefined {
    return parameterNamed(this.context, this.macro, token);
  }

  private replacement(token: Token): readonly Token[] {
    const parameter = this.parameter(token);
    return (parameter && this.argumentsByParameter.get(parameter)) ?? [token];
  }

  /** Whether what comes after these tokens starts an argument of a macro call. */
  private opensArgument(tokens: readonly Token[]): boolean {
    const name = tokens.slice(0, 3).findLastIndex(({ lower }) => this.context.symbols.macros.has(lower));
    return name >= 0 && (name === tokens.length - 1 || isPunctuation(tokens.at(-1), ','));
  }

  /**
   * Reports a word that matched a parameter in another letter case, if a symbol with its exact spelling is defined
   * later.
   */
  private checkCapture(token: Token): void {
    const name = this.parameter(token)?.symbol.name;
    if (name === undefined || name === token.text) return;
    const { later, symbols, report } = this.context;
    const message = `'${token.text}' could mean the parameter '${name}', or the symbol that is defined further down. Rename one of them.`;
    later.push(() => symbols.own.exactly(token) && report.add('ambiguous-symbol', this.call, token, message));
  }

  private argument({ symbol, passing }: MacroParameter, operand: Operand | undefined): readonly Token[] {
    if (!operand || operand.tokens.length === 0) {
      return passing === 'label' && symbol.definition
        ? [madeToken('word', `${symbol.name}?${this.call.index}`, symbol.definition)]
        : [];
    }
    if (isPunctuation(operand.tokens[0], '\\')) return this.asNumber(operand.tokens.slice(1), operand);
    return passing === 'number' ? this.asNumber(operand.tokens, operand) : operand.tokens;
  }

  private asNumber(tokens: readonly Token[], fallback: Span): Token[] {
    const at = tokens.length > 0 ? spanBetween(tokens[0], tokens[tokens.length - 1]) : fallback;
    const value = this.context.valueNow({ ...at, tokens }, this.call, 'the text of a macro') ?? 0;
    this.context.evaluatedArguments.push({ call: this.call, tokens });
    const digits = madeToken('number', String(Math.abs(value)), at);
    return value < 0 ? [madeToken('punctuation', '-', at), digits] : [digits];
  }
}
