import type { Analysis } from '../../core/analysis';
import type { Statement, SymbolInfo } from '../../core/assembler/assembly';
import type { Token } from '../../core/assembler/parse/syntax';
import { spanKey } from '../../core/text/source-file';

export interface Occurrence {
  readonly token: Token;
  readonly symbol: SymbolInfo;
  readonly statement: Statement;
  readonly isDefinition: boolean;
  readonly value: number | undefined;
}

/** The words of an annotation that can name a symbol. */
export function symbolWords(tokens: readonly Token[]): Token[] {
  return tokens.filter(({ kind, lower }, index) => {
    const next = tokens.at(index + 1);
    const isBuiltIn =
      next?.kind === 'member' && (lower === 'pins' || (lower === 'flags' && /^\.[zc]$/.test(next.lower)));
    return kind === 'word' && !isBuiltIn;
  });
}

/** Where each symbol stands in the text. A place in a macro counts once, however often it is expanded. */
export class Occurrences {
  private readonly byFile = new Map<string, Occurrence[][]>();
  private readonly bySymbol = new Map<SymbolInfo, Map<string, Occurrence>>();
  private readonly map: Analysis['map'];

  constructor({ assembly, annotations, map }: Analysis) {
    this.map = map;
    for (const symbol of assembly.symbols.flatMap((outer) => [outer, ...(outer.parameters ?? [])])) {
      const { definition, statement, value } = symbol;
      if (definition && statement) this.add({ token: definition, symbol, statement, isDefinition: true, value });
    }
    for (const { token, symbol, statement, value } of assembly.listReferences())
      this.add({ token, symbol, statement, isDefinition: false, value });
    for (const { tokens, statement } of annotations.mentions) {
      for (const token of symbolWords(tokens)) {
        const symbol = assembly.lookup(token.text);
        if (symbol) this.add({ token, symbol, statement, isDefinition: false, value: symbol.value });
      }
    }
  }

  /** Clamps a column to its line, since in LSP a column past the end of a line means its end. */
  within(file: string, line: number, column: number): number {
    return Math.min(column, this.map.statementsOnLine(file, line).at(0)?.text.length ?? column);
  }

  /** The occurrence at a position. A name that was typed there wins over one that a macro generated. */
  at(file: string, line: number, asked: number): Occurrence | undefined {
    const column = this.within(file, line, asked);
    const here = this.onLine(file, line).filter(({ token }) => token.start <= column && column <= token.end);
    return here.find(({ token }) => !token.synthetic) ?? here[0];
  }

  onLine(file: string, line: number): readonly Occurrence[] {
    return this.byFile.get(file)?.[line] ?? [];
  }

  of(symbol: SymbolInfo): Occurrence[] {
    return [...(this.bySymbol.get(symbol)?.values() ?? [])];
  }

  private add(occurrence: Occurrence): void {
    const { token, symbol } = occurrence;
    const places = this.bySymbol.get(symbol) ?? new Map<string, Occurrence>();
    const key = spanKey(token);
    if (places.has(key)) return;
    this.bySymbol.set(symbol, places.set(key, occurrence));
    const lines = this.byFile.get(token.file) ?? [];
    this.byFile.set(token.file, lines);
    (lines[token.line] ??= []).push(occurrence);
  }
}
