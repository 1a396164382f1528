import { cellOf, kindOf } from '../features';
import type { Repetition } from '../jobs';
import { quickerStep, smallerSteps } from '../smaller-steps';
import { lengthOf, type Step } from '../steps';
import { isAdvance, type Visit } from '../walker';
import type { JobContext } from './context';

/** It goes on for this many times as long as it took to its latest news, since the next digit of a counter is slower. */
const PATIENCE = 2.3;
/** A turn is one pass through the steps. Shorter ones are tried once this many have moved the counter. */
const PROVEN_TURNS = 2;
/** A longer turn is only tried quicker, and not step by step. */
const MOST_TRIMMED = 40;
/** A counter that needs no debouncing can be driven far beyond what a human pace allows. */
const SPEED_UPS = [4, 64];

/** Where a repetition has got to. */
export interface Unfinished {
  readonly visit: Visit;
  readonly repetition: Repetition;
}

/** The same steps with less to do, the shortest last. */
function shorterTurns({ setting: { world } }: JobContext, steps: readonly Step[]): Step[][] {
  const quicker = SPEED_UPS.map((factor) => steps.map((step) => quickerStep(step, factor, world)));
  const trimmed = steps.length > MOST_TRIMMED ? [] : steps;
  const fewer = steps.length > 1 ? trimmed.map((_, index) => steps.toSpliced(index, 1)) : [];
  const smaller = trimmed.flatMap((step, index) =>
    smallerSteps(step, world)
      .slice(0, 4)
      .map((other) => steps.with(index, other)),
  );
  return [...fewer, ...smaller, ...quicker]
    .filter((other) => lengthOf(other) < lengthOf(steps))
    .sort((left, right) => lengthOf(right) - lengthOf(left));
}

/** Repeats some steps for as long as they drive a counter on. It drops those that the counter does not need. */
export function repeat(context: JobContext, start: Visit, given: Repetition): Unfinished | undefined {
  const { walker } = context;
  let { steps, elapsed, newsAt } = given;
  let visit = start;
  const turn = (tried: readonly Step[]): { end: Visit | undefined; hasMoved: boolean; hasNews: boolean } => {
    let [hasMoved, hasNews] = [false, false];
    const end = walker.takeAll(visit, tried, (reached) => {
      hasMoved ||= reached.features.some(
        (feature) => kindOf(feature) === 'value' && given.cells?.includes(cellOf(feature)),
      );
      hasNews ||= walker.novelty.variables.hasCounted || isAdvance(reached);
    });
    return { end, hasMoved, hasNews: hasMoved || (hasNews && (newsAt > 0 || given.cells === undefined)) };
  };

  let [shorter, movingTurns] = [[] as Step[][], 0];
  while (walker.hasTime) {
    const tried = shorter.pop();
    const { end, hasMoved, hasNews } = turn(tried ?? steps);
    if (tried && !hasMoved) continue;
    if (!end) break;
    steps = tried ?? steps;
    if (tried || (hasMoved && ++movingTurns === PROVEN_TURNS && !given.isTrimmed))
      shorter = shorterTurns(context, steps);
    visit = end;
    elapsed += lengthOf(steps);
    if (hasNews) newsAt = elapsed;
    if (elapsed >= Math.max(PATIENCE * newsAt, given.least ?? 2 * lengthOf(steps))) return undefined;
  }
  const isTrimmed = given.isTrimmed || (movingTurns >= PROVEN_TURNS && shorter.length === 0);
  return walker.hasTime || !walker.keep(visit)
    ? undefined
    : { visit, repetition: { ...given, steps, elapsed, newsAt, isTrimmed } };
}
