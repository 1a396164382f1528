import { type Gesture, type Path, type Step, type Target, targetOf } from './steps';
import type { World } from './world';

/** In seconds. Shorter times are left as they are, since a press cut to the least that works is no longer like a real one. */
const [LONG_HOLD, LONG_REST, LONG_BURST] = [0.25, 0.4, 2];

/** To two digits of a second. */
const rounded = (periods: number, { hertz }: World): number =>
  Math.round(Number((periods / hertz).toPrecision(2)) * hertz);

function smallerBursts(gesture: Gesture, { count, period }: NonNullable<Gesture['burst']>, world: World): Gesture[] {
  const counts = new Set([1, Math.ceil(count / 2), Math.floor(count * 0.8), count - 1]);
  const fewer = Array.from(counts, (less) => ({ ...gesture, burst: less > 1 ? { count: less, period } : undefined }));
  if (gesture.hold === undefined || world.controlOf(gesture.action)?.kind === 'borrowed') return fewer;
  // Presses in quick succession may only have worked as one long one.
  const held = { ...gesture, burst: undefined, hold: rounded(count * period, world) };
  const brief = {
    ...gesture,
    hold: Math.max(rounded(gesture.hold / 4, world), world.controlOf(gesture.action)?.gap ?? Infinity),
  };
  const quicker = { ...brief, burst: { count, period: Math.max(rounded(period / 4, world), world.durationOf(brief)) } };
  const isQuicker = count * period > LONG_BURST * world.hertz && quicker.burst.period < period;
  // The first press may have come before the program was ready for it.
  const later = { ...fewer[fewer.length - 1], offset: gesture.offset + period };
  return [fewer[0], held, ...(isQuicker ? [quicker] : []), ...fewer.slice(1), later];
}

function smallerGestures(gesture: Gesture, world: World): Gesture[] {
  const { action, hold, burst } = gesture;
  const kind = world.controlOf(action)?.kind;
  if (burst) return smallerBursts(gesture, burst, world);
  if (hold !== undefined) {
    const isLong = hold > LONG_HOLD * world.hertz && kind !== 'borrowed';
    const holds = isLong ? [0.5, 0.8].map((share) => rounded(hold * share, world)) : [];
    return holds
      .filter((less) => less >= (world.controlOf(action)?.gap ?? Infinity))
      .map((less) => ({ ...gesture, hold: less }));
  }
  if (!('part' in action) || (action.action.send?.length ?? 0) < 2) return [];
  const { send = '' } = action.action;
  const half = send.length >> 1;
  const texts = [
    send.slice(half),
    send.slice(0, half),
    ...[...send].map((_, at) => send.slice(0, at) + send.slice(at + 1)),
  ];
  return Array.from(new Set(texts), (text) => ({ ...gesture, action: { ...action, action: { send: text } } }));
}

/** The step with its holds, its bursts and its rest so many times as quick, as far as the world allows. */
export function quickerStep(step: Step, factor: number, world: World): Step {
  const gestures = step.gestures.map((gesture) => {
    const control = world.controlOf(gesture.action);
    if (!control || control.kind === 'borrowed' || step.gestures.length > 1) return gesture;
    const { hold, burst } = gesture;
    const brief = { ...gesture, hold: hold && Math.max(rounded(hold / factor, world), control.gap) };
    const period = Math.max(rounded((burst?.period ?? 0) / factor, world), world.durationOf(brief));
    return { ...brief, burst: burst && { ...burst, period } };
  });
  const rest = Math.max(0, step.length - world.leastLength(step.gestures));
  return { gestures, length: world.leastLength(gestures) + rounded(rest / factor, world) };
}

/** How often a step presses or pulses the target, if that is all that it does. */
export function pressesIn({ gestures }: Step, target: Target): number {
  const isPress = gestures.length === 1 && gestures[0].hold !== undefined && targetOf(gestures[0].action) === target;
  return isPress ? (gestures[0].burst?.count ?? 1) : 0;
}

/** The path without its first `count` presses of the target. */
export function withoutPresses(path: Path, target: Target, count: number, world: World): Path {
  let left = count;
  const steps = path.steps.flatMap((step) => {
    const presses = pressesIn(step, target);
    const dropped = Math.min(presses, left);
    left -= dropped;
    if (dropped === 0) return step;
    const [gesture] = step.gestures;
    if (dropped === presses || !gesture.burst) return [];
    return world.withGestures(step, [{ ...gesture, burst: { ...gesture.burst, count: presses - dropped } }]);
  });
  return { ...path, steps };
}

/** Steps like this one that do less or take less time, the boldest first. */
export function smallerSteps(step: Step, world: World): Step[] {
  const { gestures, length } = step;
  const rest = length - world.leastLength(gestures);
  const fewer = gestures.length > 1 ? gestures.map((_, at) => ({ length, gestures: gestures.toSpliced(at, 1) })) : [];
  const smaller = gestures.flatMap((gesture, at) =>
    smallerGestures(gesture, world).map((other) => world.withGestures(step, gestures.with(at, other))),
  );
  const sooner = rest > LONG_REST * world.hertz ? [{ gestures, length: length - rounded(rest / 2, world) }] : [];
  return [...fewer, ...smaller, ...sooner];
}
