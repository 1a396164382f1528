import { smallerSteps } from './smaller-steps';
import { type Gesture, gesturesOf, lengthOf, type Path, sizeOf, type Step, targetOf } from './steps';
import type { World } from './world';

/** Gives the path up to its failure, if that is smaller than any before, and there was time left to try. */
export type Trial = (path: Path) => Path | undefined;

/** How many ways to begin later are tried. */
const LATER_STARTS = 16;
/** How long a press and the pause after it are at least, in seconds. */
const HUMAN_PACE = 0.08;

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

class Shrinker {
  constructor(
    public path: Path,
    private readonly world: World,
    private readonly trial: Trial,
  ) {}

  /** Drops all that is done to one part or pin. Where the moment matters, the steps must keep their time. */
  dropControls(): void {
    for (const preset of this.path.presets)
      this.attempt({ ...this.path, presets: this.path.presets.filter((other) => other !== preset) });
    for (const target of new Set(gesturesOf(this.path).map(({ action }) => targetOf(action)))) {
      const isOwn = ({ action }: Gesture): boolean => targetOf(action) === target;
      if (!this.mapSteps((step) => (step.gestures.length > 0 && step.gestures.every(isOwn) ? [] : [step])))
        this.mapSteps((step) => [withoutGestures(step, isOwn)]);
    }
  }

  /** The program may miss most of a run of hasty presses. At a human pace, far fewer may do. */
  slowDown(): void {
    const least = Math.round(HUMAN_PACE * this.world.hertz);
    const slowed = (step: Step): Step => {
      const [gesture] = step.gestures;
      if (step.gestures.length !== 1 || gesture.hold === undefined || !('part' in gesture.action)) return step;
      const hold = Math.max(gesture.hold, least);
      const burst = gesture.burst && { ...gesture.burst, period: Math.max(gesture.burst.period, hold + least) };
      const gestures = [{ ...gesture, hold, burst }];
      return {
        gestures,
        length: Math.max(this.world.withGestures(step, gestures).length, this.world.leastLength(gestures) + least),
      };
    };
    const steps = this.path.steps.map(slowed);
    if (lengthOf(steps) > lengthOf(this.path.steps)) this.path = this.trial({ ...this.path, steps }) ?? this.path;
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
    return this.attempt({ ...this.path, steps: this.path.steps.flatMap(change) });
  }

  private replace(from: number, to: number, steps: readonly Step[]): boolean {
    return this.attempt({
      ...this.path,
      steps: [...this.path.steps.slice(0, from), ...steps, ...this.path.steps.slice(to)],
    });
  }

  private attempt(candidate: Path): boolean {
    const failing = sizeOf(candidate) < sizeOf(this.path) ? this.trial(candidate) : undefined;
    this.path = failing ?? this.path;
    return failing !== undefined;
  }
}

/** Makes a failing path smaller until no change does, the boldest changes first. */
export function shrink(path: Path, world: World, trial: Trial): void {
  const shrinker = new Shrinker(path, world, trial);
  for (let before: Path | undefined; shrinker.path !== before;) {
    before = shrinker.path;
    shrinker.dropControls();
    shrinker.slowDown();
    shrinker.startLater();
    shrinker.simplifyAlike();
    shrinker.dropSteps();
    shrinker.simplifySteps();
    shrinker.joinSends();
  }
}
