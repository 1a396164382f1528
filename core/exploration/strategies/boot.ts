import type { Weighted } from '../random';
import type { Gesture } from '../steps';
import type { Visit } from '../walker';
import type { JobContext } from './context';

/** In seconds. A program may look at once, or only after it has shown its name. */
// prettier-ignore
const HOLDS: Weighted<number> = [[8, 0.15], [2, 0.8], [2, 3]];
const MOST_CONTROLS = 4;

/** Works a few controls at once, each of them once, so that a keypad has only one key down. */
function chord({ generator, random }: JobContext): Gesture[] {
  const hold = generator.periods(random.around(random.weighted(HOLDS)));
  const controls = new Set(Array.from({ length: random.geometric(0.7, MOST_CONTROLS) }, () => generator.control()));
  return [...controls].flatMap((control) => {
    if (!control || control.kind === 'bytes' || control.kind === 'borrowed') return [];
    const gesture = generator.gesture(control);
    return gesture.hold === undefined ? gesture : { ...gesture, hold: Math.max(hold, control.gap) };
  });
}

/** Switches on with keys held, jumpers set and knobs turned, which is how service modes are entered. */
export function boot(context: JobContext, powerOn: Visit): void {
  const { walker, generator } = context;
  while (walker.hasTime && walker.goTo(powerOn))
    walker.take(powerOn, generator.stepOf(chord(context), generator.time()));
}
