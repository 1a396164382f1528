import type { AccessFault } from '../../devices/data-space';
import type { Steps } from '../budget';
import type { ByteSets } from '../domain/byte-sets';
import type { Cell } from '../domain/cell';
import type { State } from '../domain/state';
import type { FlowNode } from '../graph/graph';
import type { Region } from '../graph/regions';
import { added, type Blocker, type Cycles, either, eitherTiming, FeedIntervals, type Timing } from '../timing';
import { Depths } from './depths';
import type { Touched } from './footprint';

/** A state, and the time since the start of the routine, loop or turn. */
export interface TimedState {
  readonly state: State;
  timing: Timing;
}

/** A way out of a loop, or with no `to` the return from a routine. */
export interface Exit extends TimedState {
  readonly to: FlowNode | undefined;
}

/** By the end of this call or loop, the watchdog has certainly gone unfed for too long. */
export interface Overrun {
  readonly node: FlowNode;
  readonly cycles: number;
  readonly limit: number;
  /** Whether the program has written to the watchdog before. */
  readonly wasFed: boolean;
}

/** An access that certainly goes wrong on some path. `reset`: it makes the watchdog reset the chip at once. */
export interface BadAccess {
  readonly node: FlowNode;
  readonly address: number;
  readonly fault: AccessFault | 'reset';
}

/** Of one entry into a loop. */
export interface Turns {
  /** How often its first line runs before it is left. Undefined if it never is. */
  count: Cycles | undefined;
  /** Of a turn that is followed by another. */
  time: Cycles | undefined;
}

/** What a routine or loop does in one context. */
export interface Summary {
  readonly region: Region;
  readonly start: FlowNode;
  readonly touched: Touched;
  /** This, and the state of each exit, has only the touched cells, in their order. */
  readonly before: readonly Cell[];
  readonly exits: readonly Exit[];
  readonly interruptKey: number;
  /** Of the handlers' effects. */
  readonly revision: number;
  readonly resources: ResourceSummary;
  readonly turns: Turns | undefined;
}

/** Runs reset, a handler or a test, and takes the state over. */
export type EntryRunner = (entry: FlowNode, state: State) => Steps<{ after: State | undefined; summary: Summary }>;

/** What a piece of code does besides changing the state. */
export class ResourceSummary {
  readonly intervals = new FeedIntervals();
  readonly depths = new Depths();
  /** Its calls, tail calls and loops. */
  readonly inner: { readonly summary: Summary; readonly call: FlowNode | undefined }[] = [];
  /** The time up to where control leaves the known code. */
  lost: Cycles | undefined;
  /** A loop that some path may never leave. */
  stuck: Blocker | undefined;
  overruns: readonly Overrun[] = [];
  badAccesses: readonly BadAccess[] = [];
  feeds = false;
  /** It may run a STOP. */
  stopsClock = false;

  /** Takes in a part of this code that starts after `before`. With `call`, that part is a callee. */
  include(inner: ResourceSummary, before: Timing, call?: FlowNode): void {
    this.intervals.add(before, inner.intervals.toFirstFeed, inner.intervals.longestInside);
    if (call) this.depths.addCall(call, inner.depths);
    else this.depths.addLoop(inner.depths);
    if (inner.lost) this.lost = either(this.lost, added(before.total, inner.lost));
    for (const overrun of inner.overruns) this.addOverrun(overrun);
    for (const access of inner.badAccesses) this.addBadAccess(access);
    this.feeds ||= inner.feeds;
    this.stopsClock ||= inner.stopsClock;
    this.stuck ??= inner.stuck;
  }

  addOverrun(overrun: Overrun): void {
    if (!this.overruns.some(({ node, wasFed }) => node === overrun.node && wasFed === overrun.wasFed))
      this.overruns = [...this.overruns, overrun];
  }

  addBadAccess(access: BadAccess): void {
    if (!this.badAccesses.some(({ node, fault }) => node === access.node && fault === access.fault))
      this.badAccesses = [...this.badAccesses, access];
  }
}

/** All the ways in which a routine, a loop or a turn can end. */
export class Outcome {
  readonly resources = new ResourceSummary();
  readonly exits: Exit[] = [];
  turns: Turns | undefined;

  /** Takes the state over. */
  leave(sets: ByteSets, to: FlowNode | undefined, path: TimedState): void {
    const known = this.exits.find((exit) => exit.to === to);
    if (known) merge(sets, known, path);
    else this.exits.push({ to, state: path.state, timing: path.timing });
  }
}

export function merge(sets: ByteSets, into: TimedState, other: TimedState): void {
  into.state.join(sets, other.state);
  into.timing = eitherTiming(into.timing, other.timing);
}

/** One pass through a region. */
export class Pass extends Outcome {
  /** In a loop: the path that starts the next turn. */
  again: TimedState | undefined;
  /** Differs from turn to turn if what the loop's exits test does. */
  tested = 0;
  /** What an exit tests has had more than one value. */
  testedSeveral = false;
  /** An exit of the loop was certainly not taken. */
  passedExit = false;
}
