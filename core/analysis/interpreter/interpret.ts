import { Budget, OutOfBudget, type Steps } from '../budget';
import type { LoopClaim } from '../graph/claims';
import type { Code } from '../graph/code';
import { FlowGraph, type FlowNode } from '../graph/graph';
import { type Vector, vectorsOf } from '../graph/vectors';
import type { InterruptSource } from '../hardware/sources';
import { Mode } from '../values/layout';
import type { Effect } from './effects';
import { Handler, type RequestFate } from './handlers';
import { Parts } from './parts';
import { anyMode, resetState, unknownState } from './start-states';
import type { Summary } from './summaries';
import { Walker } from './walker';

export interface InterpretOptions {
  readonly hertz: number;
  readonly claims: readonly LoopClaim[];
  /** The physical addresses of the firmware tests. */
  readonly tests: readonly number[];
}

const NOTHING_CHANGED: Effect = { returns: true, changes: new Map() };

/** Runs a program on sets of values, until they hold all that a chip could do. */
export class Interpreter {
  readonly graph: FlowGraph;
  readonly vectors: readonly Vector[];
  readonly parts: Parts;
  readonly walker: Walker;
  readonly reset: FlowNode | undefined;
  readonly tests: readonly FlowNode[];
  /** By interrupt number, for those that can come. */
  readonly handlers = new Map<number, Handler>();
  /** The interrupts that may come, and whose vectors lead where the program cannot be followed. */
  readonly unfollowed = new Set<number>();
  readonly fates = new Map<InterruptSource, RequestFate>();
  main: Summary | undefined;
  /** False if the budget ran out. Nothing is known for certain then. */
  isComplete = false;

  constructor(
    code: Code,
    readonly options: InterpretOptions,
  ) {
    const { hertz, claims, tests } = options;
    const graph = (this.graph = new FlowGraph(code));
    this.vectors = vectorsOf(graph, 'handler');
    this.parts = new Parts(graph, this.vectors, new Budget(), hertz);
    this.walker = new Walker(this.parts, claims);
    this.reset = graph.nodeAt(code.program.entry, 'main');
    this.tests = tests.flatMap((address) => graph.nodeAt(address, 'test') ?? []);
  }

  /** `otherEntries` are the routines that the program has, so that those which never run get figures too. */
  *run(otherEntries: readonly number[]): Steps<void> {
    try {
      do yield* this.runProgram();
      while (yield* this.runHandlers());
      yield* this.followRequests();
      this.isComplete = true;
      for (const address of otherEntries) yield* this.runDormant(address);
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
    } finally {
      this.parts.budget.end();
    }
  }

  private *runProgram(): Steps<void> {
    const { walker, reset } = this;
    const { layout } = this.parts;
    const mode = layout.device.core.hasNmi ? Mode.Reset : Mode.Interrupt;
    if (reset) this.main = (yield* walker.start(reset, resetState(layout, mode, reset.address))).summary;
    for (const test of this.tests) yield* walker.start(test, resetState(layout, Mode.Normal, test.address));
    yield* this.runCutShort();
  }

  private *runCutShort(): Steps<void> {
    const { layout, sets } = this.parts;
    for (const callee of this.walker.cutShort) yield* this.walker.start(callee, unknownState(layout, anyMode(sets)));
  }

  /** Returns whether an effect has changed, so that the program must be looked at again. */
  private *runHandlers(): Steps<boolean> {
    const { interrupts } = this.parts;
    const cutBefore = this.walker.cutShort.size;
    let changed = false;
    for (const vector of this.vectors) {
      const interrupted = interrupts.interrupted.cellsOf(vector.number);
      if (!interrupted) continue;
      const handler = this.handlerOf(vector);
      const effect = handler ? yield* handler.effectOn(interrupted) : NOTHING_CHANGED;
      changed = interrupts.effects.update(vector.number, effect) || changed;
    }
    return changed || this.walker.cutShort.size > cutBefore || this.vectors.some((vector) => this.isBehind(vector));
  }

  /** One handler can let another in. */
  private isBehind({ number }: Vector): boolean {
    const { interrupts } = this.parts;
    const interrupted = interrupts.interrupted.cellsOf(number);
    return (
      interrupted !== undefined &&
      (!interrupts.effects.of(number) || this.handlers.get(number)?.misses(interrupted) === true)
    );
  }

  private handlerOf({ number, slot, kind }: Vector): Handler | undefined {
    const isMeant = [...this.parts.switches.met].some(({ interrupt }) => interrupt === number);
    // To follow a restart on a mere suspicion would mix all of the program's set-up into every value.
    if (!slot || (kind === 'restart' && !isMeant)) return void this.unfollowed.add(number);
    this.unfollowed.delete(number);
    const handler = this.handlers.get(number) ?? new Handler(this.parts, this.walker, number, slot);
    this.handlers.set(number, handler);
    return handler;
  }

  private *followRequests(): Steps<void> {
    for (const [number, handler] of this.handlers) {
      const sources = [...this.parts.switches.possible].filter(({ interrupt }) => interrupt === number);
      const flagged = sources.filter(({ request }) => request);
      // Two requests may stand at once, and one of them must go.
      const servesAll = flagged.length < 2 || (flagged.length === 2 && (yield* handler.fateOf(flagged)) === 'cleared');
      for (const source of sources) {
        const fate = yield* handler.fateOf([source]);
        this.fates.set(source, fate === 'cleared' && !servesAll ? 'in doubt' : fate);
      }
    }
  }

  private *runDormant(address: number): Steps<void> {
    const { graph } = this;
    const entry = graph.visitedAt(address).some(({ visits }) => visits.depth !== undefined)
      ? undefined
      : graph.nodeAt(address, 'dormant');
    if (entry) yield* this.walker.start(entry, unknownState(this.parts.layout, Mode.Alone));
  }
}
