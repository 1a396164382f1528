import type { ExpansionSite } from '../diagnostics/diagnostic';
import { AddressTable } from '../isa/address-table';
import { MAX_ROM_SIZE } from '../isa/memory-map';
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

export function chainOf(origin: ExpansionSite | undefined, kind: ExpansionSite['kind']): ExpansionSite[] {
  const chain: ExpansionSite[] = [];
  for (let link = origin; link; link = link.parent) if (link.kind === kind) chain.push(link);
  return chain;
}

/** The macro calls that a statement came through, innermost first. */
export function macroCalls(statement: Statement): ExpansionSite[] {
  return chainOf(statement.origin, 'macro');
}

/** Maps source lines to physical addresses and back. */
export class SourceMap {
  private readonly byAddress = new AddressTable<Statement>();
  // These two indexes are built on first use, because diagnostics seldom need them.
  private lazyLines: Map<string, Statement[][]> | undefined;
  private lazyLabels: Map<number | undefined, SymbolInfo> | undefined;

  constructor(readonly assembly: Assembly) {
    for (const statement of assembly.statements) {
      if (statement.size > 0 && statement.kind !== 'reserve' && statement.address < MAX_ROM_SIZE)
        this.byAddress.set(statement.address, statement);
    }
  }

  /** The statements of a line: one for each time that it was assembled, as a macro's lines are many times. */
  statementsOnLine(file: string, line: number): readonly Statement[] {
    return this.linesOf(file)[line] ?? [];
  }

  lineCount(file: string): number {
    return this.linesOf(file).length;
  }

  /** The instruction or data that starts at a physical address. */
  statementAt(address: number): Statement | undefined {
    return this.byAddress.get(address);
  }

  /** Of several labels at one address, the last one, which stands nearest to the code. */
  labelAt(address: number): SymbolInfo | undefined {
    this.lazyLabels ??= new Map(
      this.assembly.symbols.filter(({ name }) => !name.includes('?')).map((symbol) => [symbol.address, symbol]),
    );
    return this.lazyLabels.get(address);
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

  private linesOf(file: string): readonly (readonly Statement[])[] {
    if (!this.lazyLines) {
      this.lazyLines = new Map([...this.assembly.files.keys()].map((path) => [path, []]));
      for (const statement of this.assembly.statements) {
        const lines = this.lazyLines.get(statement.file) ?? [];
        (lines[statement.line] ??= []).push(statement);
      }
    }
    return this.lazyLines.get(file) ?? [];
  }
}
