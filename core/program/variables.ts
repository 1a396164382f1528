import type { SymbolInfo } from '../assembler/assembly';
import { dataKindAt } from '../devices/data-space';
import type { Program } from './program';
import { isRegisterName } from '../isa/registers';

export interface ProgramVariable {
  readonly name: string;
  readonly address: number;
  readonly symbol: SymbolInfo;
}

/** The program's names for RAM and banks, and any other that its `.def` marks with `m`. */
export function programVariables({ source, device }: Program): ProgramVariable[] {
  return (source?.assembly.symbols ?? []).flatMap((symbol) => {
    const { kind, name, value, marked } = symbol;
    if (kind !== 'variable' || value === undefined || isRegisterName(name.toLowerCase())) return [];
    return marked || ['ram', 'bank'].includes(dataKindAt(device, value)) ? [{ name, address: value, symbol }] : [];
  });
}
