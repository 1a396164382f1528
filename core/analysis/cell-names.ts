import { registerAt } from '../devices/data-space';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../isa/registers';
import { hex } from '../text/numbers';
import type { Analysis } from './analysis';
import { dataOperand, soleSymbol, variableIn } from './operands';
import { C, CPU_REGISTERS, type ReachedNode, type Signature, Z } from './query';
import { anchorStatement } from './usage/table-reads';

/** The variable by which an instruction reaches a cell: that of its operand, or the one that its pointer started at. */
function nameUsedBy(analysis: Analysis, node: ReachedNode, index: number): string | undefined {
  const [{ assembly, map, findings }, { address, instruction, facts }] = [analysis, node];
  if (!facts.cells.includes(index)) return undefined;
  const operand = dataOperand(map.statementAt(address));
  if (instruction.data !== undefined) return (variableIn(assembly, operand) ?? soleSymbol(assembly, operand))?.name;
  const starts = findings
    .pointerUses(node)
    .map((pointer) => anchorStatement(analysis, pointer)?.syntax.operands.at(-1));
  const names = new Set(starts.map((start) => variableIn(assembly, start)?.name));
  return names.size === 1 ? [...names][0] : undefined;
}

/** The program's name for a cell, else the chip's, else its address. Of several names, one that `users` use is given. */
export function cellName(
  analysis: Analysis,
  index: number,
  users: readonly ReachedNode[] = analysis.findings.reachable.nodes,
): string {
  const { layout } = analysis.findings;
  if (index === Z || index === C) return index === Z ? 'Z' : 'C';
  const address = layout.addressOf(index);
  const register = REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === address);
  if (register) return register.toUpperCase();
  if (!layout.isRam(index)) return registerAt(layout.device, address)?.name ?? hex(address);
  const direct = users.filter(({ instruction }) => instruction.data === address);
  for (const node of direct) {
    const name = nameUsedBy(analysis, node, index);
    if (name) return name;
  }
  const variables = analysis.assembly.symbols.filter(
    ({ kind, value = 0 }) => kind === 'variable' && value <= address && layout.kinds[value] === layout.kinds[address],
  );
  const exact = variables.find(({ value }) => value === address);
  if (exact && !layout.bankOf(index)) return exact.name;
  const byPointer = users.map((node) => nameUsedBy(analysis, node, index)).find((name) => name);
  // A byte without a name, that only a pointer reaches, belongs to the variable before it.
  const before =
    direct.length === 0 ? variables.sort((left, right) => (right.value ?? 0) - (left.value ?? 0)).at(0) : undefined;
  return byPointer ?? (before && !CPU_REGISTERS.includes(before.value ?? 0) ? before.name : hex(address));
}

export function namesOf(analysis: Analysis, signature: Signature | undefined): { inputs: string[]; changes: string[] } {
  if (!signature) return { inputs: [], changes: [] };
  const { inputs, changes, changesEeprom, changesAnything, body } = signature;
  const users = new Map<number, ReachedNode[]>([...inputs, ...changes].map((index) => [index, []]));
  for (const node of body) for (const index of node.facts.cells) users.get(index)?.push(node);
  const names = (cells: readonly number[]): string[] => [
    ...new Set(cells.map((index) => cellName(analysis, index, users.get(index)))),
  ];
  const others = [...(changesEeprom ? ['EEPROM'] : []), ...(changesAnything ? ['any byte'] : [])];
  return { inputs: names(inputs), changes: [...names(changes), ...others] };
}
