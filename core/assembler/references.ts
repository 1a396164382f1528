import { appended } from '../text/small-lists';
import type { Statement } from './assembly';
import type { Context } from './context';
import type { DraftSymbol, Macro } from './draft';
import { bindingAt } from './evaluator';
import { parameterNamed } from './macro-definition';
import { DIRECTIVES, isDirective } from './parse/directive-table';
import type { Token } from './parse/syntax';

function addUse(symbol: DraftSymbol | undefined, token: Token, statement: Statement): void {
  if (!symbol || symbol.definition === token) return;
  const value = symbol.bindings.length > 1 ? bindingAt(symbol, statement)?.final : symbol.value;
  symbol.references = appended(symbol.references, { token, symbol, statement, value });
}

/** Notes which symbol each word means. Inside the body of `macro`, its parameters come first. */
export function recordUses(context: Context, statement: Statement, tokens: readonly Token[], macro?: Macro): void {
  const { symbols, keywords } = context;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.kind !== 'word' || keywords.has(token)) continue;
    const parameter = macro && parameterNamed(context, macro, token);
    const isFragment = tokens[index + 1]?.kind === 'join' || (index > 0 && tokens[index - 1].kind === 'join');
    if (parameter) addUse(parameter.symbol, token, statement);
    else if (!isFragment)
      addUse(symbols.find(token.text, token.lower) ?? symbols.macros.find(token.text, token.lower), token, statement);
  }
}

function recordStatement(context: Context, statement: Statement, macro: Macro | undefined): void {
  const { label, operation, operands } = statement.syntax;
  // A label that is not the definition is a later .set, or the same name in a branch not taken.
  if (label && operation?.lower !== '.macro' && (macro || context.symbols.own.matches(label.lower)))
    recordUses(context, statement, [label], macro);
  if (!operation) return;
  const isCall = operation.kind === 'word' && !statement.form;
  if (isCall)
    addUse(
      (macro && parameterNamed(context, macro, operation)?.symbol) ??
        context.symbols.macros.find(operation.text, operation.lower),
      operation,
      statement,
    );
  if (operation.lower === '.endm') {
    for (const token of operands[0]?.tokens ?? [])
      addUse(context.symbols.macros.find(token.text, token.lower), token, statement);
    return;
  }
  // The arguments of a call are uses only where its expansion makes them so.
  if (statement.kind === 'macro-call') return;
  const isText =
    operation.kind === 'directive' && isDirective(operation.lower) && DIRECTIVES[operation.lower].operands === 'text';
  operands.forEach(({ tokens }, index) => {
    const words = isText ? tokens.filter((token) => macro && parameterNamed(context, macro, token)) : tokens;
    recordUses(context, statement, operation.lower === '.ifc' && index === 0 ? words.slice(1) : words, macro);
  });
}

/** Finds every use of every symbol, also in lines that are broken, skipped or in an unused macro, so that a rename misses none. */
export function collectReferences(context: Context): void {
  for (const statement of context.statements) {
    recordStatement(context, statement, context.macroBodies.get(statement));
  }
}
