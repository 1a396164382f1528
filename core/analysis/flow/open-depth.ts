import type { Components } from './components';
import type { CallDepths } from './depth';
import { type FlowNode, RUNS_RETI } from './graph';

/** The deepest moment lies inside `call`, or after it has returned to `resumed`. */
interface Deepest {
  readonly depth: number;
  readonly call: FlowNode;
  readonly resumed: FlowNode | undefined;
}

const deeper = (best: Deepest | undefined, other: Deepest | undefined): Deepest | undefined =>
  other && (!best || other.depth > best.depth) ? other : best;

/**
 * Reset starts with interrupts held off, and a callee that ends in RETI lets them in again.
 * This tells how deep the calls from each node on can be from that moment on.
 */
export class OpenDepths {
  private readonly byGroup = new Map<number, Deepest>();

  constructor(
    private readonly components: Components,
    private readonly depths: CallDepths,
  ) {
    components.groups.forEach((group, index) => {
      let best: Deepest | undefined;
      for (const node of group) {
        if (!(node.exits & RUNS_RETI)) continue;
        best = deeper(best, this.ofCall(node));
        for (const next of node.next) best = deeper(best, this.from(next));
      }
      if (best) this.byGroup.set(index, best);
    });
  }

  /** Undefined when nothing runs between a RETI and the routine's own return. */
  depthFrom(node: FlowNode): number | undefined {
    return this.from(node)?.depth;
  }

  /** The calls that are on the stack at the deepest moment. */
  chain(node: FlowNode): FlowNode[] {
    const calls = new Set<FlowNode>();
    let step = this.from(node);
    for (; step && !step.resumed && !calls.has(step.call); step = this.from(step.call.callee)) calls.add(step.call);
    return [...calls, ...this.depths.chain(this.depths.deepestCall(step?.resumed))];
  }

  private from(node: FlowNode | undefined): Deepest | undefined {
    return node && this.byGroup.get(this.components.groupOf[node.index]);
  }

  private ofCall(call: FlowNode): Deepest | undefined {
    if (!call.callee || !(call.callee.exits & RUNS_RETI)) return undefined;
    const inside = this.from(call.callee);
    let best: Deepest | undefined = inside && { depth: 1 + inside.depth, call, resumed: undefined };
    for (const resumed of call.next) best = deeper(best, { depth: this.depths.from(resumed), call, resumed });
    return best;
  }
}
