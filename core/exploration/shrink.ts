import { type Gesture, gesturesOf, type Path, sizeOf, type Step, targetOf } from './steps';
import type { World } from './world';

/** Gives the path up to its failure, or undefined if it does not fail, or if there is no time left to try. */
export type Trial = (path: Path) => Path | undefined;

/** Tries a change on ever smaller stretches of a list, as in Zeller and Hildebrandt's delta debugging. */
function overStretches(length: () => number, attempt: (from: number, to: number) => boolean): void {
  for (let size = length(); size > 0; size = size > 1 ? Math.ceil(size / 2) : 0)
    for (let to = length(); to > 0; to = Math.min(to - size, length())) attempt(Math.max(0, to - size), to);
}

/** Makes a failing path as short as trials allow: first fewer steps, then fewer gestures, then smaller ones. */
class Shrinker {
  constructor(
    public path: Path,
    private readonly world: World,
    private readonly trial: Trial,
  ) {}

  /** Returns whether it dropped anything. */
  dropSteps(): boolean {
    const before = this.path;
    const count = (): number => this.path.steps.length;
    this.attempt({ ...this.path, presets: [] });
    overStretches(count, (from, to) => this.replace(from, to, []));
    // Where the moment matters, a step must keep its time.
    overStretches(count, (from, to) => {
      const steps = this.path.steps.slice(from, to);
      const hasGestures = steps.some(({ gestures }) => gestures.length > 0);
      return (
        hasGestures &&
        this.replace(
          from,
          to,
          steps.map((step) => ({ ...step, gestures: [] })),
        )
      );
    });
    for (const preset of this.path.presets)
      this.attempt({ ...this.path, presets: this.path.presets.filter((other) => other !== preset) });
    return this.path !== before;
  }

  /** A long path mostly repeats a few steps, so each change is first tried on all that are alike. */
  simplifyAlike(): void {
    const isOf = (target: unknown) => (gesture: Gesture) => targetOf(gesture.action) === target;
    for (const target of new Set(gesturesOf(this.path).map(({ action }) => targetOf(action))))
      void (
        this.mapSteps((step) => (step.gestures.length > 0 && step.gestures.every(isOf(target)) ? [] : [step])) ||
        this.mapSteps((step) => [{ ...step, gestures: step.gestures.filter((gesture) => !isOf(target)(gesture)) }])
      );
    const texts = this.path.steps.map((step) => JSON.stringify(step));
    for (const text of new Set(texts.filter((other, index) => texts.indexOf(other) < index))) {
      let alike = text;
      const swap = (other: Step | undefined): boolean => {
        const isBetter = this.mapSteps((step) => (JSON.stringify(step) !== alike ? [step] : other ? [other] : []));
        if (isBetter) alike = JSON.stringify(other);
        return isBetter;
      };
      if (!swap(undefined)) while (this.smallerThan(JSON.parse(alike) as Step).some(swap));
    }
  }

  simplifySteps(): void {
    for (let index = 0; index < this.path.steps.length; index++) {
      const step = (): Step | undefined => this.path.steps.at(index);
      const tryStep = (other: Step): boolean => this.replace(index, index + 1, [other]);
      for (let isSmaller = true; isSmaller;) {
        const present = step();
        isSmaller = present !== undefined && this.smallerThan(present).some(tryStep);
      }
    }
  }

  private smallerThan(step: Step): Step[] {
    const { gestures, length } = step;
    const rest = length - this.world.leastLength(gestures);
    const fewer = gestures.length > 1 ? gestures.map((_, at) => ({ length, gestures: gestures.toSpliced(at, 1) })) : [];
    const smaller = gestures.flatMap((gesture, at) =>
      this.smallerGestures(gesture).map((other) => this.world.withGestures(step, gestures.with(at, other))),
    );
    const sooner = rest > this.world.hertz / 2 ? [{ gestures, length: length - this.rounded(rest / 2) }] : [];
    return [...fewer, ...smaller, ...sooner];
  }

  private smallerGestures(gesture: Gesture): Gesture[] {
    const { action, hold, burst } = gesture;
    if (burst) {
      const counts = new Set([1, Math.ceil(burst.count / 2), Math.floor(burst.count * 0.9), burst.count - 1]);
      return Array.from(counts, (count) => ({ ...gesture, burst: count > 1 ? { ...burst, count } : undefined }));
    }
    if (hold !== undefined)
      return hold > this.world.hertz / 4
        ? [0.5, 0.8].map((share) => ({ ...gesture, hold: this.rounded(hold * share) }))
        : [];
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

  /** To two digits of a second. */
  private rounded(periods: number): number {
    return Math.round(Number((periods / this.world.hertz).toPrecision(2)) * this.world.hertz);
  }

  private mapSteps(change: (step: Step) => Step[]): boolean {
    return this.attempt({ ...this.path, steps: this.path.steps.flatMap(change) });
  }

  private replace(from: number, to: number, steps: readonly Step[]): boolean {
    return this.attempt({ ...this.path, steps: this.path.steps.toSpliced(from, to - from, ...steps) });
  }

  private attempt(candidate: Path): boolean {
    const failing = sizeOf(candidate) < sizeOf(this.path) ? this.trial(candidate) : undefined;
    this.path = failing ?? this.path;
    return failing !== undefined;
  }
}

export function shrink(path: Path, world: World, trial: Trial): Path {
  const shrinker = new Shrinker(path, world, trial);
  shrinker.simplifyAlike();
  while (shrinker.dropSteps());
  shrinker.simplifySteps();
  shrinker.dropSteps();
  return shrinker.path;
}
