import { watchdogClocks } from '../../devices/peripherals/watchdog';
import type { FlowNode } from '../graph/graph';
import { cyclesWithin, leastSinceFeed, type Timing } from '../timing';
import { valuesOf, WRITTEN } from '../domain/cell';
import type { State } from '../domain/state';
import type { ResourceSummary, Overrun } from './outcome';
import type { Semantics } from './semantics';

const SHORTEST_LIMIT = cyclesWithin(watchdogClocks(0));

/** Some code that comes after `before`, with the least time after which it is left without having fed the watchdog. */
export interface UnfedInterval {
  readonly node: FlowNode;
  readonly before: Timing;
  readonly resources: ResourceSummary;
  readonly leastUnfed: number;
}

/** Finds the call or loop in which the watchdog runs out on every path. Call it with the state before that code. */
export function overrunIn(
  { store, sets, layout, interrupts }: Semantics,
  state: State,
  interval: UnfedInterval,
): Overrun | undefined {
  const { node, before, resources, leastUnfed } = interval;
  const already = leastSinceFeed(before);
  const cycles = already + Math.min(leastUnfed, resources.intervals.toFirstFeed?.least ?? Infinity);
  if (cycles <= SHORTEST_LIMIT || cycles === Infinity || resources.overruns.length > 0) return undefined;
  const { wdgr } = layout.device;
  const latest = store.get(state, wdgr);
  const limit = cyclesWithin(Math.max(...sets.members(valuesOf(latest)).map(watchdogClocks)));
  const handlerFeeds = (interrupts.effects.changers[wdgr] & resources.depths.mayFire) !== 0;
  if (cycles <= limit || already > limit || handlerFeeds) return undefined;
  return { node, cycles, limit, wasFed: (latest & WRITTEN) !== 0 };
}
