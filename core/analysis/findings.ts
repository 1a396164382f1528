import type { Steps } from './budget';
import type { Code } from './graph/code';
import type { FlowNode, VisitedNode } from './graph/graph';
import { Interpreter, type InterpretOptions } from './interpreter/interpret';
import { Accesses } from './results/accesses';
import { type Doubt, gapsIn } from './results/doubts';
import { CellLiveness } from './results/liveness';
import { type LoopFigures, loopFiguresOf } from './results/loop-figures';
import { Runs } from './results/runs';
import { type Signature, Signatures } from './results/signatures';
import { deepestStack, type StackUsage } from './results/stack';
import { type WatchdogProof, WatchdogProver } from './results/watchdog';
import type { Routine } from './routines';
import { added, type Cycles, either, exactly } from './timing';
import { type ByteSet, type ByteSets, NONE } from './values/byte-sets';
import { C, CPU_REGISTERS, type Layout, Z } from './values/layout';

export interface StudyOptions extends InterpretOptions {
  /** The watchdog runs from reset. */
  readonly hasHardwareWatchdog: boolean;
}

export interface RoutineFigures {
  /** The stack levels that it takes: that of its own return address, and those of its calls. Infinity without a bound. */
  readonly depth: number;
  /** False if it may leave the code that can be followed, and then go deeper. */
  readonly isComplete: boolean;
  /** Up to and with the return, callees included and interrupts not. Undefined when it never returns. */
  readonly cycles: Cycles | undefined;
}

const JUMP_CYCLES = 4;

/** All that is known of a program without running it. It needs only an image, so it serves a dump too. */
export class Findings {
  readonly sets: ByteSets;
  readonly layout: Layout;
  readonly runs: Runs;
  readonly accesses: Accesses;
  /** Empty if every path was followed. Otherwise no figure of the whole program is a bound. */
  readonly gaps: readonly Doubt[];
  readonly stack: StackUsage;
  readonly watchdog: WatchdogProof;
  private readonly signatures: Signatures;
  private lazyLoops: readonly LoopFigures[] | undefined;
  private lazyLooping: ReadonlySet<FlowNode> | undefined;
  private lazyLiveness: CellLiveness | undefined;

  constructor(
    readonly interpreter: Interpreter,
    hasHardwareWatchdog: boolean,
  ) {
    const { sets, layout, graph } = interpreter.parts;
    this.sets = sets;
    this.layout = layout;
    this.runs = new Runs(graph);
    this.accesses = new Accesses(graph, sets, layout, interpreter.parts.interrupts.effects);
    this.gaps = gapsIn(interpreter, this.runs);
    this.stack = deepestStack(interpreter, false);
    this.watchdog = new WatchdogProver(interpreter, this.runs, this.accesses, this.gaps).prove(hasHardwareWatchdog);
    this.signatures = new Signatures(interpreter, this.runs, this.accesses);
  }

  /** False if the work was cut short, so that nothing here holds for every run. */
  get isComplete(): boolean {
    return this.interpreter.isComplete;
  }

  get loops(): readonly LoopFigures[] {
    return (this.lazyLoops ??= this.isComplete ? loopFiguresOf(this.interpreter.walker) : []);
  }

  /** What is certainly still needed, of the CPU's registers and flags, the selectors, and the handlers' working bytes. */
  get liveness(): CellLiveness {
    if (this.lazyLiveness) return this.lazyLiveness;
    const { drwr, drbr, prpr } = this.layout.device;
    const { effects } = this.interpreter.parts.interrupts;
    const saves = [...this.interpreter.handlers.keys()].flatMap((number) =>
      [...(effects.of(number)?.changes ?? [])]
        .filter(([, { from }]) => CPU_REGISTERS.includes(from ?? -1))
        .map(([index]) => index),
    );
    const isShared = ({ context, address, instruction }: VisitedNode): boolean =>
      context === 'handler' && instruction.form.access === 'write' && this.nodesAt(address).length > 1;
    const shared = this.runs.program
      .filter(isShared)
      .flatMap(({ visits }) => visits.cells.filter((index) => this.layout.isRam(index)));
    const cells = new Set([...CPU_REGISTERS, Z, C, drwr, drbr ?? drwr, prpr ?? drwr, ...saves, ...shared]);
    return (this.lazyLiveness = new CellLiveness(this.runs, this.accesses, [...cells], 'certain'));
  }

  /** The instruction in each context that runs it. Code that nothing runs has the one in which it was looked at alone. */
  nodesAt(address: number): VisitedNode[] {
    return liveOrDormant(this.isComplete ? this.interpreter.graph.visitedAt(address) : []);
  }

  /** All the values that an instruction meets or gives. NONE if it has no such part, or never runs. */
  valuesAt(address: number, part: 'a' | 'address' | 'operand' | 'result'): ByteSet {
    const { sets } = this;
    return this.nodesAt(address).reduce((all, { visits }) => sets.union(all, visits[part]?.total(sets) ?? NONE), NONE);
  }

  /** The time of what the call at this address runs, without the CALL itself. */
  callTime(address: number): Cycles | undefined {
    return this.nodesAt(address).reduce<Cycles | undefined>(
      (time, { visits }) => either(time, visits.callTime),
      undefined,
    );
  }

  /** Whether the call at this address runs a loop. */
  callsLoop(address: number): boolean {
    const { runs } = this;
    this.lazyLooping ??= runs.leadingTo(
      this.loops.flatMap(({ copies, turnTime }) => (turnTime ? copies.map(({ head }) => head) : [])),
    );
    return this.nodesAt(address).some((call) => runs.callees(call).some((callee) => this.lazyLooping?.has(callee)));
  }

  /** Undefined if the work was cut short. */
  figuresOf(routine: Routine): RoutineFigures | undefined {
    const doors = this.entriesAt(routine.door);
    if (doors.length === 0) return undefined;
    // A handler may be called as well.
    const called =
      routine.door === routine.address
        ? []
        : this.entriesAt(routine.address).filter(({ context }) => context !== 'dormant');
    const timeOf = ({ address, visits: { routineTime } }: VisitedNode): Cycles | undefined =>
      routineTime && address !== routine.address ? added(routineTime, exactly(-JUMP_CYCLES)) : routineTime;
    const entries = [...doors, ...called];
    return {
      depth: Math.max(...entries.map(({ visits }) => visits.depth ?? 0)) + (routine.kind === 'reset' ? 0 : 1),
      isComplete: entries.every(({ visits }) => !visits.mayBeLost),
      cycles: entries.map(timeOf).reduce(either, undefined),
    };
  }

  signatureOf({ door, kind }: Routine): Signature | undefined {
    const entries = this.entriesAt(door);
    return entries.length > 0 ? this.signatures.of(entries, kind === 'handler') : undefined;
  }

  private entriesAt(address: number): VisitedNode[] {
    const nodes = this.isComplete ? this.interpreter.graph.visitedAt(address) : [];
    return liveOrDormant(nodes.filter(({ visits }) => visits.depth !== undefined));
  }
}

function liveOrDormant(nodes: VisitedNode[]): VisitedNode[] {
  const live = nodes.filter(({ context }) => context !== 'dormant');
  return live.length > 0 ? live : nodes;
}

export function* study(code: Code, routines: readonly Routine[], options: StudyOptions): Steps<Findings> {
  const interpreter = new Interpreter(code, options);
  yield* interpreter.run(routines.map(({ door }) => door));
  yield;
  return new Findings(interpreter, options.hasHardwareWatchdog || code.program.device.watchdogAlwaysOn === true);
}
