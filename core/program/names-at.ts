import type { Statement, SymbolInfo } from '../assembler/assembly';
import type { DraftSymbol } from '../assembler/draft';
import { isPunctuation, type Token } from '../assembler/parse/syntax';
import type { SourceMap } from '../assembler/source-map';
import { bindingAt } from '../assembler/values/evaluator';
import { isRegisterName } from '../isa/registers';

/** What a macro's parameter stands for in one expansion. */
export interface Argument {
  /** Empty where it was left out. */
  readonly tokens: readonly Token[];
  /** The argument was evaluated at the call and passed as a number, and not as text. */
  readonly isNumber: boolean;
  readonly call: Statement;
}

const isDraft = (symbol: SymbolInfo | undefined): symbol is DraftSymbol => !!symbol && 'bindings' in symbol;

/**
 * A symbol's value at a statement. A `.set` name has the value last assigned above it, and none before its first
 * assignment.
 */
export function valueAt(symbol: SymbolInfo, statement: Pick<Statement, 'index'> | undefined): number | undefined {
  return statement && symbol.reassignable && isDraft(symbol) ? bindingAt(symbol, statement)?.final : symbol.value;
}

/** The macro that a statement calls. */
export function macroOf({ assembly }: SourceMap, call: Statement | undefined): SymbolInfo | undefined {
  return call?.syntax.operation && assembly.lookupMacro(call.syntax.operation.text);
}

/** The argument that a word stands for, if the word is a parameter of the macro that the statement comes from. */
export function argumentAt(map: SourceMap, statement: Statement, word: Token): Argument | undefined {
  const call = map.callOf(statement);
  const macro = macroOf(map, call);
  const parameters = (isDraft(macro) && macro.macro?.parameters) || [];
  // As in the assembler, a symbol with exactly this spelling wins over a parameter that differs in letter case.
  const isTaken = map.assembly.lookup(word.text)?.definition?.text === word.text || isRegisterName(word.text);
  const parameter =
    parameters.find(({ symbol }) => symbol.name === word.text) ??
    parameters.find(({ symbol }) => !isTaken && symbol.name.toLowerCase() === word.lower);
  if (!call || !parameter) return undefined;
  const tokens = call.syntax.operands.at(parameters.indexOf(parameter))?.tokens ?? [];
  if (isPunctuation(tokens.at(0), '\\')) return { tokens: tokens.slice(1), isNumber: true, call };
  if (tokens.length > 0 || parameter.passing !== 'label')
    return { tokens, isNumber: parameter.passing === 'number', call };
  const text = `${parameter.symbol.name}?${call.index}`;
  return { tokens: [{ ...word, text, lower: text.toLowerCase() }], isNumber: false, call };
}
