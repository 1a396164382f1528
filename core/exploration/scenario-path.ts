import { endOf, type Stimulus } from '../circuit/stimulus';
import { THRESHOLD_VOLTS } from '../emulator/ramp';
import { type Gesture, type Path, type Step, targetOf, type TimedAction } from './steps';
import { isGuarded, MARGIN } from './world';

/** A step ends no sooner than this after an input, so that any other may follow it. */
const QUIET_SECONDS = 2e-3;
/** The last entry's effect must have time to show. */
const TAIL_SECONDS = 0.1;
/** A long wait is cut this soon after an input, so that the search can go on from before a timeout too. */
const SETTLING_SECONDS = 1;

function isUndoneBy(first: TimedAction, second: TimedAction): boolean {
  if (targetOf(first) !== targetOf(second)) return false;
  if ('power' in first && 'power' in second) return !first.power && second.power;
  if ('pin' in first && 'pin' in second) return first.volts === 0 && (second.volts ?? Infinity) >= THRESHOLD_VOLTS;
  if (!('part' in first && 'part' in second) || !first.action.press) return false;
  return second.action.press === false || second.action.release === first.action.press;
}

/** The first input after the one at `index`, and before `end`, that undoes it. */
function releaseOf(inputs: readonly TimedAction[], index: number, end: number): TimedAction | undefined {
  for (let at = index + 1; at < Math.min(end, inputs.length); at++)
    if (isUndoneBy(inputs[index], inputs[at])) return inputs[at];
  return undefined;
}

/** Joins each press to its release. A key, or a pull of RESET, NMI or the power, must never be left on by a change. */
function gesturesOf(inputs: readonly TimedAction[], end: number): Gesture[] {
  const releases = new Set<TimedAction>();
  return inputs.flatMap((input, index) => {
    if (releases.has(input)) return [];
    const { time: offset, ...action } = input;
    const isKey = 'part' in action && typeof action.action.press === 'string';
    const mustEnd = isKey || isGuarded(targetOf(action));
    if (!mustEnd && 'pin' in action) return { offset, action };
    const release = releaseOf(inputs, index, mustEnd ? inputs.length : index + 2);
    if (release) releases.add(release);
    return { offset, action, hold: release ? release.time - offset : isKey ? end - offset : undefined };
  });
}

/** The inputs of a stimulus file, cut into steps wherever nothing is under way. */
export function scenarioPath(stimulus: Stimulus, hertz: number): Path {
  const inputs = stimulus.inputs.flatMap((input) => ('probe' in input || 'edge' in input ? [] : input));
  const quiet = Math.max(Math.ceil(QUIET_SECONDS * hertz), 2 * MARGIN);
  const end = endOf(stimulus, hertz) + Math.round(TAIL_SECONDS * hertz);
  const gestures = gesturesOf(inputs, end);
  const isPreset = ({ offset, hold }: Gesture): boolean => offset === 0 && hold === undefined;

  const steps: Step[] = [];
  let [start, busyUntil, open] = [0, 0, [] as Gesture[]];
  const settling = Math.max(Math.round(SETTLING_SECONDS * hertz), quiet);
  const cutAt = (time: number): void => {
    if (open.length > 0 && time > busyUntil + 2 * settling) cutAt(busyUntil + settling);
    steps.push({ gestures: open, length: time - start });
    [start, open] = [time, []];
  };
  for (const gesture of gestures.filter((other) => !isPreset(other))) {
    const { offset, hold = 0, action } = gesture;
    if (offset >= busyUntil + quiet) cutAt(offset);
    open.push({ ...gesture, offset: Math.max(offset, 1) - start });
    busyUntil = Math.max(busyUntil, offset + hold + (('over' in action && action.over) || 0));
  }
  cutAt(Math.max(end, busyUntil + quiet));
  return { presets: gestures.filter(isPreset).map(({ action }) => action), steps };
}
