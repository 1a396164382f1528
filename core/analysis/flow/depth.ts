import type { Components } from './components';
import type { FlowNode } from './graph';

/** How many stack levels the calls from each node on can take. Recursion gives Infinity. */
export class CallDepths {
  /** Calls that can lead back to themselves. */
  readonly recursiveCalls: FlowNode[] = [];
  private readonly depths: Float64Array;
  /** For each group, the call at which its deepest chain starts. */
  private readonly deepest: (FlowNode | undefined)[];

  constructor(private readonly components: Components) {
    const { groups, groupOf } = components;
    this.depths = new Float64Array(groups.length);
    this.deepest = new Array<FlowNode | undefined>(groups.length);
    const consider = (group: number, depth: number, call: FlowNode | undefined): void => {
      if (depth <= this.depths[group]) return;
      this.depths[group] = depth;
      this.deepest[group] = call;
    };
    groups.forEach((group, index) => {
      for (const node of group) {
        if (node.instruction.form.flow === 'call') consider(index, this.ofCall(node), node);
        if (node.callee && groupOf[node.callee.index] === index) {
          this.recursiveCalls.push(node);
          consider(index, Infinity, node);
        }
        for (const next of node.next) consider(index, this.from(next), this.deepest[groupOf[next.index]]);
      }
    });
  }

  from(node: FlowNode): number {
    return this.depths[this.components.groupOf[node.index]];
  }

  /** Of this call alone, its own level included. */
  ofCall({ callee }: FlowNode): number {
    return 1 + (callee ? this.from(callee) : 0);
  }

  deepestCall(node: FlowNode | undefined): FlowNode | undefined {
    return node && this.deepest[this.components.groupOf[node.index]];
  }

  /** A call, then the deepest call inside its callee, and so on, until one repeats. */
  chain(first: FlowNode | undefined): FlowNode[] {
    const calls = new Set<FlowNode>();
    for (let call = first; call && !calls.has(call); call = this.deepestCall(call.callee)) calls.add(call);
    return [...calls];
  }
}
