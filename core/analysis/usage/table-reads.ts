import type { Statement, SymbolInfo } from '../../assembler/assembly';
import type { SourceMap } from '../../assembler/source-map';
import { WINDOW_SIZE } from '../../isa/memory-map';
import type { Analysis } from '../analysis';
import { dataOperand, labelIn } from '../operands';
import type { Held, ReachedNode } from '../query';

/** Data in ROM, from a label up to the next label or the next thing that is not data. Addresses are physical. */
export interface Table {
  readonly label: SymbolInfo;
  readonly start: number;
  readonly end: number;
}

/** A read whose address comes from a table's `.d`, or that lies in the window. */
export interface TableRead {
  readonly node: ReachedNode;
  readonly table: Table | undefined;
  /** The line that names the table. */
  readonly naming: Statement | undefined;
  readonly addresses: readonly number[];
  /** What DRWR holds, state by state. */
  readonly windows: readonly Held[];
}

export const windowOf = (address: number): number => Math.floor(address / WINDOW_SIZE);

export function tableAt(map: SourceMap, label: SymbolInfo): Table {
  const start = label.address ?? 0;
  let end = start;
  for (
    let data = map.statementAt(end);
    data?.kind === 'data' && (end === start || !map.labelAt(end));
    data = map.statementAt(end)
  )
    end += data.size;
  return { label, start, end };
}

/** The line that holds the constant which a value comes from. */
export function anchorStatement({ map }: Analysis, { anchor }: Held): Statement | undefined {
  return anchor === undefined ? undefined : map.statementAt(anchor);
}

export function tableReads(analysis: Analysis): TableRead[] {
  const { findings, map, assembly } = analysis;
  const tables = new Map<SymbolInfo, Table>();
  return findings.reachable.program.flatMap((node) => {
    const { form, data } = node.instruction;
    if (form.access !== 'read') return [];
    return findings.pointerUses(node).flatMap((pointer) => {
      const naming = data === undefined ? anchorStatement(analysis, pointer) : map.statementAt(node.address);
      const label = labelIn(assembly, data === undefined ? naming?.syntax.operands.at(-1) : dataOperand(naming), '.d');
      const { values: addresses, selectors: windows } = pointer;
      const isInWindow = addresses.every((address) => findings.layout.kinds[address] === 'window');
      if (label && !tables.has(label)) tables.set(label, tableAt(map, label));
      return label || isInWindow ? [{ node, table: label && tables.get(label), naming, addresses, windows }] : [];
    });
  });
}
