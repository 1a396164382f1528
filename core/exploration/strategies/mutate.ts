import type { Gesture, Step } from '../steps';
import { isAdvance, trailOf, type Visit } from '../walker';
import type { JobContext } from './context';

/** How many steps back a change may be. */
export const MUTATED_STEPS = 12;

/** The step at `index` of a trail gives way to `steps`. */
interface Change {
  readonly index: number;
  readonly steps: readonly Step[];
}

function otherGesture({ setting, generator, random }: JobContext, gesture: Gesture): Gesture {
  const { action, hold } = gesture;
  const control = setting.world.controlOf(action);
  if (!control || control.kind === 'borrowed') return gesture;
  if ('part' in action && action.action.send !== undefined && random.chance(0.85))
    return { offset: 0, action: { part: action.part, action: { send: generator.texts.mutated(action.action.send) } } };
  const fresh = generator.gesture(control);
  if (hold === undefined || fresh.hold === undefined) return fresh;
  return control.kind === 'keys' && random.chance(0.8) ? { ...fresh, hold } : { offset: 0, action, hold: fresh.hold };
}

function randomChange(context: JobContext, trail: readonly Visit[]): Change {
  const { setting, generator, random } = context;
  const index = trail.length - random.geometric(0.65, trail.length);
  const { step } = trail[index];
  const { gestures } = step;
  const make = random.weighted<() => Step[]>([
    [gestures.length === 1 ? 8 : 0, () => [setting.world.withGestures(step, [otherGesture(context, gestures[0])])]],
    [2, () => [generator.step(), step]],
    [1, () => [generator.stepOf(gestures, generator.time())]],
    [1, () => [step, step]],
    [1, () => (index < trail.length - 1 ? [] : [generator.step()])],
  ]);
  return { index, steps: make() };
}

/** Changes one of the last steps, and plays the rest again. It moves on to wherever the program got further. */
export function mutate(context: JobContext, start: Visit): void {
  const { walker } = context;
  let trail = trailOf(start, MUTATED_STEPS);
  while (trail.length > 0 && walker.hasTime) {
    context.generator.drawSwarm(start.step);
    const { index, steps } = randomChange(context, trail);
    const [from, rest] = [trail[index].parent, trail.slice(index + 1).map(({ step }) => step)];
    let hasAdvanced = false;
    const end = from && walker.takeAll(from, [...steps, ...rest], (visit) => (hasAdvanced ||= isAdvance(visit)));
    if (end && hasAdvanced) trail = trailOf(end, MUTATED_STEPS);
  }
}
