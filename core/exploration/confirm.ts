import { endOf, parseStimulus } from '../circuit/stimulus';
import { LIMITS } from '../text/limits';
import { findingFile } from './finding-file';
import type { ConfirmJob, ConfirmResult, Finding } from './jobs';
import type { Player } from './player';
import { type FailedRun, Reproducer } from './reproducer';
import { type Failure, Rig } from './rig';
import type { Setting } from './setting';
import { shrink, type Trials } from './shrink';
import { lengthOf, type Path, waiting } from './steps';
import { tell, type TimingCondition } from './story';
import type { World } from './world';

/** How long a trial runs on after its last step, in seconds. */
const GRACE = 0.05;
/** Shrinking looks anew for a race's moment only if it fails this soon after its input, in seconds. Else it costs too much. */
const LONGEST_LAG = 0.01;

/** A shorter path is run on for up to this long, to where the longer one failed. In seconds. */
const LONGEST_MADE_UP = 2;

/** In seconds. Inputs at time 0 that fail to bring the failure when they come this much later are told as at power-on. */
const AFTER_POWER_ON = 1;

/** Whether the inputs have broken an `@every`, which the real world would not. */
const breaksWorld = (failure: Failure, { key, excused }: ConfirmJob): boolean =>
  failure.isOfInputs === true && failure.key !== key && !excused.includes(failure.key);

/** Writes the stimulus file, and runs that on a new board as `st6 run` would. */
function replay(setting: Setting, run: FailedRun, story: string, job: ConfirmJob): Finding | undefined {
  const { names, circuit, hertz, invariants } = setting;
  const invariant = invariants.at(run.failure.expectation ?? invariants.length);
  const text = findingFile({ ...run, code: run.failure.code, invariant, story }, setting);
  if (text.length > LIMITS.stimulusBytes) return undefined;
  const stimulus = parseStimulus(text, 'finding', { names, circuit, hertz });
  let finding: Finding | undefined;
  let isSound = true;
  const { machine } = new Rig(setting, stimulus, (failure) => {
    isSound &&= finding !== undefined || !breaksWorld(failure, job);
    if (failure.key !== job.key || finding) return;
    const { message, at } = failure.describe();
    const { code, address } = failure;
    finding = { code, address, message, at: invariant?.place() ?? at, seconds: machine.seconds, story, stimulus: text };
  });
  machine.run({ time: endOf(stimulus, hertz) });
  return isSound ? finding : undefined;
}

/** The time to the failure from the one gesture of the last step. Infinity if that has none, or more. */
function lagOf({ path, time }: FailedRun): number {
  const { gestures, length } = path.steps[path.steps.length - 1];
  const isSingle = gestures.length === 1 && !gestures[0].burst;
  return isSingle ? time - (lengthOf(path.steps) - length + gestures[0].offset) : Infinity;
}

/** The same run, with the wait before the last gesture as a step of its own. */
function withLastGestureApart(path: Path, world: World): Path {
  const {
    gestures: [gesture],
    length,
  } = path.steps[path.steps.length - 1];
  if (gesture.offset < world.leastLength([])) return path;
  const last = { gestures: [{ ...gesture, offset: 0 }], length: length - gesture.offset };
  return { ...path, steps: [...path.steps.slice(0, -1), waiting(gesture.offset), last] };
}

function timingAtStart({ path }: FailedRun, reproducer: Reproducer, hertz: number): TimingCondition {
  if (!path.steps[0].gestures.some(({ offset }) => offset === 0)) return 'any';
  return reproducer.run({ ...path, steps: [waiting(AFTER_POWER_ON * hertz), ...path.steps] }) ? 'any' : 'power-on';
}

/** Shrinks a failing path, and reports it only if its stimulus file replays. */
export function confirm(setting: Setting, player: Player, job: ConfirmJob): ConfirmResult {
  const { hertz, world } = setting;
  const grace = Math.max(Math.round(GRACE * hertz), world.leastLength([]));
  const reproducer = new Reproducer(player, job.key, (failure) => breaksWorld(failure, job), grace);
  const whole = reproducer.run(job.path);
  if (!whole) return { spent: reproducer.spent, finding: undefined };
  const isRace = reproducer.isRace(whole);
  const lag = isRace ? lagOf(whole) + 4 * world.leastLength([]) : Infinity;
  const isSwept = lag <= LONGEST_LAG * hertz;
  const first = isSwept ? { ...whole, path: withLastGestureApart(whole.path, world) } : whole;
  const run: Trials['run'] = (candidate, best) => {
    if (isSwept && candidate.steps.at(-1) === best.path.steps.at(-1) && lagOf(best) < lag)
      return reproducer.runWithSweep(candidate, lag);
    // What was dropped may only have passed the time.
    const lost = Math.min(best.time - lengthOf(candidate.steps), LONGEST_MADE_UP * hertz);
    return reproducer.run(lost > grace ? { ...candidate, steps: [...candidate.steps, waiting(lost)] } : candidate);
  };
  const shortest = shrink(first, world, { run, hasTime: () => reproducer.spent < job.allowance });
  const told = (failed: FailedRun): string => {
    const timing = isRace && reproducer.isRace(failed) ? 'race' : timingAtStart(failed, reproducer, hertz);
    return tell(failed.path, failed.time, timing, setting);
  };
  const finding = replay(setting, shortest, told(shortest), job) ?? replay(setting, whole, told(whole), job);
  return { spent: reproducer.spent, finding };
}
