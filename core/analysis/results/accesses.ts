import { pointerOf } from '../../isa/form';
import { BANK_SIZE, pageOf, STATIC_PAGE, WINDOW_END, WINDOW_START } from '../../isa/memory-map';
import type { ByteSets } from '../domain/byte-sets';
import { A, C, CPU_REGISTERS, flagOf, type Layout, Z } from '../domain/layout';
import type { ReachedNode } from '../graph/graph';
import type { ReachableGraph } from '../graph/reachable-graph';
import { isNop } from '../graph/vectors';
import type { Effects } from '../interpreter/effects';

/** What an instruction finds in A, in its pointer, and in its byte or flag; and what it gives. */
export type InstructionValue = 'a' | 'address' | 'operand' | 'result';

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
    private readonly reachable: ReachableGraph,
    private readonly sets: ByteSets,
    private readonly layout: Layout,
    private readonly effects: Effects,
  ) {}

  of(node: ReachedNode): Access {
    return (this.known[node.index] ??= this.find(node));
  }

  /** Lowest first. Empty if it has no such part. */
  valuesOf({ facts }: ReachedNode, part: InstructionValue): readonly number[] {
    const tally = facts[part];
    return tally ? this.sets.members(tally.total(this.sets)) : [];
  }

  /** The data addresses of its operand, lowest first. */
  addressesOf(node: ReachedNode): readonly number[] {
    const { data } = node.instruction;
    return data === undefined ? this.valuesOf(node, 'address') : [data];
  }

  /** The instructions of the program that write a register, unless they may write nearly anywhere. */
  writersOf(register: number | undefined): ReachedNode[] {
    const writes = ({ instruction, facts }: ReachedNode): boolean =>
      instruction.form.access !== 'read' && facts.cells.includes(register ?? -1);
    return this.reachable.program.filter(writes);
  }

  /** The stores whose pointers have lost their bounds. The first is the cause, and others may only follow from it. */
  strayStores(): ReachedNode[] {
    const stores = this.reachable.program.filter(({ facts }) => facts.isStray);
    return stores.sort((left, right) => left.facts.strayedAt - right.facts.strayedAt);
  }

  valuesWritten(nodes: readonly ReachedNode[]): number[] {
    return [...new Set(nodes.flatMap((node) => this.valuesOf(node, 'result')))];
  }

  /** Whether it stores into this cell, by its address or through a pointer that is certain. */
  storesInto({ instruction: { form }, facts }: ReachedNode, index: number): boolean {
    return form.access !== 'read' && !facts.isVague && facts.cells.includes(index);
  }

  private find(node: ReachedNode): Access {
    const { form, data } = node.instruction;
    const { a, cells, isVague, isStray } = node.facts;
    const [reads, mayRead, writes, mayWrite] = [this.selectorsOf(node), [] as number[], [] as number[], [] as number[]];
    const isExact = !isVague && cells.length === 1;
    if (form.access !== 'write' && node.facts.operand) (isExact ? reads : mayRead).push(...cells);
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
    if (form.mnemonic === 'wait') writes.push(...this.leftByHandler(node.facts.mayFire));
    return { reads, mayRead, writes, mayWrite };
  }

  /** When only one interrupt can end a WAIT, the registers that its handler always sets are results of the WAIT. */
  private leftByHandler(mayFire: number): number[] {
    const changes = mayFire & (mayFire - 1) ? undefined : this.effects.of(Math.log2(mayFire))?.changes;
    return CPU_REGISTERS.filter((index) => changes?.get(index)?.isAlways && changes.get(index)?.from === undefined);
  }

  private selectorsOf(node: ReachedNode): number[] {
    const { drwr, drbr, prpr } = this.layout.device;
    const addresses = this.addressesOf(node);
    const [lowest, highest] = [addresses.at(0) ?? 0xff, addresses.at(-1) ?? 0xff];
    const { graph } = this.reachable;
    const needsPage = graph.isPaged && (graph.dependsOnPage(node) || pageOf(node.address) !== STATIC_PAGE);
    const inWindow = lowest >= WINDOW_START && lowest < WINDOW_END && node.instruction.form.access === 'read';
    const selectors: number[] = [];
    if (inWindow) selectors.push(drwr);
    if (drbr !== undefined && highest < BANK_SIZE) selectors.push(drbr);
    if (prpr !== undefined && needsPage) selectors.push(prpr);
    return selectors;
  }
}
