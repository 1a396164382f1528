import type { Assembly, Statement, SymbolInfo } from '../assembler/assembly';
import { type Operand, soleToken } from '../assembler/parse/syntax';

/** The operand that gives a data address, as in `ld a,count`. */
export function dataOperand(statement: Statement | undefined): Operand | undefined {
  const index = statement?.form?.operands.indexOf('rr') ?? -1;
  return index < 0 ? undefined : statement?.syntax.operands[index];
}

/** The symbol that an operand consists of. */
export function soleSymbol(assembly: Assembly, operand: Operand | undefined): SymbolInfo | undefined {
  const token = soleToken(operand);
  return token?.kind === 'word' ? assembly.lookup(token.text) : undefined;
}

/** The first variable that an operand names, as in `buffer+2`. */
export function variableIn(assembly: Assembly, operand: Operand | undefined): SymbolInfo | undefined {
  const symbols = operand?.tokens.map(({ kind, text }) => (kind === 'word' ? assembly.lookup(text) : undefined));
  return symbols?.find((symbol) => symbol?.kind === 'variable');
}

/** The label whose `.d` or `.w` an operand names. */
export function labelIn(assembly: Assembly, operand: Operand | undefined, member: '.d' | '.w'): SymbolInfo | undefined {
  const tokens = operand?.tokens ?? [];
  const name = tokens.find((_, index) => tokens.at(index + 1)?.lower === member);
  const symbol = name && assembly.lookup(name.text);
  return symbol?.kind === 'label' ? symbol : undefined;
}
