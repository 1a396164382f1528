import type { Assembly, Statement, SymbolInfo } from '../assembler/assembly';
import { soleToken } from '../assembler/parse/syntax';

export interface OwnBit {
  readonly name: string;
  readonly bit: number;
}

/** The variable or register that the data operand of an instruction names, and how far past it the operand lies. */
export function namedOperand(
  assembly: Assembly,
  { form, syntax, values }: Statement,
): { symbol: SymbolInfo; offset: number } | undefined {
  const index = form?.operands.indexOf('rr') ?? -1;
  const address = index < 0 ? undefined : values[index];
  if (address === undefined) return undefined;
  const symbol = syntax.operands[index].tokens
    .map(({ kind, text }) => (kind === 'word' ? assembly.lookup(text) : undefined))
    .find((named) => named?.kind === 'variable' || named?.kind === 'register');
  return symbol?.value === undefined ? undefined : { symbol, offset: address - symbol.value };
}

/**
 * Records which bytes the instructions reach through each name, as in `buf+1`, and which names they use for the bits of
 * those bytes.
 */
export class NamedOperands {
  private lazyUses: Map<SymbolInfo, Map<number, OwnBit[]>> | undefined;

  constructor(private readonly assembly: Assembly) {}

  offsetsOf(symbol: SymbolInfo): number[] {
    return [...(this.uses.get(symbol)?.keys() ?? [])];
  }

  /** The program's names for the bits of a byte, lowest bit first. */
  bitsOf(symbol: SymbolInfo, offset = 0): OwnBit[] {
    return [...(this.uses.get(symbol)?.get(offset) ?? [])].sort((left, right) => left.bit - right.bit);
  }

  private get uses(): ReadonlyMap<SymbolInfo, ReadonlyMap<number, readonly OwnBit[]>> {
    if (this.lazyUses) return this.lazyUses;
    const uses = new Map<SymbolInfo, Map<number, OwnBit[]>>();
    for (const statement of this.assembly.statements) {
      const operand = namedOperand(this.assembly, statement);
      if (!operand) continue;
      const offsets = uses.get(operand.symbol) ?? new Map<number, OwnBit[]>();
      const bits = offsets.get(operand.offset) ?? [];
      uses.set(operand.symbol, offsets.set(operand.offset, bits));
      const named = this.bitIn(statement);
      if (named && !bits.some(({ name }) => name === named.name)) bits.push(named);
    }
    return (this.lazyUses = uses);
  }

  /**
   * The named bit that an instruction uses. A `.set` name counts only if this is its last value, which is what it means
   * in a debugger's expression.
   */
  private bitIn({ form, syntax, values: [bit] }: Statement): OwnBit | undefined {
    const token = form?.operands[0] === 'b' ? soleToken(syntax.operands[0]) : undefined;
    const symbol = token?.kind === 'word' ? this.assembly.lookup(token.text) : undefined;
    return symbol && bit !== undefined && symbol.value === bit ? { name: symbol.name, bit } : undefined;
  }
}
