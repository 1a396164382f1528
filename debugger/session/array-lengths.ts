import { type Analysis, anchorStatement, type ReachedNode, variableIn } from '../../core/analysis';
import type { SymbolInfo } from '../../core/assembler/assembly';
import { dataKindAt } from '../../core/devices/data-space';
import type { Scope } from '../../core/expressions/scope';
import { BANK_SIZE } from '../../core/isa/memory-map';
import { REGISTER_ADDRESS } from '../../core/isa/registers';
import { type ProgramVariable, programVariables } from '../../core/program/variables';

/** The addresses that one instruction reaches, with the variable that its pointer was made from. */
interface Reach {
  readonly variable: SymbolInfo | undefined;
  readonly addresses: readonly number[];
  readonly onlyWrites: boolean;
}

const REGISTERS: readonly number[] = Object.values(REGISTER_ADDRESS);

function reachesOf(analysis: Analysis, node: ReachedNode): Reach[] {
  const { findings } = analysis;
  const onlyWrites = node.instruction.form.access === 'write';
  const byVariable = new Map<SymbolInfo, number[]>();
  for (const pointer of node.instruction.data === undefined ? findings.pointerUses(node) : []) {
    const variable = variableIn(analysis.assembly, anchorStatement(analysis, pointer)?.syntax.operands.at(-1));
    if (variable) byVariable.set(variable, [...(byVariable.get(variable) ?? []), ...pointer.values]);
  }
  return [
    { variable: undefined, addresses: findings.accesses.addressesOf(node), onlyWrites },
    ...[...byVariable].map(([variable, addresses]) => ({ variable, addresses, onlyWrites })),
  ];
}

/** The address after the unnamed bytes that follow a variable, which is as far as an array there can reach. */
function endOfRoom({ address, symbol }: ProgramVariable, all: readonly ProgramVariable[], scope: Scope): number {
  const { device, banks } = scope;
  const isInSameBank = (other: SymbolInfo): boolean =>
    banks?.has(symbol) && banks.has(other) ? banks.get(symbol) === banks.get(other) : symbol.bank === other.bank;
  const named = new Set(all.filter((other) => isInSameBank(other.symbol)).map((other) => other.address));
  const kind = dataKindAt(device, address);
  if (kind !== 'ram' && kind !== 'bank') return address + 1;
  let end = address + 1;
  while (!named.has(end) && !REGISTERS.includes(end) && dataKindAt(device, end) === kind) end++;
  return end;
}

/**
 * Guesses which variables are arrays, because the program uses the unnamed bytes after them, and gives each one's
 * length in bytes.
 */
export function arrayLengths(analysis: Analysis, scope: Scope): Map<SymbolInfo, number> {
  const { coarse, program } = analysis;
  const reaches = coarse.findings.reachable.nodes.flatMap((node) => reachesOf(coarse, node));
  const variables = programVariables(program);
  const lengths = variables.map((variable) => {
    const { address: start, symbol } = variable;
    const end = endOfRoom(variable, variables, scope);
    const isInside = (address: number): boolean => address >= start && address < end;
    // A loop that clears all of RAM is no sign of an array. A pointer with unknown values may reach all the unnamed
    // bytes.
    const isOwn = ({ variable: from, addresses, onlyWrites }: Reach): boolean =>
      from === symbol
        ? addresses.every(isInside) || !onlyWrites || addresses.length > BANK_SIZE
        : !from && start >= BANK_SIZE && addresses.every(isInside);
    const offsets = scope.operands?.offsetsOf(symbol) ?? [];
    const own = end - start > 1 ? reaches.filter(isOwn) : [];
    const pointed = own.flatMap(({ variable: from, addresses }) => (from ? addresses : []));
    let last = Math.max(start, ...new Set([...offsets.map((offset) => start + offset), ...pointed].filter(isInside)));
    // Bytes that the program only addresses by number join the array as long as they follow it without a gap.
    const loose = new Set(own.flatMap(({ addresses }) => addresses));
    while (loose.has(last + 1) && isInside(last + 1)) last++;
    return [symbol, last + 1 - start] as const;
  });
  return new Map(lengths.filter(([, length]) => length > 1));
}
