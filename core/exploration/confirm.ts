import { endOf, parseStimulus } from '../circuit/stimulus';
import { findingFile } from './finding-file';
import type { ConfirmJob, ConfirmResult, Finding } from './jobs';
import type { Player } from './player';
import { type Failure, isFatal, Rig } from './rig';
import type { Setting } from './setting';
import { shrink } from './shrink';
import { type Path, sizeOf, waiting } from './steps';
import { tell } from './story';

/** A trial of the shrinker runs on for this long, since a change may put the failure off. In seconds. */
const GRACE = 0.05;

interface FailedRun {
  /** Up to the step that failed. */
  readonly path: Path;
  readonly failure: Failure;
  readonly time: number;
}

const breaksWorld = (failure: Failure, { key, excused }: ConfirmJob): boolean =>
  failure.isOfInputs === true && failure.key !== key && !excused.includes(failure.key);

/** Plays a path from power-on, until the job's failure. */
function tryPath(player: Player, path: Path, job: ConfirmJob): FailedRun | undefined {
  let found: Omit<FailedRun, 'path'> | undefined;
  player.restore(player.powerOn(path.presets));
  player.failed = (failure) => {
    if (failure.key === job.key) found ??= { failure, time: player.machine.timebase.time };
    return found !== undefined || isFatal(failure) || breaksWorld(failure, job);
  };
  let [start, count] = [0, 0];
  for (const step of path.steps) {
    count++;
    if (!player.play(step, start)) break;
    start += step.length;
  }
  return found && { ...found, path: { ...path, steps: path.steps.slice(0, count) } };
}

/** Writes the stimulus file, and runs that on a new board as `st6 run` would. */
function replay(setting: Setting, run: FailedRun, job: ConfirmJob): Finding | undefined {
  const { names, circuit, hertz, invariants } = setting;
  const story = tell(run.path, run.time, setting);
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

export function confirm(setting: Setting, player: Player, job: ConfirmJob): ConfirmResult {
  const grace = waiting(Math.max(GRACE * setting.hertz, setting.world.leastLength([])));
  let spent = 0;
  const run = (path: Path): FailedRun | undefined => {
    const failed = tryPath(player, { ...path, steps: [...path.steps, grace] }, job);
    spent += player.machine.timebase.time + grace.length;
    return failed;
  };
  const whole = run(job.path);
  if (!whole) return { spent, finding: undefined };
  let shortest = whole;
  shrink(whole.path, setting.world, (candidate) => {
    const failed = spent < job.allowance ? run(candidate) : undefined;
    // A path that only fails in the time of grace has gained a step, and might never get smaller.
    const isSmaller =
      failed && failed.time <= shortest.time + grace.length && sizeOf(failed.path) < sizeOf(shortest.path);
    if (isSmaller) shortest = failed;
    return isSmaller ? failed.path : undefined;
  });
  return { spent, finding: replay(setting, shortest, job) ?? replay(setting, whole, job) };
}
