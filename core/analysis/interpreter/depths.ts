import type { FlowNode } from '../graph/graph';

/** Calls that are on the stack at one time, outermost first. */
export interface CallChain {
  /** Infinity with recursion. */
  readonly depth: number;
  readonly call?: FlowNode;
  readonly inner?: CallChain;
}

const NO_CALL: CallChain = { depth: 0 };
/** Slots 0 to 4 are for the interrupts that may come, 5 to 9 for those that are plainly on, and 10 for any moment. */
const [FIRST_MEANT, ANY_TIME] = [5, 10];

/** How deep the calls of some code go: at all, and at the moments when each interrupt can come. */
export class Depths {
  /** A bit for each slot that has such a moment. */
  private slots = 1 << ANY_TIME;
  private chains: (CallChain | undefined)[] | undefined;

  get deepest(): CallChain {
    return this.chains?.[ANY_TIME] ?? NO_CALL;
  }

  /** A bit for each interrupt that may come at some moment. */
  get mayFire(): number {
    return this.slots & ((1 << FIRST_MEANT) - 1);
  }

  whenFiring(number: number, onlyPlainlyOn: boolean): CallChain | undefined {
    const slot = number + (onlyPlainlyOn ? FIRST_MEANT : 0);
    return this.slots & (1 << slot) ? (this.chains?.[slot] ?? NO_CALL) : undefined;
  }

  note(mayFire: number, plainlyOn: number): void {
    this.slots |= mayFire | (plainlyOn << FIRST_MEANT);
  }

  addLoop(inner: Depths): void {
    this.slots |= inner.slots;
    inner.chains?.forEach((chain, slot) => chain && this.consider(slot, chain));
  }

  addCall(call: FlowNode, callee: Depths): void {
    this.slots |= callee.slots;
    for (let slot = 0; slot <= ANY_TIME; slot++) {
      const inner = callee.chains?.[slot] ?? NO_CALL;
      if (callee.slots & (1 << slot)) this.consider(slot, { depth: inner.depth + 1, call, inner });
    }
  }

  /** For a call that is not followed. */
  addLastCall(call: FlowNode, depth: number): void {
    this.consider(ANY_TIME, { depth, call });
  }

  private consider(slot: number, chain: CallChain): void {
    const chains = (this.chains ??= []);
    if (chain.depth > (chains[slot]?.depth ?? 0)) chains[slot] = chain;
  }
}
