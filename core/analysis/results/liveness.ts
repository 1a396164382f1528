import { type FlowNode, returns, type ReachedNode } from '../graph/graph';
import type { Accesses } from './accesses';
import type { ReachableGraph } from '../graph/reachable-graph';

/** Masks with a bit for each of up to 32 things: those whose value an instruction needs, and those it replaces. */
export interface UseDef {
  readonly needs: number;
  readonly replaces: number;
}

/** Which values are still needed, found by running backwards from where they are used. */
export class Liveness {
  /** By node: needed from here to the routine's return, and able to last until that return. */
  private readonly needed: Int32Array;
  private readonly lasting: Int32Array;
  private readonly uses: readonly UseDef[];
  private afterReturn: Int32Array | undefined;

  constructor(
    private readonly reachable: ReachableGraph,
    useOf: (node: ReachedNode) => UseDef,
  ) {
    const count = reachable.graph.nodes.length;
    this.needed = new Int32Array(count);
    this.lasting = new Int32Array(count);
    const uses = new Array<UseDef>(count);
    for (const node of reachable.nodes) uses[node.index] = useOf(node);
    this.uses = uses;
    const toDo = new Set(reachable.nodes.toReversed());
    for (const node of toDo) {
      toDo.delete(node);
      if (!this.update(node)) continue;
      for (const before of reachable.previous(node)) toDo.add(before);
      for (const caller of reachable.callersOf(node)) toDo.add(caller);
    }
  }

  /** Just before the instruction, by its own routine and that routine's callees. */
  before({ index }: FlowNode): number {
    return this.needed[index];
  }

  after({ facts }: ReachedNode): number {
    return union(this.needed, facts.next);
  }

  /** The same, and by any caller once the routine has returned. */
  afterWithCallers(node: ReachedNode): number {
    this.afterReturn ??= this.neededByCallers();
    return this.after(node) | (union(this.lasting, node.facts.next) & this.afterReturn[node.index]);
  }

  /** What a call may leave as it was. */
  keptBy({ facts }: ReachedNode): number {
    return union(this.lasting, facts.callees);
  }

  /** An instruction that needs what `mask` stands for, as it is just before `start`. */
  userOf(start: ReachedNode, mask: number): ReachedNode {
    const reached = new Set([start]);
    for (const node of reached) {
      if (this.uses[node.index].needs & mask) return node;
      const passes = node.facts.callees.length === 0 || this.keptBy(node) & mask;
      for (const other of [...this.reachable.callees(node), ...(passes ? this.reachable.next(node) : [])])
        if (this.before(other) & mask) reached.add(other);
    }
    return start;
  }

  private update(node: ReachedNode): boolean {
    const { index, facts } = node;
    const { needs, replaces } = this.uses[index];
    const kept = ~replaces & (facts.callees.length > 0 ? this.keptBy(node) : -1);
    const needed = needs | union(this.needed, facts.callees) | (kept & this.after(node));
    const lasting = kept & (returns(node) ? -1 : union(this.lasting, facts.next));
    const changed = needed !== this.needed[index] || lasting !== this.lasting[index];
    this.needed[index] = needed;
    this.lasting[index] = lasting;
    return changed;
  }

  private neededByCallers(): Int32Array {
    const { reachable } = this;
    const needed = new Int32Array(this.needed.length);
    const toDo = new Set(reachable.nodes.filter(({ facts }) => facts.callees.length > 0));
    const pass = (nodes: readonly ReachedNode[], mask: number): void => {
      for (const node of nodes) {
        if (mask & ~needed[node.index]) toDo.add(node);
        needed[node.index] |= mask;
      }
    };
    for (const node of toDo) {
      toDo.delete(node);
      pass(reachable.next(node), needed[node.index]);
      pass(reachable.callees(node), this.after(node) | (union(this.lasting, node.facts.next) & needed[node.index]));
    }
    return needed;
  }
}

function union(masks: Int32Array, indexes: readonly number[]): number {
  let all = 0;
  for (const index of indexes) all |= masks[index];
  return all;
}

export const MOST_TRACKED = 32;

/** The liveness of some cells. */
export class CellLiveness extends Liveness {
  private readonly masks: ReadonlyMap<number, number>;

  /** `certain` counts only reads that certainly happen, and lets any write that may happen end a value's life. */
  constructor(reachable: ReachableGraph, accesses: Accesses, cells: readonly number[], kind: 'certain' | 'possible') {
    const masks = new Map(cells.slice(0, MOST_TRACKED).map((index, bit) => [index, 1 << bit]));
    const maskOf = (indexes: readonly number[]): number =>
      indexes.reduce((mask, index) => mask | (masks.get(index) ?? 0), 0);
    super(reachable, (node) => {
      const { reads, mayRead, writes, mayWrite } = accesses.of(node);
      return kind === 'certain'
        ? { needs: maskOf(reads), replaces: maskOf(writes) | maskOf(mayWrite) }
        : { needs: maskOf(reads) | maskOf(mayRead), replaces: maskOf(writes) };
    });
    this.masks = masks;
  }

  maskOf(index: number): number {
    return this.masks.get(index) ?? 0;
  }
}
