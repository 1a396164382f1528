import type { Steps } from '../budget';
import type { LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { type Cycles, cyclesOf, either, exactly, NO_TIME, repeated, inSequence, type Timing } from '../timing';
import { cellOf, UNSURE, valuesOf, withValues } from '../values/cell';
import { A, Z } from '../values/layout';
import type { State } from '../values/state';
import { Widening } from '../values/widening';
import { pointerOf } from './instructions';
import { Outcome, type Pass } from './outcome';
import { overrunIn } from './overruns';
import type { Parts } from './parts';
import { Patience } from './patience';

/** What was found of a loop, over all the times that it is entered. */
export interface LoopFacts {
  /** How often its first line runs before it is left. Undefined if it never is. */
  turns: Cycles | undefined;
  /** Of a turn that is followed by another. */
  turnTime: Cycles | undefined;
  feeds: boolean;
  /** Following it turn by turn has once taken too long. */
  isTooLong: boolean;
  /** For the main loop: the state that held in every turn. */
  invariant?: State;
}

export interface LoopSetting {
  readonly parts: Parts;
  readonly loop: Loop;
  readonly facts: LoopFacts;
  readonly claim: LoopClaim | undefined;
  /** Takes the state over. */
  runTurn(start: FlowNode, state: State): Steps<Pass>;
}

/** How many more turns can come before the last. */
interface Remaining {
  readonly least: number;
  readonly most: number;
  /** A bound on their time, where the hardware gives one. */
  readonly cycles?: number;
}

const WORK_PER_TURN = 3;

/**
 * One entry into a loop. It is followed turn by turn while that gets nearer to its end, which gives exact values and
 * times. The turns that remain then are covered all at once, by a state that holds in each of them.
 */
export class LoopRun {
  private readonly outcome = new Outcome();
  private elapsed = NO_TIME;
  private turns = 0;

  constructor(private readonly setting: LoopSetting) {}

  *run(entry: FlowNode, first: State): Steps<Outcome> {
    const { loop, parts } = this.setting;
    let [start, state] = [entry, first];
    let earlier: State | undefined;
    const patience = new Patience(parts.budget, loop, this.setting.facts, this.setting.claim);
    for (;;) {
      parts.budget.spend(WORK_PER_TURN);
      if (start === loop.head) this.turns++;
      // A state that comes back is found by keeping that of turns 1, 2, 4, 8 and so on.
      const isKept = (this.turns & (this.turns - 1)) === 0 && start === loop.head;
      if (isKept) earlier = state.copy();
      const turn = yield* this.setting.runTurn(start, state);
      if (start === loop.head && turn.again) this.noteTurnTime(turn.again.timing);
      if (turn.again && this.turns < (this.setting.claim?.least ?? 0)) turn.exits.length = 0;
      this.absorb(turn, this.elapsed, exactly(this.turns));
      if (!turn.again || this.hasEndedAsClaimed()) return this.finish();
      this.elapsed = inSequence(this.elapsed, turn.again.timing);
      [start, state] = [loop.head, turn.again.state];
      state.forgetHeld();
      const counted = isKept && earlier ? this.countedTurns(turn, earlier, state) : undefined;
      const comesBack = earlier?.equals(state) ?? false;
      if (
        counted ||
        comesBack ||
        !patience.lasts({ turns: this.turns, elapsed: this.elapsed, turn, hasLeft: this.outcome.exits.length > 0 })
      ) {
        yield* this.coverTheRest(state, counted, comesBack && this.outcome.exits.length === 0 && !this.setting.claim);
        return this.finish();
      }
    }
  }

  private noteTurnTime({ total }: Timing): void {
    const { facts } = this.setting;
    facts.turnTime = either(facts.turnTime, total);
  }

  private absorb(turn: Pass, before: Timing, turns: Cycles): void {
    const { parts, facts } = this.setting;
    const { outcome } = this;
    outcome.conduct.include(turn.conduct, before);
    if (!before.unfed && turn.again && !turn.again.timing.unfed && outcome.conduct.overruns.length === 0) {
      // Every turn feeds the watchdog, so a stretch runs from the end of one into the next.
      const stall = { node: this.setting.loop.head, before, conduct: turn.conduct, leastUnfed: Infinity };
      const overrun = overrunIn(parts, turn.again.state, stall);
      if (overrun) outcome.conduct.addOverrun(overrun);
    }
    if (turn.exits.length === 0) return;
    facts.turns = either(facts.turns, turns);
    for (const { to, state, timing } of turn.exits) {
      parts.budget.spend(WORK_PER_TURN);
      outcome.leave(parts.sets, to, { state, timing: inSequence(before, timing) });
    }
  }

  /** A claim that the loop certainly breaks is not believed. */
  private hasEndedAsClaimed(): boolean {
    return this.turns === this.setting.claim?.most && this.outcome.exits.length > 0;
  }

  /** If a turn has changed nothing but the counter, the rest need not be followed to know their number. */
  private countedTurns(turn: Pass, before: State, after: State): Remaining | undefined {
    const { sets } = this.setting.parts;
    const { counter } = this.setting.loop;
    const index = counter?.instruction.data;
    // Another exit may come first. Until it is seen to, the count may still be exact.
    const mayEndEarly = this.setting.loop.exits.size > 1;
    if (index === undefined || (mayEndEarly && turn.exits.length === 0) || !this.ownsCounter(turn)) return undefined;
    if (after.cells.some((cell, other) => cell !== before.cells[other] && other !== index && other !== Z))
      return undefined;
    const values = sets.members(valuesOf(after.cells[index]));
    const counts = values.map((value) => ((counter?.instruction.form.mnemonic === 'inc' ? -value : value) - 1) & 0xff);
    return { least: mayEndEarly ? 0 : Math.min(...counts), most: Math.max(...counts) };
  }

  /** Whether nothing but its INC or DEC reads or changes the counter. */
  private ownsCounter({ innerCells }: Pass): boolean {
    const { loop, parts } = this.setting;
    const index = loop.counter?.instruction.data;
    const { changers } = parts.interrupts.effects;
    if (index === undefined || !parts.layout.isRam(index) || changers[index] !== 0 || changers[Z] !== 0) return false;
    const touches = ({ visits, instruction: { form } }: FlowNode): boolean =>
      visits !== undefined &&
      (visits.isStray ||
        visits.cells.includes(index) ||
        pointerOf(form) === index ||
        (index === A && form.operands.includes('a')));
    return (
      innerCells.every((cells) => !cells.includes(index)) &&
      [...loop.positions.keys()].every((node) => node === loop.counter || !touches(node))
    );
  }

  /** `isEndless`: the turns so far will repeat, and none of them has left. */
  private *coverTheRest(state: State, counted: Remaining | undefined, isEndless: boolean): Steps<void> {
    const { loop, parts } = this.setting;
    const widening = new Widening(parts.sets, parts.limits);
    parts.footprint.current.isStraight = false;
    if (counted) this.widenCounter(state, counted);
    // The main loop is entered anew in each round, and what held in it before still may.
    const isMainLoop = loop.head.context === 'main' && loop.exits.size === 0;
    if (isMainLoop) this.resume(state);
    let turn: Pass;
    for (;;) {
      parts.budget.spend(3 * WORK_PER_TURN);
      turn = yield* this.setting.runTurn(loop.head, state.copy());
      const before = state.cells.slice();
      if (!turn.again || !state.join(parts.sets, turn.again.state)) break;
      widening.apply(before, state.cells, parts.budget.isShort);
      this.allowForHandlers(state, before);
    }
    if (isMainLoop) this.setting.facts.invariant = state;
    if (isEndless) turn.exits.length = 0;
    if (!turn.again) return this.absorb(turn, this.elapsed, exactly(this.turns + 1));

    this.noteTurnTime(turn.again.timing);
    const remaining = this.tightest(
      counted && this.ownsCounter(turn) ? counted : undefined,
      yield* this.hardwareWait(state, turn),
    );
    const { least, most, cycles = Infinity } = remaining;
    const mostOf = (one: number): number => Math.min(most === 0 ? 0 : most * one, cycles + one);
    const blocker = { reason: 'loop', address: loop.head.address } as const;
    const before = inSequence(this.elapsed, repeated(turn.again.timing, least, mostOf, blocker));
    const mostTurns = Math.min(most, Math.floor(cycles / turn.again.timing.total.least) + 1);
    this.absorb(turn, before, cyclesOf(this.turns + least + 1, this.turns + mostTurns + 1));
    // A loop that is never left is a stretch without a feed too.
    if (turn.exits.length > 0) return;
    this.outcome.conduct.stretches.add(before, exactly(0));
    this.outcome.conduct.stuck ??= before.total.blocker;
  }

  private resume(state: State): void {
    const { parts, facts } = this.setting;
    if (!facts.invariant) return;
    const before = state.cells.slice();
    state.join(parts.sets, facts.invariant);
    // The handlers may do more by now.
    state.allowedFor = 0;
    parts.interrupts.refresh(state);
    this.allowForHandlers(state, before);
  }

  /** The guessed values are new to the handlers. */
  private allowForHandlers(state: State, before: readonly number[]): void {
    const { interrupts } = this.setting.parts;
    state.cells.forEach((cell, index) => cell !== before[index] && interrupts.afterWrite(state, index));
    interrupts.settle(state);
  }

  private widenCounter(state: State, { most }: Remaining): void {
    const { parts, loop } = this.setting;
    const { sets, store } = parts;
    const index = loop.counter?.instruction.data ?? 0;
    const rises = loop.counter?.instruction.form.mnemonic === 'inc';
    const values =
      most === 0xff ? sets.range(0, 0xff) : rises ? sets.range(0xff - most, 0xff) : sets.range(1, most + 1);
    store.put(state, index, withValues(store.get(state, index) & ~UNSURE, values));
  }

  private tightest(counted: Remaining | undefined, cycles: number): Remaining {
    const { claim } = this.setting;
    const known = { least: counted?.least ?? 0, most: counted?.most ?? Infinity, cycles };
    if (!claim) return known;
    const [least, most] = [
      Math.max(known.least, claim.least - this.turns - 1),
      Math.min(known.most, claim.most - this.turns - 1),
    ];
    return least <= most ? { least, most, cycles } : known;
  }

  /** The cycles after which the loop is certain to be in its last turn, if it waits for the hardware. */
  private *hardwareWait(state: State, turn: Pass): Steps<number> {
    const { parts, loop } = this.setting;
    if (turn.exits.length === 0) return Infinity;
    let shortest = Infinity;
    for (const { ready, cycles } of parts.waits.among(parts.footprint.current.needed, state)) {
      if (cycles >= shortest) continue;
      // The turn that goes round must leave the hardware alone, and none may go round once that has finished.
      if (yield* this.restarts(state, ready)) continue;
      const finished = state.copy();
      parts.store.put(finished, ready, cellOf(1));
      if (!(yield* this.setting.runTurn(loop.head, finished)).again) shortest = cycles;
    }
    return shortest;
  }

  private *restarts(state: State, ready: number): Steps<boolean> {
    const { parts, loop } = this.setting;
    const marked = state.copy();
    parts.store.put(marked, ready, cellOf(2));
    const { again } = yield* this.setting.runTurn(loop.head, marked);
    return again !== undefined && valuesOf(again.state.cells[ready]) !== 2;
  }

  private finish(): Outcome {
    const { exits, conduct } = this.outcome;
    this.setting.facts.feeds ||= conduct.feeds;
    // An exit that only a late turn takes may be out of reach, so its time must not count as certain.
    const soonest = Math.min(...exits.map(({ timing }) => timing.unfed?.least ?? Infinity));
    for (const exit of exits) {
      const { unfed } = exit.timing;
      if (unfed && unfed.least > soonest) exit.timing = { ...exit.timing, unfed: { ...unfed, least: soonest } };
    }
    return this.outcome;
  }
}
