import type { FlowNode } from '../graph/graph';
import { added, type Blocker, type Cycles, either, eitherTiming, Stretches, type Timing } from '../timing';
import type { ByteSets } from '../values/byte-sets';
import type { State } from '../values/state';
import { Depths } from './depths';

/** A state, and the time since the start of the routine, loop or turn. */
export interface Path {
  readonly state: State;
  timing: Timing;
}

/** A way out of a loop, or with no `to` the return from a routine. */
export interface Exit extends Path {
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

/** What a piece of code does besides changing the state. */
export class Conduct {
  readonly stretches = new Stretches();
  readonly depths = new Depths();
  /** The time up to where control leaves the known code. */
  lost: Cycles | undefined;
  /** A loop that some path may never leave. */
  stuck: Blocker | undefined;
  overruns: readonly Overrun[] = [];
  feeds = false;

  /** Takes in a part of this code that starts after `before`. With `call`, that part is a callee. */
  include(inner: Conduct, before: Timing, call?: FlowNode): void {
    this.stretches.add(before, inner.stretches.toFirstFeed, inner.stretches.longestInside);
    if (call) this.depths.addCall(call, inner.depths);
    else this.depths.addLoop(inner.depths);
    if (inner.lost) this.lost = either(this.lost, added(before.total, inner.lost));
    for (const overrun of inner.overruns) this.addOverrun(overrun);
    this.feeds ||= inner.feeds;
    this.stuck ??= inner.stuck;
  }

  addOverrun(overrun: Overrun): void {
    if (!this.overruns.some(({ node, wasFed }) => node === overrun.node && wasFed === overrun.wasFed))
      this.overruns = [...this.overruns, overrun];
  }
}

/** All the ways in which a routine, a loop or a turn can end. */
export class Outcome {
  readonly conduct = new Conduct();
  readonly exits: Exit[] = [];

  /** Takes the state over. */
  leave(sets: ByteSets, to: FlowNode | undefined, path: Path): void {
    const known = this.exits.find((exit) => exit.to === to);
    if (known) merge(sets, known, path);
    else this.exits.push({ to, state: path.state, timing: path.timing });
  }
}

export function merge(sets: ByteSets, into: Path, other: Path): void {
  into.state.join(sets, other.state);
  into.timing = eitherTiming(into.timing, other.timing);
}

/** One pass through a region. */
export class Pass extends Outcome {
  /** In a loop: the path that starts the next turn. */
  again: Path | undefined;
  /** Differs from turn to turn if what the loop's exits test does. */
  tested = 0;
  /** An exit of the loop was certainly not taken. */
  passedExit = false;
  /** The cells that its calls and inner loops touch. */
  readonly innerCells: (readonly number[])[] = [];
}
