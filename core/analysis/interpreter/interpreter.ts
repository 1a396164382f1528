import { Budget, type Effort, Precision, type Steps } from '../budget';
import { ModeValue } from '../domain/layout';
import type { State } from '../domain/state';
import type { LoopClaim } from '../graph/claims';
import type { Code } from '../graph/code';
import { FlowGraph, type FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { type Vector, vectorsOf } from '../graph/vectors';
import type { Effect } from './effects';
import { HandlerAnalysis } from './handlers';
import type { Summary } from './outcome';
import { RegionIterator } from './region-iterator';
import { Semantics } from './semantics';
import { anyMode, resetState, unknownState } from './start-states';

export interface InterpretOptions {
  readonly hertz: number;
  readonly effort: Effort;
  readonly claims: readonly LoopClaim[];
  /** The physical addresses of the firmware tests, and of all that is called. */
  readonly tests: readonly number[];
  readonly callees: ReadonlySet<number>;
  /** The watchdog runs from reset. */
  readonly hasHardwareWatchdog: boolean;
}

const NOTHING_CHANGED: Effect = { returns: true, changes: new Map() };

/**
 * An abstract interpreter (Cousot and Cousot, POPL 1977). It runs the program and its handlers in rounds, up to a
 * fixpoint that holds all that a chip could do. Handlers act as interferences, as in Miné's analysis of threads (ESOP 2011).
 */
export class Interpreter {
  readonly graph: FlowGraph;
  readonly vectors: readonly Vector[];
  readonly semantics: Semantics;
  readonly iterator: RegionIterator;
  readonly reset: FlowNode | undefined;
  /** By interrupt number, for those that can come. */
  readonly handlers = new Map<number, HandlerAnalysis>();
  /** The interrupts that may come, and whose vectors lead where the program cannot be followed. */
  readonly unfollowed = new Set<number>();
  main: Summary | undefined;
  /** Of the last round, by entry. Those of earlier rounds knew too little of the handlers for their times to count. */
  readonly roots = new Map<FlowNode, Summary>();
  /** The routines whose entries had to be merged. */
  overworked: readonly FlowNode[] = [];

  constructor(
    code: Code,
    readonly options: InterpretOptions,
  ) {
    const { hertz, claims, callees, effort } = options;
    const graph = (this.graph = new FlowGraph(code));
    this.vectors = vectorsOf(graph, 'handler');
    this.semantics = new Semantics(graph, this.vectors, new Budget(effort), hertz);
    this.iterator = new RegionIterator(this.semantics, callees, claims);
    this.reset = graph.nodeAt(code.program.entry, 'main');
  }

  *run(): Steps<void> {
    do yield* this.runProgram();
    while (yield* this.runHandlers());
    for (const handler of this.handlers.values()) yield* handler.findFates();
    this.overworked = this.semantics.summaries.overworked();
  }

  /** Whether one more round would leave the precision as it is. */
  get canRunAgain(): boolean {
    const { spent, effort } = this.semantics.budget;
    return this.overworked.length === 0 && spent < effort.total / 2;
  }

  /** Times the program anew, with bounds for these waits. */
  *runWith(waits: ReadonlyMap<Loop, number>): Steps<void> {
    this.semantics.waits.forTransmitter = waits;
    this.semantics.summaries.forget(new Set(waits.keys()));
    yield* this.run();
  }

  /** Looks at a routine by itself, so that one which never runs gets figures too. */
  *runDormant(address: number): Steps<Summary[]> {
    const entry = this.graph.nodeAt(address, 'dormant');
    return entry ? [yield* this.runRoot(entry, unknownState(this.semantics.layout, ModeValue.Alone))] : [];
  }

  private *runRoot(entry: FlowNode, state: State): Steps<Summary> {
    const { summary } = yield* this.iterator.run(entry, state);
    this.roots.set(entry, summary);
    return summary;
  }

  private *runProgram(): Steps<void> {
    const { reset, graph, options } = this;
    const { layout, sets } = this.semantics;
    const start = (mode: ModeValue, { address }: FlowNode): State =>
      resetState(layout, mode, address, options.hasHardwareWatchdog);
    if (reset) this.main = yield* this.runRoot(reset, start(ModeValue.Reset, reset));
    for (const test of options.tests.flatMap((address) => graph.nodeAt(address, 'test') ?? []))
      yield* this.runRoot(test, start(ModeValue.Normal, test));
    for (const routine of this.iterator.cutShort)
      yield* this.runRoot(
        routine,
        unknownState(layout, routine.context === 'dormant' ? ModeValue.Alone : anyMode(sets)),
      );
  }

  /** Returns whether an effect has changed, so that the program must be looked at again. */
  private *runHandlers(): Steps<boolean> {
    const { interrupts, budget } = this.semantics;
    const cutBefore = this.iterator.cutShort.size;
    let changed = false;
    for (let toRun = this.vectors; toRun.length > 0; toRun = this.vectors.filter((vector) => this.isBehind(vector))) {
      for (const vector of toRun) {
        const interrupted = interrupts.interrupted.cellsOf(vector.number);
        if (!interrupted) continue;
        const handler = this.handlerOf(vector);
        const effect = handler ? yield* handler.effectOn(interrupted) : NOTHING_CHANGED;
        if (handler?.summary) this.roots.set(handler.slot, handler.summary);
        changed = interrupts.effects.update(vector.number, effect) || changed;
        // To learn that from the program would take a whole round.
        if (budget.precision > Precision.Exact) interrupts.shareWithOthers(vector.number);
      }
    }
    return changed || this.iterator.cutShort.size > cutBefore;
  }

  /** One handler can let another in. */
  private isBehind({ number }: Vector): boolean {
    const { interrupts } = this.semantics;
    const interrupted = interrupts.interrupted.cellsOf(number);
    return (
      interrupted !== undefined &&
      (!interrupts.effects.of(number) || this.handlers.get(number)?.misses(interrupted) === true)
    );
  }

  private handlerOf({ number, slot, kind }: Vector): HandlerAnalysis | undefined {
    const isPlainlyOn = [...this.semantics.enables.met].some(({ interrupt }) => interrupt === number);
    // To follow a restart on a mere suspicion would mix all of the program's set-up into every value.
    if (!slot || (kind === 'restart' && !isPlainlyOn)) return void this.unfollowed.add(number);
    this.unfollowed.delete(number);
    const handler = this.handlers.get(number) ?? new HandlerAnalysis(this.semantics, this.iterator.run, number, slot);
    this.handlers.set(number, handler);
    return handler;
  }
}
