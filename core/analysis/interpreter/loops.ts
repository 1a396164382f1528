import { CLOCKS_PER_CYCLE, pointerOf } from '../../isa/form';
import type { Steps } from '../budget';
import { NO_CHANGE } from '../domain/bit-changes';
import { UNSURE, valuesOf, withValues } from '../domain/cell';
import { A, Z } from '../domain/layout';
import type { State } from '../domain/state';
import { Widening } from '../domain/widening';
import type { LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { atMost, type Cycles, cyclesOf, either, exactly, inSequence, NO_TIME, repeated, type Timing } from '../timing';
import { longestWaitOf, type WaitingLoop } from './loop-waits';
import { Outcome, type Pass, type Turns } from './outcome';
import { overrunIn } from './overruns';
import { UnrollPolicy } from './unroll-policy';

/** What is kept of a loop from one entry to the next. */
export interface LoopMemory {
  /** Unrolling it has once taken too long. */
  isTooLong: boolean;
  /** The state that held in every turn, the last time. */
  invariant?: State;
}

export interface LoopSetting extends WaitingLoop {
  readonly memory: LoopMemory;
  readonly claim: LoopClaim | undefined;
}

/** How many more turns can come before the last. */
interface Remaining {
  readonly least: number;
  readonly most: number;
}

const WORK_PER_TURN = 3;

/**
 * One entry into a loop. It is unrolled while that gets nearer to its end, which gives exact values and times.
 * The turns that remain are then covered all at once, by a fixpoint that widening finds.
 */
export class LoopRun {
  private readonly outcome = new Outcome();
  private readonly found: Turns = { count: undefined, time: undefined };
  private readonly loop: Loop;
  private elapsed = NO_TIME;
  private turns = 0;

  constructor(private readonly setting: LoopSetting) {
    this.loop = setting.loop;
  }

  *run(entry: FlowNode, first: State): Steps<Outcome> {
    const { loop, semantics, memory, claim } = this.setting;
    let [start, state] = [entry, first];
    let earlier: State | undefined;
    const policy = new UnrollPolicy(semantics, loop, memory, claim);
    for (;;) {
      semantics.budget.spend(WORK_PER_TURN);
      if (start === loop.head) this.turns++;
      // A state that comes back is found by keeping that of turns 1, 2, 4, 8 and so on (Brent, BIT 20, 1980).
      const isKept = (this.turns & (this.turns - 1)) === 0 && start === loop.head;
      if (isKept) earlier = state.copy();
      const turn = yield* this.setting.runTurn(start, state);
      if (start === loop.head && turn.again) this.found.time = either(this.found.time, turn.again.timing.total);
      if (turn.again && this.turns < (claim?.least ?? 0) && start === loop.head) turn.exits.length = 0;
      this.absorb(turn, this.elapsed, exactly(this.turns));
      const hasLeft = this.outcome.exits.length > 0;
      // A claim that the loop certainly breaks is not believed.
      if (!turn.again || (this.turns === claim?.most && hasLeft)) return this.finish();
      this.elapsed = inSequence(this.elapsed, turn.again.timing);
      [start, state] = [loop.head, turn.again.state];
      state.forgetHeld();
      const comesBack = earlier?.equals(state) ?? false;
      const onlyCounts = isKept && earlier !== undefined && this.onlyCounts(turn, earlier, state);
      if (
        onlyCounts ||
        comesBack ||
        !policy.shouldContinue({ turns: this.turns, elapsed: this.elapsed, turn, hasLeft })
      ) {
        yield* this.coverTheRest(state, turn, comesBack && !hasLeft && !claim);
        return this.finish();
      }
    }
  }

  private absorb(turn: Pass, before: Timing, turns: Cycles): void {
    const { semantics, loop } = this.setting;
    const { outcome } = this;
    // A turn that comes after a possible exit need not come at all.
    if (outcome.exits.length > 0) turn.resources.badAccesses = [];
    outcome.resources.include(turn.resources, before);
    for (const inner of turn.resources.inner) outcome.resources.inner.push(inner);
    if (!before.unfed && turn.again && !turn.again.timing.unfed && outcome.resources.overruns.length === 0) {
      // Every turn feeds the watchdog, so an interval runs from the end of one into the next.
      const interval = { node: loop.head, before, resources: turn.resources, leastUnfed: Infinity };
      const overrun = overrunIn(semantics, turn.again.state, interval);
      if (overrun) outcome.resources.addOverrun(overrun);
    }
    if (turn.exits.length === 0) return;
    this.found.count = either(this.found.count, turns);
    for (const { to, state, timing } of turn.exits) {
      semantics.budget.spend(WORK_PER_TURN);
      outcome.leave(semantics.sets, to, { state, timing: inSequence(before, timing) });
    }
  }

  /** If a turn has changed nothing but the counter, and nothing else looks at that, the other turns are all alike. */
  private onlyCounts(turn: Pass, before: State, after: State): boolean {
    const index = this.loop.counter?.instruction.data;
    // Another exit may come first. Until it is seen to, the count may still be exact.
    if ((this.loop.exits.size > 1 && turn.exits.length === 0) || !this.ownsCounter(turn, true)) return false;
    return after.cells.every((cell, other) => cell === before.cells[other] || other === index || other === Z);
  }

  /** Whether nothing but its INC or DEC changes the counter, nor `alsoReading` looks at it. */
  private ownsCounter({ resources }: Pass, alsoReading: boolean): boolean {
    const { layout, interrupts, store } = this.setting.semantics;
    const { counter, positions } = this.loop;
    const index = counter?.instruction.data;
    if (index === undefined || !layout.isRam(index) || store.isChangedByHandler(index, resources.depths.mayFire))
      return false;
    const touches = ({ facts, instruction: { form } }: FlowNode): boolean =>
      facts !== undefined &&
      (facts.isStray ||
        (facts.cells.includes(index) && (alsoReading || form.access !== 'read')) ||
        (alsoReading && pointerOf(form) === index) ||
        (index === A && form.operands.includes('a')));
    const isFree = ({ cells, changes }: Pass['resources']['inner'][number]['summary']['touched']): boolean =>
      !cells.includes(index) || (!alsoReading && changes[cells.indexOf(index)] === NO_CHANGE);
    return (
      !(interrupts.effects.changers[Z] & resources.depths.mayFire) &&
      resources.inner.every(({ summary }) => isFree(summary.touched)) &&
      [...positions.keys()].every((node) => node === counter || !touches(node))
    );
  }

  /** `isEndless`: the turns so far will repeat, and none of them has left. */
  private *coverTheRest(state: State, latest: Pass, isEndless: boolean): Steps<void> {
    const { loop, semantics } = this.setting;
    semantics.footprint.current.isStraight = false;
    const counted = this.ownsCounter(latest, false) ? this.takeCount(state) : undefined;
    const turn = yield* this.findFixpoint(state);
    if (isEndless) turn.exits.length = 0;
    if (!turn.again) return this.absorb(turn, this.elapsed, exactly(this.turns + 1));

    this.found.time = either(this.found.time, turn.again.timing.total);
    const { least, most } = this.withClaim(
      counted && this.ownsCounter(turn, false) ? counted : { least: 0, most: Infinity },
    );
    const wait = turn.exits.length > 0 ? yield* longestWaitOf(this.setting, state, turn) : Infinity;
    const mostOf = (one: number): number => Math.min(most === 0 ? 0 : most * one, wait + one);
    const blocker = { reason: 'loop', address: loop.firstLine } as const;
    const before = inSequence(this.elapsed, repeated(turn.again.timing, least, mostOf, blocker));
    const mostTurns = Math.min(most, Math.floor(wait / turn.again.timing.total.least) + 1);
    this.absorb(turn, before, cyclesOf(this.turns + least + 1, this.turns + mostTurns + 1));
    // A loop that is never left is an interval without a feed too.
    if (turn.exits.length > 0) return;
    this.outcome.resources.intervals.add(before, exactly(0));
    this.outcome.resources.stuck ??= before.total.blocker;
  }

  /** Grows the state until it holds at the head in every turn. Gives the turn from that state. */
  private *findFixpoint(state: State): Steps<Pass> {
    const { loop, semantics, memory } = this.setting;
    const { sets, interrupts, budget, summaries } = semantics;
    const widening = new Widening(sets, semantics.thresholds, memory.invariant?.cells);
    // The main loop is entered anew in each round, and what held in it before still may.
    const isMainLoop = loop.head.context === 'main' && loop.exits.size === 0;
    if (isMainLoop && memory.invariant) {
      state.join(sets, memory.invariant);
      // The handlers may do more by now.
      state.effectsApplied = 0;
      interrupts.refresh(state);
    }
    memory.invariant = state;
    for (;;) {
      budget.spend(3 * WORK_PER_TURN);
      const turn = yield* this.setting.runTurn(loop.head, state.copy());
      const before = state.cells.slice();
      if (!turn.again || !state.join(sets, turn.again.state)) return turn;
      widening.apply(before, state.cells, summaries.precisionOf(loop));
      // The guessed values are new to the handlers.
      state.cells.forEach((cell, index) => cell !== before[index] && interrupts.afterWrite(state, index));
      interrupts.settle(state);
    }
  }

  /** Gives the turns that the counter allows, and lets it hold all that it will. */
  private takeCount(state: State): Remaining {
    const { sets, store } = this.setting.semantics;
    const { data: index = 0, form } = this.loop.counter?.instruction ?? {};
    const [cell, rises] = [store.get(state, index), form?.mnemonic === 'inc'];
    const counts = sets.members(valuesOf(cell)).map((value) => ((rises ? -value : value) - 1) & 0xff);
    const most = Math.max(...counts);
    const values =
      most === 0xff ? sets.range(0, 0xff) : rises ? sets.range(0xff - most, 0xff) : sets.range(1, most + 1);
    store.put(state, index, withValues(cell & ~UNSURE, values));
    return { least: this.loop.exits.size > 1 ? 0 : Math.min(...counts), most };
  }

  private withClaim(known: Remaining): Remaining {
    const { claim } = this.setting;
    if (!claim) return known;
    const least = Math.max(known.least, claim.least - this.turns - 1);
    const most = Math.min(known.most, claim.most - this.turns - 1);
    return least <= most ? { least, most } : known;
  }

  private finish(): Outcome {
    const { outcome } = this;
    const { claim, semantics } = this.setting;
    outcome.turns = this.found;
    // An exit that only a late turn takes may be out of reach, so its time must not count as certain.
    const soonest = Math.min(...outcome.exits.map(({ timing }) => timing.unfed?.least ?? Infinity));
    const claimed =
      claim?.seconds && outcome.exits.length > 0
        ? Math.ceil((claim.seconds.most * semantics.hertz) / CLOCKS_PER_CYCLE)
        : Infinity;
    for (const exit of outcome.exits) {
      const { total, unfed, fed } = exit.timing;
      const isMostOfIt = unfed && unfed.most > 2 * (unfed.slowestLoop?.cycles ?? 0);
      const slowestLoop = isMostOfIt ? { address: this.loop.firstLine, cycles: unfed.most } : unfed?.slowestLoop;
      const own =
        unfed && cyclesOf(Math.min(unfed.least, soonest), unfed.most, unfed.blocker, unfed.since, slowestLoop);
      exit.timing = { total: atMost(total, claimed), unfed: atMost(own, claimed), fed: atMost(fed, claimed) };
    }
    if (claimed < Infinity) {
      outcome.resources.intervals.limitTo(claimed);
      outcome.resources.stuck = undefined;
    }
    return outcome;
  }
}
