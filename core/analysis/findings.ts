import type { InterruptSource } from '../devices/device';
import type { Steps } from './budget';
import { type Cell, meantValues, provenanceOf, UNSURE, WRITTEN } from './domain/cell';
import { C, CPU_REGISTERS, type Layout, Z } from './domain/layout';
import type { Code } from './graph/code';
import type { FlowNode, ReachedNode } from './graph/graph';
import type { ReachableGraph } from './graph/reachable-graph';
import type { Vector } from './graph/vectors';
import type { RequestFate } from './interpreter/handlers';
import { Interpreter, type InterpretOptions } from './interpreter/interpreter';
import type { BadAccess } from './interpreter/outcome';
import type { Accesses, InstructionValue } from './results/accesses';
import { type Assumption, assumptionsOf } from './results/assumptions';
import { type Doubt, gapsIn } from './results/doubts';
import { evidenceOf, type SourceFacts } from './results/evidence';
import { Figures, type LoopFigures, overAll } from './results/figures';
import { CellLiveness } from './results/liveness';
import { type Signature, Signatures } from './results/signatures';
import { deepestStack, handlersNest, type StackUsage } from './results/stack';
import { type WatchdogProof, WatchdogProver } from './results/watchdog';
import { calleesAmong, type Routine } from './routines';
import { added, cutTime, type Cycles, exactly } from './timing';
import { transmitWaits } from './transmit/transmit-waits';

export type AnalysisInputs = Omit<InterpretOptions, 'callees'> & SourceFacts;

export interface RoutineFigures {
  /** The stack levels that it takes: that of its own return address, and those of its calls. Infinity without a bound. */
  readonly depth: number;
  /** False if it may leave the code that can be followed, and then go deeper. */
  readonly isComplete: boolean;
  /** Up to and with the return, callees included and interrupts not. Undefined when it never returns. */
  readonly cycles: Cycles | undefined;
}

/** What a pointer, DRWR or DRBR holds in some of the states at an instruction. */
export interface Held {
  /** Those that the program meant to put there, lowest first. */
  readonly values: readonly number[];
  /** The physical address of the instruction with the constant that they come from. */
  readonly anchor: number | undefined;
  readonly isWritten: boolean;
  /** False if it may hold anything else too. */
  readonly isSure: boolean;
}

/** An address of an access, with each value of DRWR or DRBR that it was used under. */
export interface PointerUse extends Held {
  readonly selectors: readonly Held[];
}

export interface HandlerFacts {
  readonly number: number;
  readonly slot: FlowNode;
  /** By cell. `from` is the cell whose value on entry it gets, and otherwise it gets one of `values`. */
  readonly changes: ReadonlyMap<number, { from: number | undefined; isAlways: boolean; values: readonly number[] }>;
  readonly fates: ReadonlyMap<InterruptSource, RequestFate>;
}

const JUMP_CYCLES = 4;

/** All that is known of a program without running it. It needs only an image, so it serves a dump too. */
export class Findings {
  readonly layout: Layout;
  readonly reachable: ReachableGraph;
  readonly accesses: Accesses;
  readonly reset: FlowNode | undefined;
  readonly vectors: readonly Vector[];
  /** By interrupt number, for those that can come. */
  readonly handlers: ReadonlyMap<number, HandlerFacts>;
  /** The sources that the program plainly has on at some time. */
  readonly sources: readonly InterruptSource[];
  readonly loops: readonly LoopFigures[];
  /** Empty if every path was followed. Otherwise no figure of the whole program is a bound. */
  readonly gaps: readonly Doubt[];
  /** With every interrupt that may be on, and with only those that plainly are. */
  readonly stack: StackUsage;
  readonly plainStack: StackUsage;
  readonly handlersNest: boolean;
  readonly watchdog: WatchdogProof;
  readonly assumptions: readonly Assumption[];
  readonly badAccesses: readonly BadAccess[];
  /** The entries of the routines that were followed only roughly, for want of work. */
  readonly overworked: readonly FlowNode[];
  private readonly signatures: Signatures;
  private lazyLooping: ReadonlySet<FlowNode> | undefined;
  private lazyLiveness: CellLiveness | undefined;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly figures: Figures,
    source: SourceFacts,
  ) {
    const { layout, interrupts, enables } = interpreter.semantics;
    const evidence = evidenceOf(interpreter, figures, source);
    const { reachable, accesses, loops } = evidence;
    const handlers = [...interpreter.handlers.values()];
    [this.layout, this.reachable, this.accesses, this.loops] = [layout, reachable, accesses, loops];
    [this.reset, this.vectors, this.overworked] = [interpreter.reset, interpreter.vectors, interpreter.overworked];
    this.handlers = new Map(
      handlers.map(({ number, slot, fates }) => {
        const changes = [...(interrupts.effects.of(number)?.changes ?? [])].map(
          ([index, { from, isAlways, cell }]) => [index, { from, isAlways, values: this.held(cell).values }] as const,
        );
        return [number, { number, slot, fates, changes: new Map(changes) }];
      }),
    );
    this.sources = enables.sources.filter((source) => enables.met.has(source));
    this.gaps = gapsIn(evidence);
    [this.stack, this.plainStack] = [deepestStack(interpreter, false), deepestStack(interpreter, true)];
    this.handlersNest = handlersNest(interpreter);
    this.watchdog = new WatchdogProver(evidence, this.gaps.at(0) ?? this.overflow()).prove();
    this.assumptions = assumptionsOf(evidence, this.watchdog);
    this.badAccesses = [interpreter.main, ...handlers.map(({ summary }) => summary)].flatMap(
      (summary) => summary?.resources.badAccesses ?? [],
    );
    this.signatures = new Signatures(interpreter, reachable, accesses);
  }

  /** What is certainly still needed, of the CPU's registers and flags and the selectors. */
  get liveness(): CellLiveness {
    const { drwr, drbr = drwr, prpr = drwr } = this.layout.device;
    return (this.lazyLiveness ??= this.livenessOf([...new Set([...CPU_REGISTERS, Z, C, drwr, drbr, prpr])]));
  }

  livenessOf(cells: readonly number[]): CellLiveness {
    return new CellLiveness(this.reachable, this.accesses, cells, 'certain');
  }

  /** The instruction in each context that runs it. Code that nothing runs has the one in which it was looked at alone. */
  nodesAt(address: number): ReachedNode[] {
    return liveOrDormant(this.interpreter.graph.reachedAt(address));
  }

  /** All the values that an instruction meets or gives, lowest first. Empty if it has no such part, or never runs. */
  valuesAt(address: number, part: InstructionValue): number[] {
    const values = new Set(this.nodesAt(address).flatMap((node) => this.accesses.valuesOf(node, part)));
    return [...values].sort((left, right) => left - right);
  }

  /** For an access through a pointer that comes from a named constant, or to the ROM window or a bank. */
  pointerUses({ facts }: ReachedNode): PointerUse[] {
    return Array.from(facts.selections ?? [], ([pointer, selectors]) => ({
      ...this.held(pointer),
      selectors: Array.from(selectors, (selector) => this.held(selector)),
    }));
  }

  /** The physical addresses that its jump, branch or call is found to go to. */
  targetsOf(node: ReachedNode): number[] {
    const { address, instruction, successors, facts } = node;
    const taken = [...this.reachable.next(node), ...this.reachable.callees(node)].filter((other) =>
      successors?.targets.includes(other),
    );
    const lost = facts.loss?.kind === 'no-code' ? facts.loss.address : address;
    const isJumpLost = lost !== address && lost !== address + instruction.form.size;
    return [...taken.map((other) => other.address), ...(isJumpLost ? [lost] : [])];
  }

  /** A bit for each interrupt whose handler changes the cell. */
  changersOf(cell: number): number {
    return this.interpreter.semantics.interrupts.effects.changers[cell];
  }

  /** The time of what the call at this address runs, without the CALL itself. */
  callTime(address: number): Cycles | undefined {
    return overAll(
      this.nodesAt(address).flatMap((node) => [
        this.figures.calls.get(node),
        node.facts.cut && cutTime(node.facts.cut, address),
      ]),
    );
  }

  /** Whether the call at this address runs a loop. */
  callsLoop(address: number): boolean {
    const { reachable } = this;
    this.lazyLooping ??= reachable.leadingTo(
      this.loops.flatMap(({ copies, turnTime }) => (turnTime ? copies.map(({ head }) => head) : [])),
    );
    return this.nodesAt(address).some((call) =>
      reachable.callees(call).some((callee) => this.lazyLooping?.has(callee)),
    );
  }

  /** Over all its calls and tail calls. Undefined where its first instruction is not code. */
  figuresOf(routine: Routine): RoutineFigures | undefined {
    // A handler may be called as well.
    const called =
      routine.entryAddress === routine.address
        ? []
        : this.entriesAt(routine.address).filter(({ context }) => context !== 'dormant');
    const entries = [...this.entriesAt(routine.entryAddress), ...called].flatMap((node) => {
      const figures = this.figures.entries.get(node);
      const slotTime = exactly(node.address === routine.address ? 0 : -JUMP_CYCLES);
      return figures ? { ...figures, time: figures.time && added(figures.time, slotTime) } : [];
    });
    if (entries.length === 0) return undefined;
    return {
      depth: Math.max(...entries.map(({ depth }) => depth)) + (routine.kind === 'reset' ? 0 : 1),
      isComplete: entries.every(({ mayBeLost }) => !mayBeLost),
      cycles: overAll(entries.map(({ time }) => time)),
    };
  }

  signatureOf({ entryAddress, kind }: Routine): Signature | undefined {
    const entries = this.entriesAt(entryAddress);
    return entries.length > 0 ? this.signatures.of(entries, kind === 'handler') : undefined;
  }

  private entriesAt(address: number): ReachedNode[] {
    return liveOrDormant(this.interpreter.graph.reachedAt(address).filter((node) => this.figures.entries.has(node)));
  }

  private held(cell: Cell): Held {
    const { sets, anchors } = this.interpreter.semantics;
    const anchor = anchors.addressOf(provenanceOf(cell));
    return {
      values: sets.members(meantValues(cell)),
      anchor,
      isWritten: (cell & WRITTEN) !== 0,
      isSure: !(cell & UNSURE),
    };
  }

  /** A lost return address leads where the analysis has not looked. */
  private overflow(): Doubt | undefined {
    if (this.stack.depth <= this.layout.device.core.stackLevels) return undefined;
    const address = this.stack.chain.findLast((level) => 'call' in level)?.call.address;
    return { text: 'the stack may overflow', address, advice: 'Nest the calls less deeply.' };
  }
}

function liveOrDormant(nodes: ReachedNode[]): ReachedNode[] {
  const live = nodes.filter(({ context }) => context !== 'dormant');
  return live.length > 0 ? live : nodes;
}

export function* runAnalysis(code: Code, routines: readonly Routine[], options: AnalysisInputs): Steps<Findings> {
  const callees = calleesAmong(routines);
  const hasHardwareWatchdog = options.hasHardwareWatchdog || code.program.device.watchdogAlwaysOn === true;
  const interpreter = new Interpreter(code, { ...options, callees, hasHardwareWatchdog });
  const figuresSoFar = (): Figures => new Figures().add(interpreter.roots.values());
  yield* interpreter.run();
  const waits = yield* transmitWaits(interpreter, () => evidenceOf(interpreter, figuresSoFar(), options));
  if (waits.size > 0) yield* interpreter.runWith(waits);
  const figures = figuresSoFar();
  for (const { entryAddress } of routines) {
    const hasFigures = interpreter.graph.reachedAt(entryAddress).some((node) => figures.entries.has(node));
    if (!hasFigures) figures.add(yield* interpreter.runDormant(entryAddress));
  }
  yield;
  return new Findings(interpreter, figures, options);
}
