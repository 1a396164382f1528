import { cellOf, kindOf } from '../features';
import type { Step } from '../steps';
import type { Visit } from '../walker';
import type { JobContext } from './context';

/** How many turns in a row may bring no new value. */
const PATIENCE = 2;

/** Drives a counter on. Gives the place to go on from, if the time ran out first. */
export function repeat({ walker }: JobContext, start: Visit, steps: readonly Step[], cell: number): Visit | undefined {
  let visit: Visit | undefined = start;
  let idleTurns = 0;
  const seen = ({ features }: Visit): void => {
    if (features.some((feature) => kindOf(feature) === 'value' && cellOf(feature) === cell)) idleTurns = 0;
  };
  while (visit && walker.hasTime && idleTurns++ < PATIENCE) visit = walker.takeAll(visit, steps, seen);
  return idleTurns === 0 ? visit : undefined;
}
