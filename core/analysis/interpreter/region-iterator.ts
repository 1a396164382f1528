import { Precision, type Steps } from '../budget';
import type { State } from '../domain/state';
import { claimedLoops, type LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import type { InstructionFacts } from '../graph/instruction-facts';
import { isLoop, type Loop, type Region, Regions } from '../graph/regions';
import { cutTime, type Cycles, inSequence, NO_TIME, unfedTiming } from '../timing';
import { type LoopMemory, LoopRun } from './loops';
import {
  type Exit,
  type Outcome,
  Pass,
  type TimedState,
  type ResourceSummary,
  type EntryRunner,
  type Summary,
} from './outcome';
import { overrunIn } from './overruns';
import type { Semantics } from './semantics';
import { afterUnknownCode } from './start-states';
import { Stepper } from './stepper';

/** Far more calls and tail calls than any program nests. Deeper ones are not followed. */
const MOST_NESTED_ROUTINES = 100;
/** A routine up to this size may call itself as often as the stack allows. A larger one is followed into itself once. */
const SMALL_ROUTINE = 64;

/** The summary of a loop that is known from outside to take at least this long. */
function lasting(summary: Summary, least: number): Summary {
  const longer = (time: Cycles): Cycles => ({ ...time, least: Math.max(time.least, least) });
  const exits = summary.exits.map(({ timing: { total, unfed, fed }, ...exit }) => ({
    ...exit,
    timing: { total: longer(total), unfed: unfed && longer(unfed), fed },
  }));
  return { ...summary, exits };
}

/** The fixpoint iterator: runs routines, with their calls and loops, on states. */
export class RegionIterator {
  readonly claims = new Map<Loop, LoopClaim>();
  /** Routines that were not followed, and so must be looked at with nothing known. */
  readonly cutShort = new Set<FlowNode>();
  private readonly regions: Regions;
  private readonly knownRoutines = new Set<Region>();
  private readonly loopMemories = new Map<Loop, LoopMemory>();
  private readonly underWay: FlowNode[] = [];

  constructor(
    private readonly semantics: Semantics,
    entries: ReadonlySet<number>,
    private readonly allClaims: readonly LoopClaim[],
  ) {
    this.regions = new Regions(semantics.graph, semantics.budget, entries, allClaims);
  }

  readonly run: EntryRunner = (entry, state) => this.start(entry, state);

  private *start(entry: FlowNode, state: State): ReturnType<EntryRunner> {
    this.semantics.interrupts.facts = undefined;
    this.semantics.interrupts.refresh(state);
    const summary = yield* this.routine(entry, state);
    return { after: this.semantics.summaries.apply(summary, state).at(0)?.state, summary };
  }

  private routine(entry: FlowNode, state: State): Steps<Summary> {
    const region = this.regionAt(entry);
    return this.semantics.summaries.of(region, entry, entry, state, (own) => this.runRoutine(region, own));
  }

  private regionAt(entry: FlowNode): Region {
    const region = this.regions.routineAt(entry);
    if (!this.knownRoutines.has(region)) {
      this.knownRoutines.add(region);
      for (const [loop, claim] of claimedLoops(region, this.allClaims)) this.claims.set(loop, claim);
    }
    return region;
  }

  private *runRoutine(region: Region, state: State): Steps<Outcome> {
    const { sets, graph } = this.semantics;
    this.underWay.push(region.head);
    const pass = yield* this.pass(region, region.head, state);
    for (const exit of pass.exits.splice(0)) {
      const { to } = exit;
      if (!to) pass.leave(sets, undefined, exit);
      else if (this.underWay.length > MOST_NESTED_ROUTINES)
        pass.leave(sets, undefined, this.skip(pass.resources, to, graph.factsOf(to), 'unknown', exit));
      else
        for (const end of this.takeIn(pass, yield* this.routine(to, exit.state), to, exit))
          pass.leave(sets, undefined, end);
    }
    this.underWay.pop();
    return pass;
  }

  private *pass(region: Region, start: FlowNode, state: State): Steps<Pass> {
    const pass = new Pass();
    const stepper = new Stepper(this.semantics, region, pass);
    const first = stepper.begin(start, { state, timing: NO_TIME });
    if (this.semantics.budget.takesPause()) yield;
    for (let position = first; position < region.elements.length; position++) {
      const element = region.elements[position];
      if (isLoop(element)) {
        for (const [entry, path] of stepper.takeEntries(position))
          yield* this.enterLoop(stepper, pass, element, entry, path);
        continue;
      }
      const path = stepper.take(position);
      const facts = path && stepper.arrive(element, path);
      if (!path || !facts) continue;
      if (element.instruction.form.flow === 'call') yield* this.call(stepper, pass, element, facts, path);
      else stepper.step(element, facts, path);
    }
    return pass;
  }

  private *enterLoop(stepper: Stepper, pass: Pass, loop: Loop, entry: FlowNode, path: TimedState): Steps<void> {
    const { summaries, waits } = this.semantics;
    const routine = this.underWay[this.underWay.length - 1];
    const summary = yield* summaries.of(loop, entry, routine, path.state, (own) => this.runLoop(loop, entry, own));
    const least = waits.shortestPoll(path.state, loop);
    for (const exit of this.takeIn(pass, least > 0 ? lasting(summary, least) : summary, loop.head, path))
      stepper.send(exit.to, exit);
  }

  private runLoop(loop: Loop, entry: FlowNode, state: State): Steps<Outcome> {
    const { semantics, run } = this;
    const memory = this.loopMemories.get(loop) ?? { isTooLong: false };
    this.loopMemories.set(loop, memory);
    const runTurn = (start: FlowNode, own: State): Steps<Pass> => this.pass(loop, start, own);
    return new LoopRun({ semantics, loop, memory, claim: this.claims.get(loop), runTurn, run }).run(entry, state);
  }

  private *call(stepper: Stepper, pass: Pass, call: FlowNode, facts: InstructionFacts, path: TimedState): Steps<void> {
    const { interrupts } = this.semantics;
    const callees = stepper.targetsOf(call, facts, path, true);
    if (callees.length === 0) pass.resources.depths.addLastCall(call, 1);
    for (const callee of callees) {
      const own = callee === callees.at(-1) ? path : stepper.fork(path);
      if (!facts.callees.includes(callee.index)) facts.callees.push(callee.index);
      const cut = this.reasonToCut(callee);
      if (cut) {
        pass.resources.depths.addLastCall(call, cut === 'recursion' ? Infinity : 1);
        stepper.goOn(call, facts, this.skip(pass.resources, callee, facts, cut, own, call));
        continue;
      }
      const summary = yield* this.routine(callee, own.state);
      for (const exit of this.takeIn(pass, summary, call, own, call)) {
        interrupts.facts = facts;
        if (summary.touched.runsReti) interrupts.refresh(exit.state);
        stepper.goOn(call, facts, exit);
      }
    }
  }

  private reasonToCut(callee: FlowNode): InstructionFacts['cut'] {
    const { underWay, semantics } = this;
    if (!underWay.includes(callee)) return underWay.length > MOST_NESTED_ROUTINES ? 'unknown' : undefined;
    const region = this.regionAt(callee);
    const isAffordable = semantics.summaries.precisionOf(region) < Precision.Merged && !this.cutShort.has(callee);
    const most = region.positions.size > SMALL_ROUTINE ? 2 : semantics.layout.device.core.stackLevels;
    return isAffordable && underWay.filter((entry) => entry === callee).length < most ? undefined : 'recursion';
  }

  private takeIn(pass: Pass, summary: Summary, node: FlowNode, { state, timing }: TimedState, call?: FlowNode): Exit[] {
    const { resources } = summary;
    const leastUnfed = Math.min(...summary.exits.map((exit) => exit.timing.unfed?.least ?? Infinity));
    const overrun = overrunIn(this.semantics, state, { node, before: timing, resources, leastUnfed });
    if (overrun) pass.resources.addOverrun(overrun);
    pass.resources.include(resources, timing, call);
    pass.resources.inner.push({ summary, call });
    const exits = this.semantics.summaries.apply(summary, state);
    for (const exit of exits) exit.timing = inSequence(timing, exit.timing);
    return exits;
  }

  /** A routine that is not followed may do anything, and take any time. */
  private skip(
    resources: ResourceSummary,
    routine: FlowNode,
    facts: InstructionFacts,
    reason: 'recursion' | 'unknown',
    { state, timing }: TimedState,
    { address } = routine,
  ): TimedState {
    const { store, interrupts, footprint, budget } = this.semantics;
    const time = cutTime(reason, address);
    facts.cut = reason;
    this.cutShort.add(routine);
    resources.intervals.add(timing, time);
    budget.spend(state.cells.length / 8);
    state.mayFire = state.effectsApplied = 0;
    state.cells.forEach((_, index) =>
      store.put(state, index, afterUnknownCode(this.semantics.sets, index, store.get(state, index))),
    );
    state.recent = undefined;
    footprint.current.runsReti = true;
    interrupts.refresh(state);
    return { state, timing: inSequence(timing, unfedTiming(time)) };
  }
}
