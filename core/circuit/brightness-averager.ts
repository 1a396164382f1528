export const PERSISTENCE_SECONDS = 0.02;

/**
 * Averages how long each of several lights was on in the last 20 ms, as the eye does, or over a longer time. The time
 * is summed in slices, so that the state has a fixed size however fast the lights flash. The oldest slice counts only
 * as far as it is still inside the averaging time.
 */
export class BrightnessAverager {
  /** `lit` has held since the time `since`. `sums` is a ring of slices, each with a time for every light. */
  readonly state: { lit: number; since: number; sums: Float32Array };
  private readonly sliceLength: number;

  constructor(
    hertz: number,
    private readonly lights: number,
    private readonly slices: number,
    longestSeconds = PERSISTENCE_SECONDS,
  ) {
    this.sliceLength = (hertz * longestSeconds) / slices;
    this.state = { lit: 0, since: 0, sums: new Float32Array((slices + 1) * lights) };
  }

  /** Records which lights are on from now on. `lit` has a bit for each light. */
  setLit(now: number, lit: number): void {
    const { state } = this;
    if (lit === state.lit) return;
    this.addUpTo(now, state.sums);
    state.lit = lit;
    state.since = now;
  }

  /** For each light, the share of the last `seen` slices for which it was on, from 0 to 1. */
  dutyCycles(now: number, seen = this.slices): number[] {
    const { lights, slices, sliceLength } = this;
    const sums = this.state.sums.slice();
    this.addUpTo(now, sums);
    const current = Math.floor(now / sliceLength);
    const startOf = (age: number): number => ((current - age + slices + 1) % (slices + 1)) * lights;
    const expiredShare = now / sliceLength - current;
    return Array.from({ length: lights }, (_, light) => {
      let time = -expiredShare * sums[startOf(seen) + light];
      for (let age = 0; age <= seen; age++) time += sums[startOf(age) + light];
      return time / (seen * sliceLength);
    });
  }

  private addUpTo(now: number, sums: Float32Array): void {
    const { lights, slices, sliceLength } = this;
    const { lit, since } = this.state;
    const first = Math.floor(since / sliceLength);
    const last = Math.floor(now / sliceLength);
    for (let slice = Math.max(first, last - slices); slice <= last; slice++) {
      const time = Math.min(now, (slice + 1) * sliceLength) - Math.max(since, slice * sliceLength);
      const start = (slice % (slices + 1)) * lights;
      for (let light = 0; light < lights; light++)
        sums[start + light] = (slice === first ? sums[start + light] : 0) + ((lit >> light) & 1) * time;
    }
  }
}
