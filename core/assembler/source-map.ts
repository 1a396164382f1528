import type { Origin } from '../diagnostics/diagnostic';
import type { Span } from '../text/source-file';
import type { Assembly, Statement, SymbolInfo } from './assembly';
import { lexLine } from './parse/lexer';

/** The statement as typed on its own line, from the operation to the last operand. */
export function statementSpan({ file, line, text, syntax }: Statement): Span {
  const { tokens } = lexLine(text);
  const first = tokens.at((syntax.label ? 1 : 0) + (syntax.colon ? 1 : 0)) ?? tokens.at(0);
  return { file, line, start: first?.start ?? 0, end: tokens.at(-1)?.end ?? 0 };
}

export function commentOf({ text, commentStart }: Statement): string | undefined {
  return commentStart < 0 ? undefined : text.slice(commentStart + 1);
}

/** The macro calls that a statement came through, innermost first. */
export function macroCalls(statement: Statement): Origin[] {
  const calls: Origin[] = [];
  for (let origin = statement.origin; origin; origin = origin.parent) if (origin.kind === 'macro') calls.push(origin);
  return calls;
}

/** Goes from lines to physical addresses and back. */
export class SourceMap {
  private readonly byLine = new Map<string, Statement[][]>();
  private readonly byAddress = new Map<number, Statement>();
  private readonly labels = new Map<number, SymbolInfo>();

  constructor(readonly assembly: Assembly) {
    for (const statement of assembly.statements) {
      const lines = this.byLine.get(statement.file) ?? [];
      this.byLine.set(statement.file, lines);
      (lines[statement.line] ??= []).push(statement);
      if (statement.size > 0 && statement.kind !== 'reserve') this.byAddress.set(statement.address, statement);
    }
    // Of several labels at one address, the last one stands nearest to the code.
    for (const symbol of assembly.symbols) {
      if (symbol.address !== undefined && !symbol.name.includes('?')) this.labels.set(symbol.address, symbol);
    }
  }

  /** One for each time the line was met. */
  statementsOnLine(file: string, line: number): readonly Statement[] {
    return this.byLine.get(file)?.[line] ?? [];
  }

  lineCount(file: string): number {
    return this.byLine.get(file)?.length ?? 0;
  }

  /** The instruction or data that starts at a physical address. */
  statementAt(address: number): Statement | undefined {
    return this.byAddress.get(address);
  }

  labelAt(address: number): SymbolInfo | undefined {
    return this.labels.get(address);
  }

  /** The call whose expansion holds the statement. */
  callOf(statement: Statement): Statement | undefined {
    const [origin] = macroCalls(statement);
    for (let index = statement.index - 1; origin && index >= 0; index--) {
      const candidate = this.assembly.statements[index];
      if (candidate.syntax.operation === origin.at && candidate.origin === origin.parent) return candidate;
    }
    return undefined;
  }

  /** The statement itself, and for a macro call everything that it expands to. */
  expansionOf(statement: Statement): Statement[] {
    const { statements } = this.assembly;
    const result = [statement];
    if (statement.kind !== 'macro-call') return result;
    const isInside = (inner: Statement): boolean =>
      macroCalls(inner).some((call) => call.at === statement.syntax.operation && call.parent === statement.origin);
    for (let index = statement.index + 1; index < statements.length && isInside(statements[index]); index++)
      result.push(statements[index]);
    return result;
  }
}
