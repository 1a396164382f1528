import type { Assembly } from '../../assembler/assembly';
import type { Operand } from '../../assembler/parse/syntax';
import { pointerOf } from '../../isa/form';
import { isRegisterName, REGISTER_ADDRESS, REGISTER_NAMES } from '../../isa/registers';
import type { Analysis } from '../analysis';
import { dataOperand, soleSymbol, variableIn } from '../operands';
import { A, MOST_TRACKED, type ReachedNode, type UseDef } from '../query';
import { anchorStatement } from './table-reads';

/** One name of a cell that has several. Each is followed as a variable of its own. */
export interface Alias {
  readonly name: string;
  readonly cell: number;
  readonly mask: number;
  /** The instructions whose data operand is this name. */
  readonly nodes: readonly ReachedNode[];
}

export const registerName = (cell: number | undefined): string | undefined =>
  REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === cell)?.toUpperCase();

/** `count`, or `sum+1`. */
function nameIn(assembly: Assembly, operand: Operand | undefined, address: number): string | undefined {
  const symbol = soleSymbol(assembly, operand) ?? variableIn(assembly, operand);
  if (!symbol || symbol.reassignable) return undefined;
  const offset = address - (symbol.value ?? 0);
  const name = isRegisterName(symbol.name.toLowerCase()) ? symbol.name.toUpperCase() : symbol.name;
  return offset === 0 ? name : `${name}${offset > 0 ? '+' : ''}${offset}`;
}

type Names = ReadonlyMap<string, readonly ReachedNode[]>;

/** The cells that a program uses under more than one name, in groups that one mask can hold. */
export function aliasGroups(analysis: Analysis): Aliases[] {
  const { assembly, map, findings } = analysis;
  const byCell = new Map<number, Map<string, ReachedNode[]>>();
  for (const node of findings.reachable.program) {
    const { cells, isVague } = node.facts;
    const { data, form } = node.instruction;
    const isPointer = pointerOf(form) !== undefined;
    if (isPointer || isVague || cells.length !== 1 || cells[0] === A || !findings.layout.isRam(cells[0])) continue;
    const name =
      form.mode === 'short direct'
        ? registerName(data)
        : nameIn(assembly, dataOperand(map.statementAt(node.address)), data ?? 0);
    if (name === undefined) continue;
    const names = byCell.get(cells[0]) ?? new Map<string, ReachedNode[]>();
    byCell.set(cells[0], names.set(name, [...(names.get(name) ?? []), node]));
  }
  const groups: Aliases[] = [];
  for (const [cell, names] of [...byCell].filter(([, { size }]) => size > 1)) {
    if ((groups.at(-1)?.all.length ?? Infinity) + names.size > MOST_TRACKED) groups.push(new Aliases(analysis));
    groups[groups.length - 1].add(cell, names);
  }
  return groups;
}

export class Aliases {
  readonly all: Alias[] = [];
  private readonly named = new Map<ReachedNode, Alias>();

  constructor(private readonly analysis: Analysis) {}

  add(cell: number, names: Names): void {
    for (const [name, nodes] of [...names].slice(0, MOST_TRACKED)) {
      const alias = { name, cell, mask: 1 << this.all.length, nodes };
      this.all.push(alias);
      for (const node of nodes) this.named.set(node, alias);
    }
  }

  useOf(node: ReachedNode): UseDef {
    const { form } = node.instruction;
    const alias = this.named.get(node);
    if (alias)
      return { needs: form.access === 'write' ? 0 : alias.mask, replaces: form.access === 'write' ? alias.mask : 0 };
    const { writes, mayWrite } = this.analysis.findings.accesses.of(node);
    const maskOf = (matters: (alias: Alias) => boolean): number =>
      this.all.filter(matters).reduce((all, { mask }) => all | mask, 0);
    return {
      needs: maskOf((other) => other.name === registerName(pointerOf(form)) || this.readsAsElement(node, other)),
      // A store without a name may be meant for any of them.
      replaces: maskOf(({ cell }) => writes.includes(cell) || mayWrite.includes(cell)),
    };
  }

  /** A pointer that starts from `digits` reads `digits+2` under that name. */
  private readsAsElement(node: ReachedNode, { name, cell }: Alias): boolean {
    const [{ form }, { facts }] = [node.instruction, node];
    const { analysis } = this;
    if (form.access !== 'read' || pointerOf(form) === undefined || !facts.cells.includes(cell)) return false;
    const address = analysis.findings.layout.addressOf(cell);
    return analysis.findings
      .pointerUses(node)
      .some(
        (pointer) =>
          nameIn(analysis.assembly, anchorStatement(analysis, pointer)?.syntax.operands.at(-1), address) === name,
      );
  }
}
