/** Two periods that differ by less than this share are the same rhythm. */
const JITTER = 0.25;

/** Finds the frame of a multiplexed display: the longest period at which one of its lights keeps coming on. */
export class FrameMeter {
  readonly state;

  /** Times count oscillator periods. A slower rhythm than `longest` is blinking, and no frame. */
  constructor(
    lights: number,
    private readonly longest: number,
  ) {
    const onsets = new Float64Array(lights).fill(-Infinity);
    this.state = { onsets, periods: new Float32Array(lights), frame: 0, seenAt: 0 };
  }

  /** 0 while there is none. */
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
