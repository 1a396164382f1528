import type { Reference, Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { DraftSymbol, Macro } from '../draft';
import { bindingAt } from '../values/evaluator';
import { parameterNamed } from '../macros/macro-definition';
import { DIRECTIVES, isDirective } from '../parse/directive-table';
import { macroHeader, UnbuiltMacros } from '../parse/macro-header';
import type { Token } from '../parse/syntax';

/** Finds every use of every symbol, also in lines that are broken, skipped or in an unused macro, so that a rename misses none. */
export class UseFinder {
  private readonly unbuilt = new UnbuiltMacros((word) => this.context.symbols.own.exactly(word) !== undefined);

  constructor(
    private readonly context: AssemblyContext,
    private readonly found: (symbol: DraftSymbol, token: Token, statement: Statement) => void,
  ) {}

  /**
   * Finds the names in macro arguments that are passed by value. The expansion gets only the number, so no statement
   * holds them.
   */
  inEvaluatedArguments(): void {
    for (const { call, tokens } of this.context.evaluatedArguments) this.inTokens(call, tokens, undefined);
  }

  /** Call it for each statement in order. `operandsKnown` leaves out the operands of an instruction. */
  inStatement(statement: Statement, operandsKnown = false): void {
    const { label, operation, operands } = statement.syntax;
    const isUnbuilt = statement.kind === 'skipped' || statement.kind === 'macro-body';
    if (!isUnbuilt) this.unbuilt.leaveAll();
    const macro = this.context.macroBodies.get(statement);
    // A label that is not the definition is a later .set, or the same name in a branch not taken.
    if (label && operation?.lower !== '.macro' && (macro || this.context.symbols.own.has(label.lower)))
      this.inWord(statement, label, macro);
    if (!operation || operandsKnown) return;
    if (statement.form) for (const { tokens } of operands) this.inTokens(statement, tokens, undefined);
    else this.inOtherOperation(statement, operation, macro);
    if (isUnbuilt && operation.lower === '.macro') this.inUnbuiltHeader(statement, macro);
    else if (isUnbuilt && operation.lower === '.endm') this.unbuilt.leave();
  }

  /**
   * Counts a `.macro` line that is not assembled as a use, since the same macro is often defined in both branches of a
   * conditional.
   */
  private inUnbuiltHeader(statement: Statement, macro: Macro | undefined): void {
    const header = macroHeader(statement.syntax);
    const { name } = header;
    if (name && !this.unbuilt.isParameter(name))
      this.note(
        this.parameter(macro, name) ?? this.context.symbols.macros.find(name.text, name.lower),
        name,
        statement,
      );
    this.unbuilt.enter(header);
  }

  /**
   * Finds the names in arguments that the macro ignores, as a stub does. Other arguments are found where the expansion
   * uses them.
   */
  private inIgnoredArguments(statement: Statement, callee: Macro | undefined): void {
    statement.syntax.operands.forEach(({ tokens }, index) => {
      if (!callee?.parameters.at(index)?.symbol.isUsed) this.inTokens(statement, tokens, undefined);
    });
  }

  private inOtherOperation(statement: Statement, operation: Token, macro: Macro | undefined): void {
    const { macros } = this.context.symbols;
    const { operands } = statement.syntax;
    const callee = operation.kind === 'word' ? macros.find(operation.text, operation.lower) : undefined;
    this.note(
      this.parameter(macro, operation) ?? (this.unbuilt.isParameter(operation) ? undefined : callee),
      operation,
      statement,
    );
    if (operation.lower === '.endm') {
      for (const token of operands[0]?.tokens ?? []) this.note(macros.find(token.text, token.lower), token, statement);
      return;
    }
    if (statement.kind === 'macro-call') return this.inIgnoredArguments(statement, callee?.macro);
    const isText =
      operation.kind === 'directive' && isDirective(operation.lower) && DIRECTIVES[operation.lower].operands === 'text';
    operands.forEach(({ tokens }, index) => {
      const words = isText ? tokens.filter((token) => this.parameter(macro, token)) : tokens;
      this.inTokens(statement, operation.lower === '.ifc' && index === 0 ? words.slice(1) : words, macro);
    });
  }

  private inTokens(statement: Statement, tokens: readonly Token[], macro: Macro | undefined): void {
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      if (token.kind !== 'word') continue;
      const isFragment =
        (index + 1 < tokens.length && tokens[index + 1].kind === 'join') ||
        (index > 0 && tokens[index - 1].kind === 'join');
      this.inWord(statement, token, macro, isFragment);
    }
  }

  /** Inside the body of `macro`, its parameters come first. */
  private inWord(statement: Statement, word: Token, macro: Macro | undefined, isFragment = false): void {
    const { symbols, keywords } = this.context;
    if (keywords.has(word)) return;
    const parameter = this.parameter(macro, word);
    if (parameter) this.note(parameter, word, statement);
    else if (!isFragment && !this.unbuilt.isParameter(word))
      this.note(symbols.find(word.text, word.lower) ?? symbols.macros.find(word.text, word.lower), word, statement);
  }

  private parameter(macro: Macro | undefined, token: Token): DraftSymbol | undefined {
    return macro && parameterNamed(this.context, macro, token)?.symbol;
  }

  private note(symbol: DraftSymbol | undefined, token: Token, statement: Statement): void {
    if (symbol && symbol.definition !== token) this.found(symbol, token, statement);
  }
}

export function listReferences(context: AssemblyContext): Reference[] {
  const references: Reference[] = [];
  const finder = new UseFinder(context, (symbol, token, statement) => {
    // The name that a .set assigns stands for the new value, and one in its expression for the old.
    const index = statement.index + Number(token === statement.syntax.label);
    const value = symbol.bindings.length > 1 ? bindingAt(symbol, { index })?.final : symbol.value;
    references.push({ token, symbol, statement, value });
  });
  finder.inEvaluatedArguments();
  for (const statement of context.statements) finder.inStatement(statement);
  return references;
}
