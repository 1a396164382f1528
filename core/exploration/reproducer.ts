import { CLOCKS_PER_CYCLE } from '../isa/form';
import type { Player } from './player';
import { type Failure, isFatal } from './rig';
import { lengthOf, type Path, type Step, waiting } from './steps';

export interface FailedRun {
  /** Up to the step that failed. */
  readonly path: Path;
  readonly failure: Failure;
  readonly time: number;
}

/** A race is looked for at this many moments, each so many cycles after the last. That covers a main loop of 1 ms at 8 MHz. */
const [MOMENTS, CYCLES_APART] = [200, 3];

const delayed = ({ gestures, length }: Step, delay: number): Step => ({
  gestures: gestures.map((gesture) => ({ ...gesture, offset: gesture.offset + delay })),
  length: length + delay,
});

/** Plays paths from power-on, to see whether they bring about one failure. */
export class Reproducer {
  /** The time that it has run for. */
  spent = 0;
  private found: Omit<FailedRun, 'path'> | undefined;

  /** A run goes on for `grace` after its path, since a change may put the failure off. */
  constructor(
    private readonly player: Player,
    key: string,
    isImpossible: (failure: Failure) => boolean,
    private readonly grace: number,
  ) {
    player.failed = (failure) => {
      if (failure.key === key) this.found ??= { failure, time: player.machine.timebase.time };
      return this.found !== undefined || isFatal(failure) || isImpossible(failure);
    };
  }

  run(path: Path): FailedRun | undefined {
    this.player.restore(this.player.powerOn(path.presets));
    return this.goOn({ ...path, steps: [] }, [...path.steps, waiting(this.grace)]).failed;
  }

  /**
   * The same, but the path's last step, which has one gesture, may be put off a little, until it meets the right
   * instruction. The failure is expected within `lag` of that gesture.
   */
  runWithSweep(path: Path, lag: number): FailedRun | undefined {
    const { player } = this;
    const [before, last] = [{ ...path, steps: path.steps.slice(0, -1) }, path.steps[path.steps.length - 1]];
    player.restore(player.powerOn(path.presets));
    const { failed, isWhole } = this.goOn({ ...path, steps: [] }, before.steps);
    if (!isWhole) return failed;
    const saved = player.save();
    for (let moment = 0; moment < MOMENTS; moment++) {
      const step = delayed(last, moment * CYCLES_APART * CLOCKS_PER_CYCLE);
      player.restore(saved);
      const outcome = this.goOn(before, [{ ...step, length: step.gestures[0].offset + lag }]).failed;
      if (outcome) return { ...outcome, path: { ...before, steps: [...before.steps, step] } };
    }
    return undefined;
  }

  /** Whether the failure goes away when its last input comes a few instructions later. */
  isRace({ path }: FailedRun): boolean {
    const last = path.steps.findLastIndex(({ gestures }) => gestures.length > 0);
    if (last < 0) return false;
    const { gestures, length } = path.steps[last];
    return [11, 29, 53].some((cycles) => {
      const [moved] = delayed({ gestures: gestures.slice(-1), length }, cycles * CLOCKS_PER_CYCLE).gestures;
      const step = { gestures: gestures.with(-1, moved), length: length + cycles * CLOCKS_PER_CYCLE };
      return !this.run({ ...path, steps: path.steps.with(last, step) });
    });
  }

  /** From the end of `before`, which is where the machine is. */
  private goOn(before: Path, steps: readonly Step[]): { failed: FailedRun | undefined; isWhole: boolean } {
    const first = lengthOf(before.steps);
    let [start, count, isWhole] = [first, 0, true];
    this.found = undefined;
    while (isWhole && count < steps.length) {
      isWhole = this.player.play(steps[count], start);
      start += steps[count++].length;
    }
    // Even a run that ends at once must bring the end of shrinking nearer.
    this.spent += Math.max(this.player.machine.timebase.time - first, this.grace / 10);
    const found = this.found as Omit<FailedRun, 'path'> | undefined;
    return {
      isWhole,
      failed: found && { ...found, path: { ...before, steps: [...before.steps, ...steps.slice(0, count)] } },
    };
  }
}
