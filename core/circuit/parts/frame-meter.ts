/** Two periods that differ by less than this share count as the same. */
const JITTER = 0.25;

/**
 * Measures the frame time of a multiplexed display: the longest period at which one of its lights regularly comes on.
 */
export class FrameMeter {
  readonly state;

  /** Times count oscillator periods. A period above `longest` is taken as blinking, and not as multiplexing. */
  constructor(
    lights: number,
    private readonly longest: number,
  ) {
    const onsets = new Float64Array(lights).fill(-Infinity);
    this.state = { onsets, periods: new Float32Array(lights), frame: 0, seenAt: 0 };
  }

  /** The frame time, or 0 if no regular period has been seen lately. */
  frame(now: number): number {
    const { frame, seenAt } = this.state;
    return now - seenAt <= (1 + JITTER) * frame ? frame : 0;
  }

  /** A light has come on. */
  onset(now: number, light: number): void {
    const { state } = this;
    const period = now - state.onsets[light];
    const isRegular = period <= this.longest && Math.abs(period - state.periods[light]) < JITTER * period;
    state.onsets[light] = now;
    state.periods[light] = period;
    if (!isRegular || period < (1 - JITTER) * this.frame(now)) return;
    state.frame = period;
    state.seenAt = now;
  }
}
