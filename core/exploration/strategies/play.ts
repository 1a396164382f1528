import type { Step } from '../steps';
import type { Visit } from '../walker';
import type { JobContext } from './context';

/** How many steps of one scenario become seeds even if they find nothing new. */
const MOST_GIVEN_SEEDS = 300;

/** Plays steps as they are. The last is always kept, since a scenario may lead a long way in. */
export function play({ walker }: JobContext, start: Visit, steps: readonly Step[]): void {
  const stride = Math.ceil(steps.length / MOST_GIVEN_SEEDS);
  let visit: Visit | undefined = start;
  for (const [index, step] of steps.entries())
    visit &&= walker.take(visit, step, (steps.length - 1 - index) % stride === 0);
}
