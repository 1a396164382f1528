import type { FlowNode } from '../graph/graph';
import type { CallChain, Depths } from '../interpreter/depths';
import { INTERRUPT_NUMBERS } from '../interpreter/effects';
import type { Interpreter } from '../interpreter/interpreter';

/** One level of the stack: a call, or an interrupt. */
export type StackLevel = { readonly call: FlowNode } | { readonly interrupt: number };

export interface StackUsage {
  /** Infinity with recursion, or with a handler that can interrupt itself. */
  readonly depth: number;
  readonly chain: readonly StackLevel[];
}

function ofCalls(first: CallChain): StackUsage {
  const chain: StackLevel[] = [];
  for (let link: CallChain | undefined = first; link?.call; link = link.inner) chain.push({ call: link.call });
  return { depth: first.depth, chain };
}

function stacked(lower: StackUsage, upper: StackUsage): StackUsage {
  return { depth: lower.depth + upper.depth, chain: [...lower.chain, ...upper.chain] };
}

/**
 * The deepest that calls and interrupts can go. With `onlyPlainlyOn`, only interrupts count that the program plainly
 * switches on. Of two chains that are equally deep, one with such interrupts is given.
 */
export function deepestStack({ main, handlers }: Interpreter, onlyPlainlyOn: boolean): StackUsage {
  const below = (depths: Depths | undefined, underWay: readonly number[], onlyMeant: boolean): StackUsage => {
    let deepest = ofCalls(depths?.deepest ?? { depth: 0 });
    for (const number of INTERRUPT_NUMBERS) {
      const calls = depths?.whenFiring(number, onlyMeant);
      if (!calls) continue;
      const inside = underWay.includes(number)
        ? { depth: Infinity, chain: [] }
        : below(handlers.get(number)?.summary?.resources.depths, [...underWay, number], onlyMeant);
      const usage = stacked(stacked(ofCalls(calls), { depth: 1, chain: [{ interrupt: number }] }), inside);
      if (usage.depth > deepest.depth) deepest = usage;
    }
    return deepest;
  };
  const plainlyOn = below(main?.resources.depths, [], true);
  const possible = onlyPlainlyOn ? plainlyOn : below(main?.resources.depths, [], false);
  return possible.depth > plainlyOn.depth ? possible : plainlyOn;
}

/** Whether a handler lets maskable interrupts in before it ends. */
export function handlersNest({ handlers }: Interpreter): boolean {
  return [...handlers.values()].some(({ summary }) => (summary?.resources.depths.mayFire ?? 0) > 1);
}
