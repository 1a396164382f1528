import { BANK_SIZE, STATIC_PAGE, WINDOW_END, WINDOW_START, pageOf } from '../../isa/memory-map';
import type { FlowGraph, VisitedNode } from '../graph/graph';
import { isNop } from '../graph/vectors';
import type { Effects } from '../interpreter/effects';
import { flagOf, pointerOf } from '../interpreter/instructions';
import type { ByteSets } from '../values/byte-sets';
import { A, C, CPU_REGISTERS, type Layout, Z } from '../values/layout';

/** The cells that an instruction reads and writes. A pointer can make either uncertain. */
export interface Access {
  readonly reads: readonly number[];
  readonly mayRead: readonly number[];
  readonly writes: readonly number[];
  readonly mayWrite: readonly number[];
}

export class Accesses {
  private readonly known: (Access | undefined)[] = [];

  constructor(
    private readonly graph: FlowGraph,
    private readonly sets: ByteSets,
    private readonly layout: Layout,
    private readonly effects: Effects,
  ) {}

  of(node: VisitedNode): Access {
    return (this.known[node.index] ??= this.find(node));
  }

  /** The data addresses of its operand, lowest first. */
  addressesOf({ instruction: { data }, visits }: VisitedNode): readonly number[] {
    return visits.address ? this.sets.members(visits.address.total(this.sets)) : data === undefined ? [] : [data];
  }

  /** Whether it stores into this cell, by its address or through a pointer that is certain. */
  storesInto({ instruction: { form }, visits }: VisitedNode, index: number): boolean {
    return form.access !== 'read' && !visits.isVague && visits.cells.includes(index);
  }

  private find(node: VisitedNode): Access {
    const { form, data } = node.instruction;
    const { a, cells, isVague, isStray } = node.visits;
    const [reads, mayRead, writes, mayWrite] = [this.selectorsOf(node), [] as number[], [] as number[], [] as number[]];
    const isExact = !isVague && cells.length === 1;
    if (form.access !== 'write') (isExact ? reads : mayRead).push(...cells);
    if (form.access !== 'read') (isExact ? writes : mayWrite).push(...(isStray ? this.layout.ram : cells));
    const pointer = pointerOf(form);
    if (pointer !== undefined) reads.push(pointer);
    if (a) reads.push(A);
    if (form.mode === 'relative' && !isNop(node)) reads.push(flagOf(form));
    if (form.mnemonic === 'rlc') reads.push(C);
    if (
      form.operands[0] === 'a' &&
      form.mnemonic !== 'cp' &&
      form.mnemonic !== 'cpi' &&
      !(form.mnemonic === 'and' && data === A)
    )
      writes.push(A);
    if (form.z !== 'kept') writes.push(Z);
    if (form.c !== 'kept') writes.push(C);
    if (form.mnemonic === 'wait') writes.push(...this.leftByHandler(node.visits.open));
    return { reads, mayRead, writes, mayWrite };
  }

  /** When only one interrupt can end a WAIT, the registers that its handler always sets are results of the WAIT. */
  private leftByHandler(open: number): number[] {
    const changes = open & (open - 1) ? undefined : this.effects.of(Math.log2(open))?.changes;
    return CPU_REGISTERS.filter((index) => changes?.get(index)?.isAlways && changes.get(index)?.from === undefined);
  }

  private selectorsOf(node: VisitedNode): number[] {
    const { drwr, drbr, prpr } = this.layout.device;
    const addresses = this.addressesOf(node);
    const [lowest, highest] = [addresses.at(0) ?? 0xff, addresses.at(-1) ?? 0xff];
    const needsPage = this.graph.isPaged && (this.graph.dependsOnPage(node) || pageOf(node.address) !== STATIC_PAGE);
    const inWindow = lowest >= WINDOW_START && lowest < WINDOW_END && node.instruction.form.access === 'read';
    const selectors: number[] = [];
    if (inWindow) selectors.push(drwr);
    if (drbr !== undefined && highest < BANK_SIZE) selectors.push(drbr);
    if (prpr !== undefined && needsPage) selectors.push(prpr);
    return selectors;
  }
}
