import type { Findings } from '../findings';
import type { VisitedNode } from '../graph/graph';
import { pointerOf } from '../interpreter/instructions';
import { meantValues } from '../values/cell';
import { A, CPU_REGISTERS } from '../values/layout';
import { enablingWrites } from './enabling';

/** A cell that a handler changes while the interrupted code needs it. */
export interface Clobber {
  readonly interrupt: number;
  readonly cell: number;
  /** The register that the handler saves there. */
  readonly saves: number | undefined;
  /** The copy that the handler restores it from, too early or too late. */
  readonly copy: number | undefined;
  readonly write: VisitedNode;
  readonly user: VisitedNode;
}

class HandlerCheck {
  private readonly body: readonly VisitedNode[];
  /** The instructions before which the program lets this interrupt in. */
  private readonly exposed: ReadonlySet<VisitedNode>;

  constructor(
    private readonly findings: Findings,
    private readonly interrupt: number,
  ) {
    const { runs, interpreter } = findings;
    this.body = [...runs.from([interpreter.vectors[interrupt].slot])];
    // A handler that interrupts itself is the business of the stack's warning.
    const own = new Set(this.body);
    this.exposed = new Set(runs.program.filter((node) => node.visits.meant & (1 << interrupt) && !own.has(node)));
  }

  clobbers(): Clobber[] {
    const { interpreter, accesses, liveness } = this.findings;
    const { interrupt } = this;
    const changes = interpreter.parts.interrupts.effects.of(interrupt)?.changes ?? [];
    if (this.isAwaited()) return [];
    return [...changes].flatMap(([cell, { from }]) => {
      const mask = from === cell ? 0 : liveness.maskOf(cell);
      const writes = this.body.filter((node) => accesses.of(node).writes.includes(cell));
      const saves =
        from !== undefined && CPU_REGISTERS.includes(from) && !CPU_REGISTERS.includes(cell) ? from : undefined;
      const copy = this.findings.layout.isRam(cell) ? undefined : from;
      const victim =
        mask !== 0 && cell <= 0xff && writes.length > 0 ? this.victimOf(cell, mask, writes, saves) : undefined;
      return victim ? [{ interrupt, cell, saves, copy, write: writes[0], user: liveness.userOf(victim, mask) }] : [];
    });
  }

  private victimOf(
    cell: number,
    mask: number,
    writes: readonly VisitedNode[],
    saves: number | undefined,
  ): VisitedNode | undefined {
    const { liveness, layout, runs } = this.findings;
    const needs = (node: VisitedNode): boolean => (liveness.before(node) & mask) !== 0;
    if (!layout.isRam(cell)) {
      // A selector may be set to what it holds anyway.
      const disturbing = runs.program.filter(
        ({ visits }) => (visits.disturbed?.get(cell) ?? 0) & (1 << this.interrupt),
      );
      return disturbing.flatMap((node) => runs.next(node)).find((node) => this.exposed.has(node) && needs(node));
    }
    const victim = [...this.exposed].find(needs);
    if (cell === A) return victim && !(this.leavesResult(mask, writes) && this.handsOver(mask)) ? victim : undefined;
    if (saves !== undefined)
      return writes.some((write) => liveness.afterWithCallers(write) & mask) ? victim : undefined;
    if (CPU_REGISTERS.includes(cell))
      return (this.isScratch(mask, writes) && this.isUsedByProgram(cell, mask)) || this.isSteppedByProgram(cell)
        ? victim
        : undefined;
    // A routine that both sides call keeps a working value there.
    const shared = writes.filter(({ address }) =>
      this.findings.nodesAt(address).some((other) => this.exposed.has(other) && liveness.after(other) & mask),
    );
    return this.isScratch(mask, shared) && !(liveness.before(this.body[0]) & mask) ? victim : undefined;
  }

  /** The ADC's handler, or one that loads A and does nothing with it. */
  private leavesResult(mask: number, writes: readonly VisitedNode[]): boolean {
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

  /** The handler loads the register and then uses it. To count or set one is a way of talking to the main program. */
  private isScratch(mask: number, writes: readonly VisitedNode[]): boolean {
    const { liveness } = this.findings;
    return writes.some((write) => write.instruction.form.access === 'write' && liveness.afterWithCallers(write) & mask);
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
    const { runs, liveness, accesses, loops } = this.findings;
    const takesResult = (node: VisitedNode): boolean =>
      (liveness.before(node) & mask) !== 0 && liveness.userOf(node, mask).instruction.form.access !== 'modify';
    const onlyLooks = (node: VisitedNode): boolean =>
      this.exposed.has(node) && node.instruction.form.access !== 'modify' && !accesses.of(node).writes.includes(A);
    const testsA = (node: VisitedNode): boolean =>
      node.instruction.form.access !== 'write' && accesses.of(node).reads.includes(A);
    const watchesA = (nodes: readonly VisitedNode[]): boolean => nodes.some(testsA) && nodes.every(onlyLooks);
    return (
      [...this.exposed].some((node) => node.instruction.form.flow === 'sleep' && runs.next(node).some(takesResult)) ||
      loops.some(
        ({ copies: [loop] }) =>
          loop.exits.size > 0 && loop.positions.size <= 4 && watchesA(runs.withCallees(loop.positions.keys())),
      )
    );
  }

  /** It switches itself off, and the program that switched it on waits for it. So it comes only during that wait. */
  private isAwaited(): boolean {
    const { findings } = this;
    const { interpreter, sets, accesses, loops, runs } = findings;
    const changes = interpreter.parts.interrupts.effects.of(this.interrupt)?.changes;
    const sources = [...interpreter.parts.switches.met].filter(({ interrupt }) => interrupt === this.interrupt);
    const comesOnce =
      sources.length > 0 &&
      sources.every((source) => {
        const change = changes?.get(source.port?.or ?? source.enable.cell);
        const isOff =
          change?.isAlways &&
          change.from === undefined &&
          (source.port !== undefined || !(sets.possibleBits(meantValues(change.cell)) & source.enable.mask));
        return isOff && enablingWrites(findings, source).every(({ context }) => context !== 'handler');
      });
    const polls = (node: VisitedNode): boolean =>
      this.exposed.has(node) &&
      accesses.of(node).reads.some((cell) => cell <= 0xff && cell !== A && changes?.has(cell));
    return (
      comesOnce &&
      ([...this.exposed].some(({ instruction }) => instruction.form.flow === 'sleep') ||
        loops.some(({ copies: [loop] }) => loop.exits.size > 0 && runs.withCallees(loop.positions.keys()).some(polls)))
    );
  }
}

export function clobbersOf(findings: Findings): Clobber[] {
  const { handlers, vectors } = findings.interpreter;
  return [...handlers.keys()]
    .filter((number) => vectors[number].kind === 'handler')
    .flatMap((number) => new HandlerCheck(findings, number).clobbers());
}
