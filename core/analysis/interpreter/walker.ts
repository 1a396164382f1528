import type { Steps } from '../budget';
import { claimedLoops, type LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import { isLoop, type Loop, type Region, Regions } from '../graph/regions';
import type { Visits } from '../graph/visits';
import { type Cycles, cyclesOf, either, NO_TIME, inSequence, unfedTiming } from '../timing';
import type { State } from '../values/state';
import { type LoopFacts, LoopRun } from './loops';
import { type Conduct, type Exit, type Outcome, Pass, type Path } from './outcome';
import { overrunIn } from './overruns';
import type { Parts } from './parts';
import { afterUnknownCode } from './start-states';
import { Stepper } from './stepper';
import type { Summary } from './summaries';

/** Far more than any stack holds. Deeper calls are not followed. */
const MOST_NESTED_CALLS = 24;

/** From the entry to the return, or to where the code can no longer be followed. */
function timeOf({ exits, conduct: { lost, stuck } }: Summary): Cycles | undefined {
  const time = either(exits.at(0)?.timing.total, lost);
  return time && stuck && !time.blocker ? cyclesOf(time.least, Infinity, stuck) : time;
}

/** The summary of a loop that is known from outside to take at least this long. */
function lasting(summary: Summary, least: number): Summary {
  const longer = (time: Cycles): Cycles => ({ ...time, least: Math.max(time.least, least) });
  const exits = summary.exits.map(({ timing: { total, unfed, fed }, ...exit }) => ({
    ...exit,
    timing: { total: longer(total), unfed: unfed && longer(unfed), fed },
  }));
  return { ...summary, exits };
}

/** Runs routines, with their calls and loops, on states. */
export class Walker {
  readonly loopFacts = new Map<Loop, LoopFacts>();
  readonly claims = new Map<Loop, LoopClaim>();
  /** Callees that were not followed, and so must be looked at with nothing known. */
  readonly cutShort = new Set<FlowNode>();
  private readonly regions: Regions;
  private readonly knownRoutines = new Set<Region>();
  private readonly underWay: FlowNode[] = [];

  constructor(
    private readonly parts: Parts,
    private readonly allClaims: readonly LoopClaim[],
  ) {
    this.regions = new Regions(parts.graph, parts.budget, new Set(allClaims.map(({ address }) => address)));
  }

  /** For reset, a handler or a test. Takes the state over. */
  *start(entry: FlowNode, state: State): Steps<{ after: State | undefined; summary: Summary }> {
    this.parts.interrupts.visits = undefined;
    this.parts.interrupts.refresh(state);
    const summary = yield* this.routine(entry, state);
    return { after: this.parts.summaries.apply(summary, state).at(0)?.state, summary };
  }

  private *routine(entry: FlowNode, state: State): Steps<Summary> {
    const { summaries, graph } = this.parts;
    const region = this.regionAt(entry);
    const known = summaries.find(region, entry, state);
    if (known) return known;
    this.underWay.push(entry);
    const summary = yield* summaries.make(region, entry, state, (own) => this.pass(region, entry, own));
    this.underWay.pop();
    const visits = graph.visit(entry);
    visits.depth = Math.max(visits.depth ?? 0, summary.conduct.depths.deepest.depth);
    visits.mayBeLost ||= summary.conduct.lost !== undefined;
    visits.routineTime = either(visits.routineTime, timeOf(summary));
    return summary;
  }

  private regionAt(entry: FlowNode): Region {
    const region = this.regions.routineAt(entry);
    if (!this.knownRoutines.has(region)) {
      this.knownRoutines.add(region);
      for (const [loop, claim] of claimedLoops(region, this.allClaims)) this.claims.set(loop, claim);
    }
    return region;
  }

  private *pass(region: Region, start: FlowNode, state: State): Steps<Pass> {
    const pass = new Pass();
    const stepper = new Stepper(this.parts, region, pass);
    const first = region.positions.get(start) ?? 0;
    stepper.place(start, first, { state, timing: NO_TIME });
    if (this.parts.budget.takesPause()) yield;
    for (let position = first; position < region.parts.length; position++) {
      const part = region.parts[position];
      if (isLoop(part)) {
        for (const [entry, path] of stepper.takeEntries(position))
          yield* this.enterLoop(stepper, pass, part, entry, path);
        continue;
      }
      const path = stepper.take(position);
      const visits = path && stepper.arrive(part, path);
      if (!path || !visits) continue;
      if (part.instruction.form.flow === 'call') yield* this.call(stepper, pass, part, visits, path);
      else stepper.step(part, visits, path);
    }
    return pass;
  }

  private *enterLoop(stepper: Stepper, pass: Pass, loop: Loop, entry: FlowNode, path: Path): Steps<void> {
    const { summaries } = this.parts;
    const summary =
      summaries.find(loop, entry, path.state) ??
      (yield* summaries.make(loop, entry, path.state, (own) => this.runLoop(loop, entry, own)));
    const least = this.parts.waits.shortestPoll(path.state, loop);
    for (const exit of this.takeIn(pass, least > 0 ? lasting(summary, least) : summary, loop.head, path))
      stepper.send(exit.to, exit);
  }

  private runLoop(loop: Loop, entry: FlowNode, state: State): Steps<Outcome> {
    const { parts } = this;
    let facts = this.loopFacts.get(loop);
    if (!facts)
      this.loopFacts.set(loop, (facts = { turns: undefined, turnTime: undefined, feeds: false, isTooLong: false }));
    const runTurn = (start: FlowNode, own: State): Steps<Pass> => this.pass(loop, start, own);
    return new LoopRun({ parts, loop, facts, claim: this.claims.get(loop), runTurn }).run(entry, state);
  }

  private *call(stepper: Stepper, pass: Pass, call: FlowNode, visits: Visits, path: Path): Steps<void> {
    const callees = stepper.targetsOf(call, visits, path, true);
    if (callees.length === 0) pass.conduct.depths.addLastCall(call, 1);
    for (const callee of callees) {
      const own = callee === callees.at(-1) ? path : stepper.fork(path);
      if (!visits.callees.includes(callee.index)) visits.callees.push(callee.index);
      if (this.underWay.includes(callee) || this.underWay.length > MOST_NESTED_CALLS) {
        stepper.goOn(call, visits, this.skipCall(pass.conduct, call, callee, own));
        continue;
      }
      const summary = yield* this.routine(callee, own.state);
      visits.callTime = either(visits.callTime, timeOf(summary));
      for (const exit of this.takeIn(pass, summary, call, own, call)) {
        this.parts.interrupts.visits = visits;
        if (summary.touched.runsReti) this.parts.interrupts.refresh(exit.state);
        stepper.goOn(call, visits, exit);
      }
    }
  }

  private takeIn(pass: Pass, summary: Summary, node: FlowNode, { state, timing }: Path, call?: FlowNode): Exit[] {
    const { conduct } = summary;
    const leastUnfed = Math.min(...summary.exits.map((exit) => exit.timing.unfed?.least ?? Infinity));
    const overrun = overrunIn(this.parts, state, { node, before: timing, conduct, leastUnfed });
    if (overrun) pass.conduct.addOverrun(overrun);
    pass.conduct.include(conduct, timing, call);
    pass.innerCells.push(summary.cells);
    const exits = this.parts.summaries.apply(summary, state);
    for (const exit of exits) exit.timing = inSequence(timing, exit.timing);
    return exits;
  }

  /** A callee that is already under way may do anything, and take any time. */
  private skipCall(conduct: Conduct, call: FlowNode, callee: FlowNode, { state, timing }: Path): Path {
    const { store, sets, interrupts, footprint, budget, graph } = this.parts;
    const isRecursive = this.underWay.includes(callee);
    const time = cyclesOf(2, Infinity, { reason: isRecursive ? 'recursion' : 'unknown', address: call.address });
    this.cutShort.add(callee);
    conduct.depths.addLastCall(call, isRecursive ? Infinity : 1);
    conduct.stretches.add(timing, time);
    graph.visit(call).callTime = either(graph.visit(call).callTime, time);
    budget.spend(state.cells.length / 2);
    state.open = state.allowedFor = 0;
    state.cells.forEach((_, index) => store.put(state, index, afterUnknownCode(sets, index, store.get(state, index))));
    state.recent = undefined;
    footprint.current.runsReti = true;
    interrupts.refresh(state);
    return { state, timing: inSequence(timing, unfedTiming(time)) };
  }
}
