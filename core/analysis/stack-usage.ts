import type { CallDepths } from './flow/depth';
import { type Entries, startOf, type VectorEntry } from './flow/entries';
import { bodyOf, type FlowNode } from './flow/graph';
import type { OpenDepths } from './flow/open-depth';

/** One level of the stack: a call, or an interrupt that enters at `node`. */
export interface StackLevel {
  readonly node: FlowNode;
  readonly interrupt?: number;
}

export interface StackUsage {
  /** Infinity with recursion. Each handler counts once. */
  readonly depth: number;
  readonly chain: readonly StackLevel[];
}

const EMPTY: StackUsage = { depth: 0, chain: [] };

function deepest(usages: readonly StackUsage[]): StackUsage {
  return usages.reduce((best, usage) => (usage.depth > best.depth ? usage : best), EMPTY);
}

function stacked(...usages: StackUsage[]): StackUsage {
  return { depth: usages.reduce((sum, { depth }) => sum + depth, 0), chain: usages.flatMap(({ chain }) => chain) };
}

/** The interrupts that the program switches on. They take a level even without a handler. */
export interface SwitchedOn {
  readonly certain: readonly number[];
  readonly possible: readonly number[];
}

/** What a figure for the stack leaves out, if anything. */
export function stackCaveat(handlersNest: boolean, guessesPage: boolean): string | undefined {
  const cases = [handlersNest && 'handlers nest', guessesPage && 'a page was guessed wrong'];
  return cases.some(Boolean) ? `more if ${cases.filter(Boolean).join(' or ')}` : undefined;
}

/** The deepest calls, then an interrupt's, then an NMI's. */
export function worstStackUsage(
  nodes: readonly FlowNode[],
  entries: Entries,
  depths: CallDepths,
  open: OpenDepths,
  { certain, possible }: SwitchedOn,
): StackUsage {
  const ofCall = (call: FlowNode | undefined): StackUsage =>
    call ? { depth: depths.ofCall(call), chain: depths.chain(call).map((node) => ({ node })) } : EMPTY;
  const ofVector = ({ slot, number }: VectorEntry): StackUsage =>
    stacked({ depth: 1, chain: [{ node: slot, interrupt: number }] }, ofCall(depths.deepestCall(slot)));
  const deepestOf = (calls: readonly FlowNode[]): StackUsage =>
    ofCall(
      calls.reduce<FlowNode | undefined>(
        (best, call) => (best && depths.ofCall(best) >= depths.ofCall(call) ? best : call),
        undefined,
      ),
    );

  const calls = nodes.filter(({ context, instruction }) => context !== 'routine' && instruction.form.flow === 'call');
  // Nothing interrupts reset before its RETI, which may be that of a routine.
  const { reset } = entries;
  const afterSetUp = reset && { depth: open.depthFrom(reset) ?? 0, chain: open.chain(reset).map((node) => ({ node })) };
  const interruptible = deepest([deepestOf(calls.filter(({ context }) => context === 'main')), afterSetUp ?? EMPTY]);
  // A slot that restarts the program is a safety net, and would add all of the program's depth on a mere suspicion.
  const restart = reset && startOf(reset).address;
  const vectors = entries.vectors.filter(
    ({ isHandler, number, slot }) =>
      isHandler ||
      certain.includes(number) ||
      (possible.includes(number) && !bodyOf(slot).some(({ address }) => address === restart)),
  );
  const maskable = deepest(vectors.filter(({ number }) => number > 0).map(ofVector));
  const nmi = deepest(vectors.filter(({ number }) => number === 0).map(ofVector));
  return deepest([stacked(interruptible, maskable, nmi), deepestOf(calls)]);
}
