import { pointerOf } from '../../isa/form';
import {
  A,
  C,
  type CellLiveness,
  CPU_REGISTERS,
  type Findings,
  type HandlerFacts,
  type ReachedNode,
  Z,
} from '../query';
import { enablingWrites } from './enabling';
import { isLockedOut } from './guards';

/** A cell that a handler changes while the interrupted code needs it. */
export interface Clobber {
  readonly interrupt: number;
  readonly cell: number;
  /** The register that the handler saves there. */
  readonly saves: number | undefined;
  /** The copy that the handler restores it from, too early or too late. */
  readonly copy: number | undefined;
  readonly write: ReachedNode;
  readonly user: ReachedNode;
}

class HandlerCheck {
  private readonly body: readonly ReachedNode[];
  /** The instructions before which the program lets this interrupt in. */
  private readonly exposed: ReadonlySet<ReachedNode>;

  constructor(
    private readonly findings: Findings,
    private readonly handler: HandlerFacts,
  ) {
    const { reachable } = findings;
    const own = reachable.from([handler.slot]);
    this.body = [...own];
    // A handler that interrupts itself is the business of the stack's warning.
    this.exposed = new Set(
      reachable.program.filter((node) => node.facts.plainlyOn & (1 << handler.number) && !own.has(node)),
    );
  }

  clobbers(): Clobber[] {
    const { findings } = this;
    const { number: interrupt, changes, slot } = this.handler;
    if (this.isAwaited()) return [];
    return [...changes].flatMap(([cell, { from }]) => {
      const writes = from === cell ? [] : this.body.filter((node) => findings.accesses.of(node).writes.includes(cell));
      const saves =
        from !== undefined && CPU_REGISTERS.includes(from) && !CPU_REGISTERS.includes(cell) ? from : undefined;
      const isShared = writes.some(({ address }) => findings.nodesAt(address).length > 1);
      const isOwnByte =
        findings.layout.isRam(cell) && !CPU_REGISTERS.includes(cell) && (saves !== undefined || isShared);
      const liveness = isOwnByte ? findings.livenessOf([cell]) : findings.liveness;
      const mask = cell === Z || cell === C || writes.length === 0 ? 0 : liveness.maskOf(cell);
      const victims = mask === 0 ? [] : this.victimsOf(liveness, cell, writes, saves);
      if (victims.length === 0 || isLockedOut(findings, slot, writes, new Set(victims))) return [];
      const copy = findings.layout.isRam(cell) ? undefined : from;
      return [{ interrupt, cell, saves, copy, write: writes[0], user: liveness.userOf(victims[0], mask) }];
    });
  }

  private victimsOf(
    liveness: CellLiveness,
    cell: number,
    writes: readonly ReachedNode[],
    saves: number | undefined,
  ): ReachedNode[] {
    const { layout, reachable } = this.findings;
    const mask = liveness.maskOf(cell);
    const needs = (node: ReachedNode): boolean => this.exposed.has(node) && (liveness.before(node) & mask) !== 0;
    if (!layout.isRam(cell)) {
      // A selector may be set to what it holds anyway.
      const disturbing = reachable.program.filter(
        ({ facts }) => (facts.disturbed?.get(cell) ?? 0) & (1 << this.handler.number),
      );
      return disturbing.flatMap((node) => reachable.next(node)).filter(needs);
    }
    const victims = [...this.exposed].filter(needs);
    // To count or set a byte is a way of talking to the main program. One that is loaded and then used is scratch.
    const isScratch = (stores: readonly ReachedNode[]): boolean =>
      stores.some((write) => write.instruction.form.access === 'write' && liveness.afterWithCallers(write) & mask);
    if (cell === A) return this.leavesResult(mask, writes) && this.handsOver(mask) ? [] : victims;
    if (saves !== undefined) return writes.some((write) => liveness.afterWithCallers(write) & mask) ? victims : [];
    if (CPU_REGISTERS.includes(cell))
      return (isScratch(writes) && this.isUsedByProgram(cell, mask)) || this.isSteppedByProgram(cell) ? victims : [];
    // A routine that both sides call keeps a working value there.
    const shared = writes.filter(({ address }) =>
      this.findings.nodesAt(address).some((other) => this.exposed.has(other) && liveness.after(other) & mask),
    );
    return isScratch(shared) && !(liveness.before(this.body[0]) & mask) ? victims : [];
  }

  /** The ADC's handler, or one that loads A and does nothing with it. */
  private leavesResult(mask: number, writes: readonly ReachedNode[]): boolean {
    const { liveness, layout } = this.findings;
    const readsAdc = this.body.some(
      ({ instruction }) => instruction.data === layout.device.adc?.adr && instruction.data !== undefined,
    );
    return readsAdc || writes.some((write) => !(liveness.afterWithCallers(write) & mask));
  }

  /** The interrupted code walks over memory with it. */
  private isSteppedByProgram(cell: number): boolean {
    const own = [...this.exposed]
      .filter(({ instruction }) => instruction.data === cell)
      .map(({ instruction }) => instruction);
    return (
      own.some(({ immediate = 0 }) => immediate > 0) &&
      own.some(({ form, bit }) => form.access === 'modify' && bit === undefined) &&
      [...this.exposed].some(({ instruction }) => pointerOf(instruction.form) === cell)
    );
  }

  /** The interrupted code keeps something of its own there, and does not only read and reset it. */
  private isUsedByProgram(cell: number, mask: number): boolean {
    const { accesses, liveness } = this.findings;
    return [...this.exposed].some((node) => {
      const { form } = node.instruction;
      if (pointerOf(form) === cell) return true;
      const isReset = form.mnemonic === 'ldi' && node.instruction.immediate === 0;
      return !isReset && accesses.of(node).writes.includes(cell) && liveness.afterWithCallers(node) & mask;
    });
  }

  /** The program waits for what the handler leaves in A: in WAIT, or in a loop that only looks at it. */
  private handsOver(mask: number): boolean {
    const { reachable, liveness, accesses, loops } = this.findings;
    const takesResult = (node: ReachedNode): boolean =>
      (liveness.before(node) & mask) !== 0 && liveness.userOf(node, mask).instruction.form.access !== 'modify';
    const onlyLooks = (node: ReachedNode): boolean =>
      this.exposed.has(node) && node.instruction.form.access !== 'modify' && !accesses.of(node).writes.includes(A);
    const testsA = (node: ReachedNode): boolean =>
      node.instruction.form.access !== 'write' && accesses.of(node).reads.includes(A);
    const watchesA = (nodes: readonly ReachedNode[]): boolean => nodes.some(testsA) && nodes.every(onlyLooks);
    return (
      [...this.exposed].some(
        (node) => node.instruction.form.flow === 'sleep' && reachable.next(node).some(takesResult),
      ) ||
      loops.some(
        ({ copies: [loop] }) =>
          loop.exits.size > 0 && loop.positions.size <= 4 && watchesA(reachable.withCallees(loop.positions.keys())),
      )
    );
  }

  /** It switches itself off, and the program that switched it on waits for it. So it comes only during that wait. */
  private isAwaited(): boolean {
    const { findings } = this;
    const { accesses, loops, reachable, layout } = findings;
    const { changes, number } = this.handler;
    const sources = findings.sources.filter(({ interrupt }) => interrupt === number);
    const comesOnce =
      sources.length > 0 &&
      sources.every((source) => {
        const { register, mask } = layout.enableOf(source);
        const change = changes.get(source.port?.or ?? register);
        const isOff =
          change?.isAlways &&
          change.from === undefined &&
          (source.port !== undefined || !change.values.some((value) => value & mask));
        return isOff && enablingWrites(findings, source).every(({ context }) => context !== 'handler');
      });
    const polls = (node: ReachedNode): boolean =>
      this.exposed.has(node) && accesses.of(node).reads.some((cell) => cell <= 0xff && cell !== A && changes.has(cell));
    return (
      comesOnce &&
      ([...this.exposed].some(({ instruction }) => instruction.form.flow === 'sleep') ||
        loops.some(
          ({ copies: [loop] }) => loop.exits.size > 0 && reachable.withCallees(loop.positions.keys()).some(polls),
        ))
    );
  }
}

export function clobbersOf(findings: Findings): Clobber[] {
  return [...findings.handlers.values()]
    .filter(({ number }) => findings.vectors[number].kind === 'handler')
    .flatMap((handler) => new HandlerCheck(findings, handler).clobbers());
}
