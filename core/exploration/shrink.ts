import type { FailedRun } from './reproducer';
import { pressesIn, smallerSteps, withoutPresses } from './smaller-steps';
import { type Gesture, gesturesOf, lengthOf, type Path, sizeOf, type Step, targetOf } from './steps';
import { isGuarded, type World } from './world';

export interface Trials {
  hasTime(): boolean;
  /** Gives the run up to its failure. Undefined if it does not fail. */
  run(candidate: Path, best: FailedRun): FailedRun | undefined;
}

/** How many ways to begin later are tried. */
const LATER_STARTS = 16;
/** Fewer presses in a row than this are not tried as one long one. */
const LEAST_JOINED = 8;
/** How long a press and the pause after it are at least, in seconds. */
const HUMAN_PACE = 0.08;
/** A run is not slowed down if it would then last both over so many seconds, and over so many times as long. */
const [LONGEST_SLOWED, MOST_SLOWING] = [30, 4];

/** Where counters mostly wrap. */
const ROUNDS = [256, 100, 10];

/** Tries a change on ever smaller stretches of a list, as in Zeller and Hildebrandt's delta debugging. */
function overStretches(length: () => number, attempt: (from: number, to: number) => void): void {
  for (let size = length(); size > 0; size = size > 1 ? Math.ceil(size / 2) : 0)
    for (let to = length(); to > 0; to = Math.min(to - size, length())) attempt(Math.max(0, to - size), to);
}

const withoutGestures = (step: Step, isDropped: (gesture: Gesture) => boolean = () => true): Step => ({
  ...step,
  gestures: step.gestures.filter((gesture) => !isDropped(gesture)),
});

/** The bytes of a step that does nothing but send them once. */
function sentBy({ gestures }: Step): { part: string; send: string } | undefined {
  const [{ action, burst }] = gestures.length === 1 ? gestures : [{} as Partial<Gesture>];
  const send = action && 'part' in action && !burst ? action.action.send : undefined;
  return action && 'part' in action && send !== undefined ? { part: action.part, send } : undefined;
}

/** A stimulus file takes what it gives at time 0 for a level, so a pull of NMI there would make no edge. */
const startsWithPull = ({ steps }: Path): boolean =>
  steps.at(0)?.gestures.some(({ offset, action }) => offset === 0 && isGuarded(targetOf(action))) === true;

class Shrinker {
  constructor(
    public best: FailedRun,
    private readonly world: World,
    private readonly trials: Trials,
  ) {}

  private get path(): Path {
    return this.best.path;
  }

  /** Drops the waits, and makes the pulses on free pins brief. A shorter run makes each later trial cheaper. */
  hurry(): void {
    const { world } = this;
    const briefly = (gesture: Gesture): Gesture => {
      const gap =
        'pin' in gesture.action && world.controlOf(gesture.action)?.kind === 'pin'
          ? world.durationOf({ ...gesture, hold: 0 })
          : undefined;
      const { hold, burst } = gesture;
      return gap && hold ? { ...gesture, hold: gap, burst: burst && { ...burst, period: 2 * gap } } : gesture;
    };
    const last = this.path.steps.at(-1);
    const isIdle = (step: Step): boolean => step.gestures.length === 0 && step.length > HUMAN_PACE * world.hertz;
    this.mapSteps((step) => (isIdle(step) && step !== last ? [] : [step]));
    this.mapSteps((step) => {
      if (step === last || step.gestures.length !== 1 || !('pin' in step.gestures[0].action)) return [step];
      const gestures = step.gestures.map(briefly);
      return [{ gestures, length: world.leastLength(gestures) }];
    });
  }

  /** Drops all that is done to one part or pin. Where the moment matters, the steps must keep their time. */
  dropControls(): void {
    for (const preset of this.path.presets)
      this.attempt(({ presets, steps }) => ({ presets: presets.filter((other) => other !== preset), steps }));
    for (const target of new Set(gesturesOf(this.path).map(({ action }) => targetOf(action)))) {
      const isOwn = ({ action }: Gesture): boolean => targetOf(action) === target;
      if (!this.mapSteps((step) => (step.gestures.length > 0 && step.gestures.every(isOwn) ? [] : [step])))
        this.mapSteps((step) => [withoutGestures(step, isOwn)]);
    }
  }

  /** The program may miss a hasty press, or see it only by luck. At a human pace, the inputs are easier to cut down. */
  slowDown(): void {
    const least = Math.round(HUMAN_PACE * this.world.hertz);
    const slowed = (step: Step): Step => {
      const [gesture] = step.gestures;
      if (step.gestures.length !== 1 || gesture.hold === undefined || isGuarded(targetOf(gesture.action))) return step;
      const hold = Math.max(gesture.hold, least);
      const burst = gesture.burst && { ...gesture.burst, period: Math.max(gesture.burst.period, hold + least) };
      const gestures = [{ ...gesture, hold, burst }];
      return {
        gestures,
        length: Math.max(this.world.withGestures(step, gestures).length, this.world.leastLength(gestures) + least),
      };
    };
    const steps = this.path.steps.map(slowed);
    const [length, before] = [lengthOf(steps), lengthOf(this.path.steps)];
    const longest = Math.max(LONGEST_SLOWED * this.world.hertz, MOST_SLOWING * before);
    if (this.trials.hasTime() && length > before && length <= longest)
      this.best = this.trials.run({ ...this.path, steps }, this.best) ?? this.best;
  }

  /** A counter comes round to the same value, so presses may only be dropped a whole round at a time. */
  dropRounds(): void {
    for (const target of new Set(gesturesOf(this.path).map(({ action }) => targetOf(action))))
      for (const round of ROUNDS) {
        const rounds = Math.floor(this.path.steps.reduce((sum, step) => sum + pressesIn(step, target), 0) / round);
        const drop = (count: number): boolean =>
          count > 0 && this.attempt((path) => withoutPresses(path, target, count * round, this.world));
        if (!drop(rounds)) drop(rounds - 1);
      }
  }

  startLater(): void {
    const { length } = this.path.steps;
    const stride = Math.ceil(length / LATER_STARTS);
    for (let dropped = length - 1; dropped > 0 && !this.replace(0, dropped, []); dropped -= stride);
  }

  /** A long path mostly repeats a few steps, so each change is tried on all that are alike. */
  simplifyAlike(): void {
    const counts = new Map<string, number>();
    for (const text of this.path.steps.map((step) => JSON.stringify(step)))
      counts.set(text, (counts.get(text) ?? 0) + 1);
    for (let [alike] of [...counts].filter(([, count]) => count > 2).sort((left, right) => right[1] - left[1])) {
      const swap = (other: Step | undefined): boolean => {
        const isBetter = this.mapSteps((step) => (JSON.stringify(step) !== alike ? [step] : other ? [other] : []));
        if (isBetter) alike = JSON.stringify(other);
        return isBetter;
      };
      if (!swap(undefined)) while (smallerSteps(JSON.parse(alike) as Step, this.world).some(swap));
    }
  }

  dropSteps(): void {
    const count = (): number => this.path.steps.length;
    overStretches(count, (from, to) => this.replace(from, to, []));
    overStretches(count, (from, to) =>
      this.replace(
        from,
        to,
        this.path.steps.slice(from, to).map((step) => withoutGestures(step)),
      ),
    );
  }

  simplifySteps(): void {
    for (let index = 0; index < this.path.steps.length; index++) {
      const tryStep = (other: Step): boolean => this.replace(index, index + 1, [other]);
      while (index < this.path.steps.length && smallerSteps(this.path.steps[index], this.world).some(tryStep));
    }
  }

  /** Hasty presses may only have worked as one long one. */
  joinPresses(): void {
    const pressOf = (step: Step | undefined): string | undefined =>
      step?.gestures.length === 1 && step.gestures[0].hold !== undefined
        ? JSON.stringify(step.gestures[0].action)
        : undefined;
    for (let from = 0, to = 1; from < this.path.steps.length; to = ++from + 1) {
      const { steps } = this.path;
      while (pressOf(steps[from]) !== undefined && pressOf(steps[to]) === pressOf(steps[from])) to++;
      if (to - from < LEAST_JOINED) continue;
      const gestures = [{ offset: 0, action: steps[from].gestures[0].action, hold: lengthOf(steps.slice(from, to)) }];
      const length = this.world.leastLength(gestures) + Math.round(HUMAN_PACE * this.world.hertz);
      const isBorrowed = this.world.controlOf(gestures[0].action)?.kind === 'borrowed';
      if (isBorrowed || !this.replace(from, to, [{ gestures, length }])) from = to - 1;
    }
  }

  joinSends(): void {
    for (let index = this.path.steps.length - 1; index > 0; index--) {
      const pair = this.path.steps.slice(index - 1, index + 1);
      const [first, second] = pair.map(sentBy);
      if (!first || first.part !== second?.part) continue;
      const action = { part: first.part, action: { send: first.send + second.send } };
      this.replace(index - 1, index + 1, [this.world.withGestures(pair[1], [{ offset: 0, action }])]);
    }
  }

  private mapSteps(change: (step: Step) => Step[]): boolean {
    return this.attempt(({ presets, steps }) => ({ presets, steps: steps.flatMap(change) }));
  }

  private replace(from: number, to: number, others: readonly Step[]): boolean {
    return this.attempt(({ presets, steps }) => ({
      presets,
      steps: [...steps.slice(0, from), ...others, ...steps.slice(to)],
    }));
  }

  /** Without time the change is not even made, since copying a long path for each of its steps would take hours. */
  private attempt(change: (path: Path) => Path): boolean {
    if (!this.trials.hasTime()) return false;
    const candidate = change(this.path);
    const size = sizeOf(this.path);
    const failed =
      sizeOf(candidate) < size && !startsWithPull(candidate) ? this.trials.run(candidate, this.best) : undefined;
    // One that only fails after its end has gained a step.
    if (!failed || sizeOf(failed.path) >= size) return false;
    this.best = failed;
    return true;
  }
}

/** Makes a failing run smaller until no change does, the boldest changes first. */
export function shrink(run: FailedRun, world: World, trials: Trials): FailedRun {
  const shrinker = new Shrinker(run, world, trials);
  shrinker.joinPresses();
  shrinker.slowDown();
  for (let before: FailedRun | undefined; shrinker.best !== before;) {
    before = shrinker.best;
    shrinker.dropRounds();
    shrinker.hurry();
    shrinker.joinPresses();
    shrinker.dropControls();
    shrinker.simplifyAlike();
    shrinker.startLater();
    shrinker.dropSteps();
    shrinker.simplifySteps();
    shrinker.joinSends();
  }
  return shrinker.best;
}
