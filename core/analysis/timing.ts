import { CLOCKS_PER_CYCLE } from '../isa/form';

/** Why there is no upper bound. `unknown`: control leaves the code that can be followed. */
export type Unbounded = 'loop' | 'sleep' | 'recursion' | 'unknown';

/** The instruction that is in the way of a bound. Addresses are physical. */
export interface Blocker {
  readonly reason: Unbounded;
  readonly address: number;
}

/** A range of machine cycles. Where one stands for some paths, undefined means that there is no such path. */
export interface Cycles {
  readonly least: number;
  /** Infinity when there is a blocker. */
  readonly most: number;
  readonly blocker?: Blocker;
  /** For the time since a feed of the watchdog: the feed with which the longest path starts. */
  readonly since?: number;
  /** The first line of the loop that takes most of the longest path. */
  readonly slowestLoop?: { readonly address: number; readonly cycles: number };
}

export const cyclesCovering = (clocks: number): number => Math.ceil(clocks / CLOCKS_PER_CYCLE);
export const cyclesWithin = (clocks: number): number => Math.floor(clocks / CLOCKS_PER_CYCLE);

export const exactly = (cycles: number): Cycles => cyclesOf(cycles, cycles);

export function cyclesOf(
  least: number,
  most: number,
  blocker?: Blocker,
  since?: number,
  slowestLoop?: Cycles['slowestLoop'],
): Cycles {
  return { least, most, blocker, since, slowestLoop };
}

/** The time of a routine that is not followed. */
export const cutTime = (reason: Unbounded, address: number): Cycles => cyclesOf(2, Infinity, { reason, address });

/** Under a claim that it takes no longer. One that is certainly false is not believed. */
export function atMost<Time extends Cycles | undefined>(time: Time, most: number): Time | Cycles {
  return time && time.least <= most && time.most > most
    ? cyclesOf(time.least, most, undefined, time.since, time.slowestLoop)
    : time;
}

export function added(first: Cycles, second: Cycles): Cycles {
  const slower = second.slowestLoop && second.slowestLoop.cycles > (first.slowestLoop?.cycles ?? 0) ? second : first;
  return cyclesOf(
    first.least + second.least,
    first.most + second.most,
    first.blocker ?? second.blocker,
    first.since,
    slower.slowestLoop,
  );
}

function followedBy(first: Cycles | undefined, second: Cycles | undefined): Cycles | undefined {
  return first && second && added(first, second);
}

export function either(one: Cycles, other: Cycles | undefined): Cycles;
export function either(one: Cycles | undefined, other: Cycles): Cycles;
export function either(one: Cycles | undefined, other: Cycles | undefined): Cycles | undefined;
export function either(one: Cycles | undefined, other: Cycles | undefined): Cycles | undefined {
  if (!one || !other) return one ?? other;
  const longer = other.most > one.most ? other : one;
  const least = Math.min(one.least, other.least);
  return least === longer.least
    ? longer
    : cyclesOf(least, longer.most, longer.blocker, longer.since, longer.slowestLoop);
}

/** `310,006` */
const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** `8 turns`, `1-8 turns`, `at least 1 turn` */
export function describeCount({ least, most }: Pick<Cycles, 'least' | 'most'>, noun: string): string {
  const fewest = `${grouped(least)} ${noun}${least === 1 ? '' : 's'}`;
  return most === least
    ? fewest
    : most === Infinity
      ? `at least ${fewest}`
      : `${grouped(least)}-${grouped(most)} ${noun}s`;
}

/** The time from the start of some code to a point in it. */
export interface Timing {
  readonly total: Cycles;
  /** Of the paths that never feed the watchdog. */
  readonly unfed: Cycles | undefined;
  /** On the other paths, since their latest feed. */
  readonly fed: Cycles | undefined;
}

export const unfedTiming = (total: Cycles): Timing => ({ total, unfed: total, fed: undefined });
export const NO_TIME = unfedTiming(exactly(0));

export function inSequence(first: Timing, second: Timing): Timing {
  if (first === NO_TIME) return second;
  const total = added(first.total, second.total);
  const neverFeeds = first.unfed === first.total && second.unfed === second.total;
  return {
    total,
    unfed: neverFeeds ? total : followedBy(first.unfed, second.unfed),
    fed: either(second.fed, followedBy(first.fed, second.unfed)),
  };
}

export function eitherTiming(one: Timing, other: Timing): Timing {
  return {
    total: either(one.total, other.total),
    unfed: either(one.unfed, other.unfed),
    fed: either(one.fed, other.fed),
  };
}

export function afterFeed({ total }: Timing, address: number): Timing {
  return { total, unfed: undefined, fed: cyclesOf(0, 0, undefined, address) };
}

/** The watchdog has certainly gone unfed for this long. */
export function leastSinceFeed({ unfed, fed }: Timing): number {
  return Math.min(unfed?.least ?? Infinity, fed?.least ?? Infinity);
}

/** A number of turns of a loop. `mostOf` gives the longest time of them all from that of one. */
export function repeated(turn: Timing, leastTurns: number, mostOf: (one: number) => number, blocker: Blocker): Timing {
  const times = (one: Cycles | undefined, turns: number): Cycles => {
    if (!one) return exactly(0);
    const most = mostOf(one.most);
    return cyclesOf(turns * one.least, most, most < Infinity ? undefined : (one.blocker ?? blocker));
  };
  const unfed = times(turn.unfed, turn.fed ? 0 : leastTurns);
  return { total: times(turn.total, leastTurns), unfed, fed: followedBy(turn.fed, unfed) };
}

/** How long the watchdog can go unfed at the two ends of some code, and inside it. */
export class FeedIntervals {
  /** From the start to the first feed. Code that never ends counts as far as it gets. */
  toFirstFeed: Cycles | undefined;
  longestInside: Cycles | undefined;

  /** Takes in code that comes after `before`, and first feeds the watchdog after `toFeed`. */
  add(before: Timing, toFeed: Cycles | undefined, inside?: Cycles): void {
    if (!toFeed && !inside) return;
    this.toFirstFeed = either(this.toFirstFeed, followedBy(before.unfed, toFeed));
    this.longestInside = either(either(this.longestInside, inside), followedBy(before.fed, toFeed));
  }

  limitTo(most: number): void {
    this.toFirstFeed = atMost(this.toFirstFeed, most);
    this.longestInside = atMost(this.longestInside, most);
  }
}
