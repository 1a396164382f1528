import { type Gesture, type Step, undoing, waiting } from '../steps';
import type { Visit } from '../walker';
import type { JobContext } from './context';

const PIECES = 16;
/** In seconds. */
const [LEAST_PIECE, FIRST_LONG_PRESS] = [0.25, 0.7];
/** Each hold of a key is this much longer than the last. */
const GROWTH = 1.5;

/** In pieces, so that the search can go on from what happens on the way. */
function waits({ setting, generator }: JobContext, total: number): Step[] {
  const least = generator.stepOf([], LEAST_PIECE * setting.hertz).length;
  const count = Math.max(1, Math.min(PIECES, Math.floor(total / least)));
  return Array<Step>(count).fill(waiting(Math.max(least, total / count)));
}

/** A key cannot stay down between steps, so it is held for longer and longer, until the lengths add up to `total`. */
function holdKey(context: JobContext, start: Visit, gesture: Gesture, total: number): void {
  const { setting, walker, generator, random } = context;
  const first = Math.max(random.around(FIRST_LONG_PRESS), total / setting.hertz / PIECES);
  for (let seconds = first, left = total; left > 0 && walker.hasTime; seconds *= GROWTH) {
    const hold = generator.periods(seconds);
    walker.take(start, generator.stepOf([{ ...gesture, hold }], generator.time()));
    left -= hold;
  }
}

/** Waits or holds for much of the job's time, for timeouts and long presses. */
export function linger(context: JobContext, start: Visit): void {
  const { job, setting, walker, generator, random } = context;
  const once = (gesture: Gesture): Step => generator.stepOf([gesture], generator.time());
  while (walker.hasTime && walker.goTo(start)) {
    const length = generator.periods(random.around(job.allowance / setting.hertz / random.pick([1, 1, 2])));
    const control = random.chance(0.8) ? generator.control(true) : undefined;
    const gesture = control && generator.gesture(control);
    if (gesture?.hold === undefined || control?.kind === 'borrowed' || random.chance(0.25))
      walker.takeAll(start, [...(gesture ? [once(gesture)] : []), ...waits(context, length)]);
    else if (control?.kind === 'keys') holdKey(context, start, gesture, length);
    else {
      const [down, up] = [gesture.action, undoing(gesture.action)].map((action) => once({ offset: 0, action }));
      walker.takeAll(start, [down, ...waits(context, length), up]);
    }
  }
}
