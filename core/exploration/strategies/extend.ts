import { kindOf } from '../features';
import { lengthOf, type Step } from '../steps';
import { isAdvance, type Visit } from '../walker';
import type { JobContext } from './context';
import { repeat, type Unfinished } from './repeat';

const LONGEST_WALK = 24;
/** How many inputs are tried at once from a new pair of values. */
const PROBES = 2;
/** A seed has all keys tried in its first job, and again in one of so many. */
const ROUNDS_PER_ALPHABET = 3;

/** One step that is made up, or a few that have led to something new elsewhere. */
function nextSteps({ job, random, generator }: JobContext): readonly Step[] {
  const example = job.examples.length > 0 && random.chance(0.2) ? random.pick(job.examples) : [];
  const steps = example.slice(-random.geometric(0.5, example.length));
  return steps.length > 0 && lengthOf(steps) < job.allowance ? steps : [generator.step()];
}

/** Each key once, and the last steps of each example. */
function firstTries({ job, generator, random }: JobContext, { step: latest }: Visit): (readonly Step[])[] {
  const borrowed = job.examples.map((steps) => steps.slice(-random.geometric(0.5, steps.length)));
  const short = borrowed.filter((steps) => steps.length > 0 && lengthOf(steps) < job.allowance / 6);
  return random.shuffled([...generator.alphabet(latest).map((step) => [step]), ...short]);
}

/**
 * Tries each key once, and then short random walks. It moves on to wherever the program got further, and repeats at
 * once a step that may have driven a counter.
 */
export function extend(context: JobContext, start: Visit): Unfinished | undefined {
  const { job, walker, generator, random } = context;
  let base = start;
  let untried = job.round % ROUNDS_PER_ALPHABET === 0 ? firstTries(context, start) : [];
  const toRepeat: Unfinished[] = [];
  const newStates: Visit[] = [];
  const seen = (visit: Visit): void => {
    if (visit.features.some((feature) => kindOf(feature) === 'pair')) newStates.push(visit);
    const { driven: cells } = walker.novelty.variables;
    if (cells.length > 0 && visit.step.gestures.length > 0)
      toRepeat.push({ visit, repetition: { steps: [visit.step], cells, least: 0, elapsed: 0, newsAt: 0 } });
    if (!isAdvance(visit) || untried.length > 0) return;
    base = visit;
    untried = firstTries(context, visit);
  };
  while (walker.hasTime && walker.goTo(base)) {
    const steps = untried.pop();
    if (!steps) generator.drawSwarm(base.step);
    let visit: Visit | undefined = steps ? walker.takeAll(base, steps, seen) : base;
    for (let left = steps ? 0 : random.geometric(0.85, LONGEST_WALK); left > 0 && visit && walker.hasTime; left--)
      visit = walker.takeAll(visit, nextSteps(context), seen);
    // Most new states never get a job of their own, so each is tried at once with some other input.
    generator.dropSwarm();
    for (const state of newStates.splice(0))
      for (let left = PROBES; left > 0 && walker.hasTime && walker.goTo(state); left--)
        walker.takeAll(state, [generator.step()], seen);
    const latest = untried.length === 0 ? toRepeat.pop() : undefined;
    const unfinished = latest && repeat(context, latest.visit, latest.repetition);
    if (unfinished?.repetition.newsAt) return unfinished;
  }
  return undefined;
}
