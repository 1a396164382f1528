import { isRegisterName } from '../../isa/registers';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import { reportUsage } from '../directives/handler';
import { type DraftSymbol, draftSymbol, type Macro, type MacroParameter } from '../draft';
import { defineSymbol } from '../symbols/labels';
import { macroHeader } from '../parse/macro-header';
import { isPunctuation, type LexedLine, type Token } from '../parse/syntax';

/** For each `.macro` line that has an `.endm`, the index of that line. */
export function macroEnds(lines: readonly LexedLine[]): Map<number, number> {
  const ends = new Map<number, number>();
  const open: number[] = [];
  lines.forEach(({ tokens }, index) => {
    const directive = tokens.find(({ kind }) => kind === 'directive')?.lower;
    if (directive === '.macro') open.push(index);
    const start = directive === '.endm' ? open.pop() : undefined;
    if (start !== undefined) ends.set(start, index);
  });
  return ends;
}

/** As with other names, an exact-case match wins: a parameter `COUNT` does not capture the symbol `count`. */
export function parameterNamed(
  { symbols }: AssemblyContext,
  { parameters }: Macro,
  token: Token | undefined,
): MacroParameter | undefined {
  if (token?.kind !== 'word') return undefined;
  const matches = parameters.filter(({ symbol }) => symbol.definition?.lower === token.lower);
  if (matches.length === 0) return undefined;
  const exact = matches.find(({ symbol }) => symbol.name === token.text);
  return exact ?? (symbols.own.exactly(token) || isRegisterName(token.text) ? undefined : matches[0]);
}

function parseParameters(context: AssemblyContext, statement: Statement, tokens: readonly Token[]): MacroParameter[] {
  const parameters: MacroParameter[] = [];
  let passing: MacroParameter['passing'] = 'text';
  for (const token of tokens) {
    if (isPunctuation(token, '?')) passing = 'label';
    else if (isPunctuation(token, '\\')) passing = 'number';
    else if (token.kind !== 'word')
      context.report.add(
        'syntax',
        statement,
        token,
        token.problem ?? `Expected a parameter name, not '${token.text}'.`,
      );
    else if (parameters.some(({ symbol }) => symbol.name === token.text))
      context.report.add('duplicate-symbol', statement, token, `This macro already has a parameter '${token.text}'.`);
    else {
      parameters.push({ symbol: draftSymbol(token.text, 'parameter', token, statement), passing });
      passing = 'text';
    }
  }
  return parameters;
}

export function defineMacro(
  context: AssemblyContext,
  statement: Statement,
  directive: Token,
  body: readonly LexedLine[],
): DraftSymbol | undefined {
  const { name, rest } = macroHeader(statement.syntax);
  if (name?.kind !== 'word') return reportUsage(context, statement, directive);
  const symbol = defineSymbol(context, statement, name, 'macro');
  if (!symbol) return undefined;
  symbol.macro = { parameters: parseParameters(context, statement, rest), body };
  symbol.parameters = symbol.macro.parameters.map((parameter) => parameter.symbol);
  return symbol;
}
