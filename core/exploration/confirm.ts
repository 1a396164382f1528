import { endOf, parseStimulus } from '../circuit/stimulus';
import { findingFile } from './finding-file';
import type { ConfirmJob, ConfirmResult, Finding } from './jobs';
import type { Player } from './player';
import { type FailedRun, Reproducer } from './reproducer';
import { type Failure, Rig } from './rig';
import type { Setting } from './setting';
import { shrink } from './shrink';
import { lengthOf, type Path, sizeOf, waiting } from './steps';
import { tell } from './story';
import type { World } from './world';

/** In seconds. See `Reproducer`. */
const GRACE = 0.05;
/** A race is only swept for if it shows this soon after its input, since each moment costs that long. In seconds. */
const LONGEST_LAG = 0.01;

const breaksWorld = (failure: Failure, { key, excused }: ConfirmJob): boolean =>
  failure.isOfInputs === true && failure.key !== key && !excused.includes(failure.key);

/** Writes the stimulus file, and runs that on a new board as `st6 run` would. */
function replay(setting: Setting, run: FailedRun, story: string, job: ConfirmJob): Finding | undefined {
  const { names, circuit, hertz, invariants } = setting;
  const invariant = invariants.at(run.failure.expectation ?? invariants.length);
  const text = findingFile({ ...run, code: run.failure.code, invariant, story }, setting);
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

/** Shrinks a failing path, and reports it only if its stimulus file replays. */
export function confirm(setting: Setting, player: Player, job: ConfirmJob): ConfirmResult {
  const { hertz, world } = setting;
  const grace = Math.max(Math.round(GRACE * hertz), world.leastLength([]));
  const reproducer = new Reproducer(player, job.key, (failure) => breaksWorld(failure, job), grace);
  const whole = reproducer.run(job.path);
  if (!whole) return { spent: reproducer.spent, finding: undefined };
  const isRace = reproducer.isRace(whole);
  let shortest = whole;
  const shrinkBy = (run: (path: Path) => FailedRun | undefined): void =>
    shrink(shortest.path, world, (candidate) => {
      const failed = reproducer.spent < job.allowance ? run(candidate) : undefined;
      // One that fails only in the time of grace has gained a step.
      return failed && sizeOf(failed.path) < sizeOf(shortest.path) ? (shortest = failed).path : undefined;
    });
  const lag = isRace ? lagOf(whole) + 4 * world.leastLength([]) : Infinity;
  if (lag > LONGEST_LAG * hertz) shrinkBy((path) => reproducer.run(path));
  else {
    shortest = { ...whole, path: withLastGestureApart(whole.path, world) };
    shrinkBy((path) =>
      path.steps.at(-1) === shortest.path.steps.at(-1) ? reproducer.runWithSweep(path, lag) : reproducer.run(path),
    );
  }
  const told = (run: FailedRun): string => tell(run.path, run.time, isRace && reproducer.isRace(run), setting);
  const finding = replay(setting, shortest, told(shortest), job) ?? replay(setting, whole, told(whole), job);
  return { spent: reproducer.spent, finding };
}
