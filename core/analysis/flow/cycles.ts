import type { Components } from './components';
import { type FlowNode, returns } from './graph';

/** Why there is no upper bound. `unknown`: control leaves the code that can be followed. */
export type Unbounded = 'loop' | 'sleep' | 'recursion' | 'unknown';

/** Machine cycles from an instruction up to and with the return, callees included and interrupts not. */
export interface CycleBounds {
  /** Undefined when it never returns. */
  readonly least: number | undefined;
  readonly most: number | undefined;
  readonly unbounded: Unbounded | undefined;
}

export class CycleCounts {
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly unbounded: (Unbounded | undefined)[] = [];

  constructor(private readonly components: Components) {
    this.least = new Float64Array(components.groupOf.length).fill(Infinity);
    this.most = new Float64Array(components.groupOf.length);
    for (const group of components.groups) {
      this.unbounded.push(this.whyUnbounded(group));
      const lastFirst = group.toReversed();
      while (this.relax(lastFirst));
    }
  }

  from({ index }: FlowNode): CycleBounds {
    const unbounded = this.unbounded[this.components.groupOf[index]];
    return {
      least: Number.isFinite(this.least[index]) ? this.least[index] : undefined,
      most: unbounded ? undefined : this.most[index],
      unbounded,
    };
  }

  private whyUnbounded(group: readonly FlowNode[]): Unbounded | undefined {
    const { groupOf } = this.components;
    const [node] = group;
    const isInside = (other: FlowNode | undefined): boolean =>
      other !== undefined && groupOf[other.index] === groupOf[node.index];
    if (group.some(({ callee }) => isInside(callee))) return 'recursion';
    if (node.next.some(isInside)) return 'loop';
    const inherited = [node.callee, ...node.next]
      .map((other) => other && this.unbounded[groupOf[other.index]])
      .find((reason) => reason);
    return inherited ?? (node.leavesCode ? 'unknown' : node.instruction.form.flow === 'sleep' ? 'sleep' : undefined);
  }

  /** Returns whether another round could still lower a figure. */
  private relax(group: readonly FlowNode[]): boolean {
    let improved = false;
    for (const node of group) {
      const { index, callee, next, instruction } = node;
      const own = instruction.form.cycles;
      // Where the trail is lost, it may return at once for all that is known.
      const rest = returns(node) || node.leavesCode ? 0 : Math.min(...next.map((other) => this.least[other.index]));
      const least = own + (callee ? this.least[callee.index] : 0) + rest;
      improved ||= least < this.least[index];
      this.least[index] = least;
      this.most[index] =
        own + (callee ? this.most[callee.index] : 0) + Math.max(0, ...next.map((other) => this.most[other.index]));
    }
    return improved && group.length > 1;
  }
}
