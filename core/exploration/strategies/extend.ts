import { lengthOf, type Step } from '../steps';
import { isAdvance, type Visit } from '../walker';
import type { JobContext } from './context';

const LONGEST_WALK = 12;

/** One step that is made up, or a few that have led to something new elsewhere. */
function nextSteps({ job, random, generator }: JobContext): readonly Step[] {
  const example = job.examples.length > 0 && random.chance(0.2) ? random.pick(job.examples) : [];
  const steps = example.slice(-random.geometric(0.5, example.length));
  return steps.length > 0 && lengthOf(steps) < job.allowance ? steps : [generator.step()];
}

/** Tries each key once, and then short random walks. It moves on to wherever the program got further. */
export function extend(context: JobContext, start: Visit): void {
  const { job, walker, generator, random } = context;
  let base = start;
  if (!walker.goTo(base)) return;
  let untried = job.round % 3 === 0 ? random.shuffled(generator.alphabet()) : [];
  const seen = (visit: Visit): void => {
    if (!isAdvance(visit) || untried.length > 0) return;
    base = visit;
    untried = random.shuffled(generator.alphabet());
  };
  while (walker.hasTime) {
    const single = untried.pop();
    let visit: Visit | undefined = base;
    for (let left = single ? 1 : random.geometric(0.75, LONGEST_WALK); left > 0 && visit && walker.hasTime; left--) {
      if (!walker.goTo(visit)) return;
      visit = walker.takeAll(visit, single ? [single] : nextSteps(context), seen);
    }
  }
}
