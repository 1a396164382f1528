import { type Step, waiting } from '../steps';
import type { Visit } from '../walker';
import type { JobContext } from './context';

/** Waits or holds for much of the job's time, for timeouts and long presses. */
export function linger({ job, setting, walker, generator, random }: JobContext, start: Visit): void {
  const { hertz } = setting;
  while (walker.hasTime && walker.goTo(start)) {
    const length = generator.periods(random.around(job.allowance / hertz / random.pick([1, 2, 4])));
    const control = random.chance(0.6) ? generator.control() : undefined;
    const gesture = control && generator.gesture(control);
    const isHeld = gesture?.hold !== undefined && control?.kind !== 'borrowed' && random.chance(0.7);
    const steps = isHeld
      ? [generator.stepOf([{ ...gesture, hold: length }], generator.time()), generator.wait()]
      : [
          ...(gesture ? [generator.stepOf([gesture], generator.time())] : []),
          ...evenWaits(length, generator.stepOf([], hertz / 4).length),
        ];
    walker.takeAll(start, steps);
  }
}

/** In pieces, so that what happens on the way can be gone on from. */
function evenWaits(total: number, least: number): Step[] {
  const count = Math.max(1, Math.min(16, Math.floor(total / least)));
  return Array<Step>(count).fill(waiting(Math.max(least, total / count)));
}
