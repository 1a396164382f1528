import type { HardwareEvent, InterruptSource } from '../../devices/device';
import { Precision, type Steps } from '../budget';
import { NO_CHANGE } from '../domain/bit-changes';
import { KEEP_BITS_OF, SET_BITS_OF } from '../domain/byte-sets';
import { type Cell, cellOf, joinCells, meantValues, valuesOf, withValues } from '../domain/cell';
import { CPU_REGISTERS } from '../domain/layout';
import type { State } from '../domain/state';
import type { FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { type CellEffect, placed } from './effects';
import { probe } from './handlers';
import type { Pass, EntryRunner } from './outcome';
import type { Semantics } from './semantics';

export interface WaitingLoop {
  readonly semantics: Semantics;
  readonly loop: Loop;
  /** Takes the state over. */
  runTurn(start: FlowNode, state: State): Steps<Pass>;
  readonly run: EntryRunner;
}

const LONGEST_INSTRUCTION = 5;

/**
 * The cycles after which a loop is certain to be in its last turn, because something that it waits for has come.
 * `invariant` holds at its head in every turn, and `turn` starts from that.
 */
export function* longestWaitOf(waiting: WaitingLoop, invariant: State, turn: Pass): Steps<number> {
  // What the loop waits for stands still during a STOP, while the loop's time goes on.
  if (turn.resources.stopsClock) return Infinity;
  const { layout, enables, waits } = waiting.semantics;
  const wait = new LoopWait(waiting, invariant, turn.resources.depths.mayFire, turn.again?.timing.total.most ?? 0);
  let shortest = waits.forTransmitter.get(waiting.loop) ?? Infinity;
  for (const event of layout.device.events) shortest = Math.min(shortest, yield* wait.forFlag(event));
  for (const source of enables.sources) shortest = Math.min(shortest, yield* wait.forHandler(source));
  return shortest;
}

class LoopWait {
  private readonly semantics: Semantics;

  constructor(
    private readonly waiting: WaitingLoop,
    private readonly invariant: State,
    /** The interrupts that may come at some moment of a turn. */
    private readonly mayFire: number,
    private readonly longestTurn: number,
  ) {
    this.semantics = waiting.semantics;
  }

  /** The loop polls the event's flag, and nothing puts the event off. */
  *forFlag(event: HardwareEvent): Steps<number> {
    const { sets, footprint, waits, layout } = this.semantics;
    const { register, mask } = event.flag;
    const settings = event.job ? [layout.dueOf(event)] : event.registers;
    if (!footprint.isTouched(register) || !this.leavesAlone(settings, this.mayFire)) return Infinity;
    const cycles = waits.longest(this.invariant, event);
    const arrived = this.invariant.copy();
    const cell = arrived.cells[register];
    const [operation, bits] = event.clearsFlag ? [KEEP_BITS_OF, 0xff & ~mask] : [SET_BITS_OF, mask];
    arrived.cells[register] = withValues(cell, sets.apply(operation, meantValues(cell), bits));
    return cycles < Infinity && (yield* this.mustEnd(arrived)) ? waits.relyOn(event, cycles) : Infinity;
  }

  /** The loop polls what the handler of a steady source sets, or counts down. */
  *forHandler(source: InterruptSource): Steps<number> {
    const { footprint, waits, layout, interrupts, enables, summaries } = this.semantics;
    const { invariant, waiting } = this;
    const { event, interrupt } = source;
    const others = this.mayFire & ~(1 << interrupt);
    if (!event || event.job || waiting.loop.head.context === 'handler' || others === this.mayFire) return Infinity;
    footprint.current.needsEffects = true;
    const polled = [...(interrupts.effects.of(interrupt)?.changes.keys() ?? [])].filter(
      (index) => layout.isRam(index) && footprint.isTouched(index) && !footprint.isWrittenByCode(index),
    );
    if (polled.length === 0 || !enables.isSurelyOn(invariant, source) || !this.leavesAlone(event.registers, others))
      return Infinity;
    // While a turn keeps interrupts off, requests merge into one, which is served by the next turn's start.
    const latency = this.leavesAlone([layout.device.ior], this.mayFire) ? LONGEST_INSTRUCTION : this.longestTurn;
    const period = waits.longest(invariant, event) + latency;
    const byOtherSources = period < Infinity ? yield* this.changesByOtherSources(source, event) : undefined;
    // `state` holds once the handler has served the source at least `runs` times.
    for (
      let [state, runs] = [invariant, 1];
      byOtherSources && summaries.precisionOf(waiting.loop) < Precision.Merged;
      runs++
    ) {
      const next = yield* this.afterOneMoreRun(source, state, polled, byOtherSources);
      if (!next || polled.every((index) => next.cells[index] === state.cells[index])) break;
      if (yield* this.mustEnd(next.copy())) return waits.relyOn(event, runs * period);
      state = next;
    }
    return Infinity;
  }

  /** What the handler does when it runs for another source. Undefined if it may put this one off then. */
  private *changesByOtherSources(
    source: InterruptSource,
    event: HardwareEvent,
  ): Steps<ReadonlyMap<number, CellEffect> | undefined> {
    const { enables, footprint, layout, graph } = this.semantics;
    const mayBeOn = (other: InterruptSource): boolean =>
      enables.mayBeOn(this.invariant, other) || footprint.isWrittenByCode(layout.enableOf(other).register);
    const isShared = enables.sources.some(
      (other) => other !== source && other.interrupt === source.interrupt && mayBeOn(other),
    );
    if (!isShared && !enables.hasUnknownSource(source.interrupt)) return new Map();
    const { effect } = yield* this.runHandler(this.invariant, source, false);
    // With one test of the flag, a run either serves the source or does not.
    const tests = graph.nodes.filter(
      ({ context, facts, instruction: { form, bit } }) =>
        context === 'handler' &&
        form.access === 'read' &&
        facts?.cells.includes(event.flag.register) &&
        (bit === undefined || 1 << bit === event.flag.mask),
    );
    return tests.length <= 1 && !event.registers.some((register) => effect.changes.has(register))
      ? effect.changes
      : undefined;
  }

  private *afterOneMoreRun(
    source: InterruptSource,
    state: State,
    polled: readonly number[],
    byOtherSources: ReadonlyMap<number, CellEffect>,
  ): Steps<State | undefined> {
    const { sets, interrupts } = this.semantics;
    const { after } = yield* this.runHandler(state, source, true);
    if (!after) return undefined;
    const next = state.copy();
    for (const index of polled) {
      const byOthers = interrupts.effects.changesOf[index].filter(
        ({ mask }) => mask & this.mayFire & ~(1 << source.interrupt),
      );
      const own = byOtherSources.get(index);
      const changes = own ? [...byOthers, placed(own, index, source.interrupt)] : byOthers;
      if (changes.some(({ from }) => from !== undefined)) continue;
      next.cells[index] = cellOf(valuesOf(after.cells[index]));
      for (let before: Cell | undefined; before !== next.cells[index];) {
        before = next.cells[index];
        for (const change of changes)
          next.cells[index] = joinCells(sets, index, next.cells[index], interrupts.valueAfter(next, change));
      }
      next.cells[index] = cellOf(sets.intersect(valuesOf(next.cells[index]), valuesOf(state.cells[index])));
    }
    return polled.every((index) => sets.size(valuesOf(next.cells[index])) > 0) ? next : undefined;
  }

  /** The handler comes at any moment of a turn, so what the loop varies may hold all that the handler ever finds. */
  private *runHandler(state: State, source: InterruptSource, isRaised: boolean): ReturnType<typeof probe> {
    const { footprint, interrupts } = this.semantics;
    const varies = (index: number): boolean =>
      footprint.isWrittenByCode(index) || (CPU_REGISTERS.includes(index) && !footprint.isTouched(index));
    const cells = state.cells.map((cell, index) =>
      varies(index) ? interrupts.interrupted.cellOf(source.interrupt, index) : cell,
    );
    const [raised, frozen] = isRaised ? [[source], []] : [[], [source]];
    const result = yield* probe(this.semantics, this.waiting.run, source.interrupt, cells, raised, frozen);
    for (const index of result.touched) if (!varies(index)) footprint.noteChangeByHandler(index, NO_CHANGE);
    return result;
  }

  private leavesAlone(cells: readonly number[], interrupts: number): boolean {
    const { footprint, store } = this.semantics;
    return cells.every((index) => !footprint.isWrittenByCode(index) && !store.isChangedByHandler(index, interrupts));
  }

  private *mustEnd(state: State): Steps<boolean> {
    return !(yield* this.waiting.runTurn(this.waiting.loop.head, state)).again;
  }
}
