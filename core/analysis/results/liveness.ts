import { type FlowNode, returns, type VisitedNode } from '../graph/graph';
import type { Accesses } from './accesses';
import type { Runs } from './runs';

/** Masks with a bit for each of up to 32 things: those whose value an instruction needs, and those it replaces. */
export interface Use {
  readonly needs: number;
  readonly replaces: number;
}

/** Which values are still needed, found by running backwards from where they are used. */
export class Liveness {
  /** By node: needed from here to the routine's return, and able to last until that return. */
  private readonly needed: Int32Array;
  private readonly lasting: Int32Array;
  private readonly uses: readonly Use[];
  private afterReturn: Int32Array | undefined;

  constructor(
    private readonly runs: Runs,
    useOf: (node: VisitedNode) => Use,
  ) {
    const count = runs.graph.nodes.length;
    this.needed = new Int32Array(count);
    this.lasting = new Int32Array(count);
    const uses = new Array<Use>(count);
    for (const node of runs.nodes) uses[node.index] = useOf(node);
    this.uses = uses;
    const toDo = new Set(runs.nodes.toReversed());
    for (const node of toDo) {
      toDo.delete(node);
      if (!this.update(node)) continue;
      for (const before of runs.previous(node)) toDo.add(before);
      for (const caller of runs.callersOf(node)) toDo.add(caller);
    }
  }

  /** Just before the instruction, by its own routine and that routine's callees. */
  before({ index }: FlowNode): number {
    return this.needed[index];
  }

  after({ visits }: VisitedNode): number {
    return union(this.needed, visits.next);
  }

  /** The same, and by any caller once the routine has returned. */
  afterWithCallers(node: VisitedNode): number {
    this.afterReturn ??= this.neededByCallers();
    return this.after(node) | (union(this.lasting, node.visits.next) & this.afterReturn[node.index]);
  }

  /** What a call may leave as it was. */
  keptBy({ visits }: VisitedNode): number {
    return union(this.lasting, visits.callees);
  }

  /** An instruction that needs what `mask` stands for, as it is just before `start`. */
  userOf(start: VisitedNode, mask: number): VisitedNode {
    const reached = new Set([start]);
    for (const node of reached) {
      if (this.uses[node.index].needs & mask) return node;
      const passes = node.visits.callees.length === 0 || this.keptBy(node) & mask;
      for (const other of [...this.runs.callees(node), ...(passes ? this.runs.next(node) : [])])
        if (this.before(other) & mask) reached.add(other);
    }
    return start;
  }

  private update(node: VisitedNode): boolean {
    const { index, visits } = node;
    const { needs, replaces } = this.uses[index];
    const kept = ~replaces & (visits.callees.length > 0 ? this.keptBy(node) : -1);
    const needed = needs | union(this.needed, visits.callees) | (kept & this.after(node));
    const lasting = kept & (returns(node) ? -1 : union(this.lasting, visits.next));
    const changed = needed !== this.needed[index] || lasting !== this.lasting[index];
    this.needed[index] = needed;
    this.lasting[index] = lasting;
    return changed;
  }

  private neededByCallers(): Int32Array {
    const { runs } = this;
    const needed = new Int32Array(this.needed.length);
    const toDo = new Set(runs.nodes.filter(({ visits }) => visits.callees.length > 0));
    const pass = (nodes: readonly VisitedNode[], mask: number): void => {
      for (const node of nodes) {
        if (mask & ~needed[node.index]) toDo.add(node);
        needed[node.index] |= mask;
      }
    };
    for (const node of toDo) {
      toDo.delete(node);
      pass(runs.next(node), needed[node.index]);
      pass(runs.callees(node), this.after(node) | (union(this.lasting, node.visits.next) & needed[node.index]));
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
  constructor(runs: Runs, accesses: Accesses, cells: readonly number[], kind: 'certain' | 'possible') {
    const masks = new Map(cells.slice(0, MOST_TRACKED).map((index, bit) => [index, 1 << bit]));
    const maskOf = (indexes: readonly number[]): number =>
      indexes.reduce((mask, index) => mask | (masks.get(index) ?? 0), 0);
    super(runs, (node) => {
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
