import { pointerOf } from '../../isa/form';
import { C, Z } from '../domain/layout';
import { type FlowNode, type ReachedNode, returns } from '../graph/graph';
import type { Evidence } from '../results/evidence';

/** The bits of its operand that an instruction tests or changes. */
export const bitsOf = ({ instruction: { bit } }: FlowNode): number => (bit === undefined ? 0xff : 1 << bit);

/** A driver has a few dozen instructions. Past these the slice has run into the rest of the program. */
const [MOST_NODES, MOST_WORK] = [200, 500_000];

const isFlag = (cell: number): boolean => cell === Z || cell === C;

/**
 * A backward slice (Weiser, 1981): the instructions and bits on which some instructions depend, through calls and
 * handlers. The model check takes all else as unknown, so a dependence that is left out only costs precision.
 */
export class Slice {
  readonly nodes = new Set<ReachedNode>();
  /** The bits of each cell that are needed just before an instruction. */
  readonly live = new Map<FlowNode, Map<number, number>>();
  /** The calls that a return may end. */
  readonly callsOf = new Map<FlowNode, ReachedNode[]>();
  private readonly predecessors = new Map<FlowNode, ReachedNode[]>();
  private readonly toDo: (readonly [node: ReachedNode, cell: number, bits: number])[] = [];
  private readonly shared = new Set<string>();
  private work = 0;

  constructor(private readonly evidence: Evidence) {
    const { reachable } = evidence;
    const add = (lists: Map<FlowNode, ReachedNode[]>, key: FlowNode, ...nodes: readonly ReachedNode[]): void =>
      void lists.set(key, [...(lists.get(key) ?? []), ...nodes]);
    for (const entry of reachable.program.filter((node) => reachable.callersOf(node).length > 0)) {
      for (const end of reachable.bodyOf([entry]))
        if (returns(end)) add(this.callsOf, end, ...reachable.callersOf(entry));
    }
    for (const node of reachable.program)
      for (const next of this.successorsOf(node)) add(this.predecessors, next, node);
  }

  /** A slice that is too large is left unfinished, and must not be used. */
  get isTooLarge(): boolean {
    return this.nodes.size > MOST_NODES || this.work > MOST_WORK;
  }

  /** A call leads into its callee unless it is skipped. A return leads back to every call that is not skipped. */
  successorsOf(node: ReachedNode, skips?: (call: ReachedNode) => boolean): readonly ReachedNode[] {
    const { reachable } = this.evidence;
    if (node.instruction.form.flow === 'call' && !skips?.(node)) return reachable.callees(node);
    const from = this.callsOf.get(node)?.filter((call) => !skips?.(call)) ?? [node];
    return from.flatMap((other) => reachable.next(other));
  }

  /** Takes in these instructions, and those that give them their data. */
  include(nodes: Iterable<ReachedNode>): void {
    for (const node of nodes) this.add(node);
    for (let item = this.toDo.pop(); item && !this.isTooLarge; item = this.toDo.pop()) {
      this.work++;
      const [node, cell, bits] = item;
      const live = this.live.get(node) ?? new Map<number, number>();
      const old = live.get(cell) ?? 0;
      // A handler has flags of its own.
      if (!(bits & ~old) || (isFlag(cell) && this.isSlot(node))) continue;
      this.live.set(node, live.set(cell, old | bits));
      for (const before of this.predecessors.get(node) ?? []) this.needAfter(before, cell, bits);
      this.crossHandlers(node, cell, bits);
    }
  }

  /**
   * Takes in the branches that decide which of its instructions comes next. Control dependence leads on to nearly all
   * of a program, so only its own routines and their calls are searched, and not what only leads to the `waits`.
   */
  includeBranches(waits: ReadonlySet<FlowNode>): void {
    const { reachable } = this.evidence;
    const waiting = reachable.leadingTo([...waits]);
    const seeds = [...this.nodes].filter((node) => !waits.has(node));
    const calls = new Set(
      seeds
        .flatMap((seed) => reachable.callsLeadingTo(seed))
        .filter((call) => !reachable.callees(call).some((callee) => waiting.has(callee))),
    );
    const near = new Set([...seeds, ...calls]);
    for (const node of near) for (const before of reachable.previous(node)) if (!waits.has(before)) near.add(before);
    const counts = (node: ReachedNode): boolean => (this.nodes.has(node) && !waits.has(node)) || calls.has(node);
    const firstFrom = (start: ReachedNode): string => {
      const body = reachable.bodyOf([start], counts);
      this.work += body.size;
      const ends = [...body].filter((node) => counts(node) || returns(node));
      return [...new Set(ends.map((node) => (counts(node) ? node.index : -1)))]
        .sort((one, other) => one - other)
        .join();
    };
    const decides = (node: ReachedNode): boolean =>
      !this.isTooLarge &&
      !this.nodes.has(node) &&
      reachable.next(node).length > 1 &&
      new Set(reachable.next(node).map(firstFrom)).size > 1;
    for (let found = [...near].filter(decides); found.length > 0; found = [...near].filter(decides))
      this.include(found);
  }

  private isSlot(node: FlowNode): boolean {
    return this.evidence.interpreter.vectors.some(({ slot }) => slot === node);
  }

  private add(node: ReachedNode): void {
    if (this.nodes.has(node)) return;
    this.nodes.add(node);
    const { accesses, interpreter } = this.evidence;
    const { layout } = interpreter.semantics;
    const { form, data } = node.instruction;
    // Neither the bytes that are sent nor those in a buffer matter, and SET and RES only pass the other bits on.
    const isFromBuffer = pointerOf(form) !== undefined && form.access === 'read' && node.facts.cells.length !== 1;
    if (isFromBuffer || (data !== undefined && data === layout.device.uart?.uartdr) || form.mode === 'bit direct')
      return;
    for (const cell of accesses.of(node).reads)
      if (layout.isRam(cell) || isFlag(cell)) this.toDo.push([node, cell, bitsOf(node)]);
  }

  private needAfter(node: ReachedNode, cell: number, bits: number): void {
    const { writes, mayWrite } = this.evidence.accesses.of(node);
    const changed = node.instruction.form.mode === 'bit direct' ? bitsOf(node) : 0xff;
    if (bits & changed && (writes.includes(cell) || mayWrite.includes(cell))) this.add(node);
    this.toDo.push([node, cell, writes.includes(cell) ? bits & ~changed : bits]);
  }

  /** What the program needs is needed where a handler that changes it ends. What a handler needs is needed all over. */
  private crossHandlers(node: ReachedNode, cell: number, bits: number): void {
    const { reachable, interpreter } = this.evidence;
    const isInHandler = node.context === 'handler';
    const key = `${isInHandler} ${cell} ${bits}`;
    if (isFlag(cell) || this.shared.has(key) || (isInHandler && !this.isSlot(node))) return;
    this.shared.add(key);
    const changers = [...interpreter.handlers.values()].filter(({ number }) =>
      interpreter.semantics.interrupts.effects.of(number)?.changes.has(cell),
    );
    const others = isInHandler
      ? reachable.program.filter(({ context, facts }) => context !== 'handler' && facts.mayFire !== 0)
      : [...reachable.bodyOf(changers.map(({ slot }) => slot))].filter(returns);
    for (const other of others) this.toDo.push([other, cell, bits]);
  }
}
