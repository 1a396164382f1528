import { watchdogClocks } from '../../devices/peripherals/watchdog';
import type { FlowNode } from '../graph/graph';
import { cyclesWithin } from '../hardware/facts';
import { leastSinceFeed, type Timing } from '../timing';
import { valuesOf, WRITTEN } from '../values/cell';
import type { State } from '../values/state';
import type { Conduct, Overrun } from './outcome';
import type { Parts } from './parts';

const SHORTEST_LIMIT = cyclesWithin(watchdogClocks(0));

/** Some code that comes after `before`, with the least time after which it is left without having fed the watchdog. */
export interface Stall {
  readonly node: FlowNode;
  readonly before: Timing;
  readonly conduct: Conduct;
  readonly leastUnfed: number;
}

/** Finds the call or loop in which the watchdog runs out on every path. Call it with the state before that code. */
export function overrunIn({ store, sets, layout, interrupts }: Parts, state: State, stall: Stall): Overrun | undefined {
  const { node, before, conduct, leastUnfed } = stall;
  const already = leastSinceFeed(before);
  const cycles = already + Math.min(leastUnfed, conduct.stretches.toFirstFeed?.least ?? Infinity);
  if (cycles <= SHORTEST_LIMIT || cycles === Infinity || conduct.overruns.length > 0) return undefined;
  const { wdgr } = layout.device;
  const latest = store.get(state, wdgr);
  const limit = cyclesWithin(Math.max(...sets.members(valuesOf(latest)).map(watchdogClocks)));
  const handlerFeeds = (interrupts.effects.changers[wdgr] & conduct.depths.open) !== 0;
  if (cycles <= limit || already > limit || handlerFeeds) return undefined;
  return { node, cycles, limit, wasFed: (latest & WRITTEN) !== 0 };
}
