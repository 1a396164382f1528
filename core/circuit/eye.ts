export const PERSISTENCE_SECONDS = 0.02;

/**
 * How long each of some lights was on in the last 20 ms, or a longer time. The time is summed in slices, so that the state has one size
 * however fast they flash. The oldest slice counts by the share of it that is still in sight.
 */
export class Eye {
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

  /** `lit` has a bit for each light. */
  see(now: number, lit: number): void {
    const { state } = this;
    if (lit === state.lit) return;
    this.addUpTo(now, state.sums);
    state.lit = lit;
    state.since = now;
  }

  /** For each light, from 0 to 1, over that many slices. */
  shares(now: number, seen = this.slices): number[] {
    const { lights, slices, sliceLength } = this;
    const sums = this.state.sums.slice();
    this.addUpTo(now, sums);
    const current = Math.floor(now / sliceLength);
    const startOf = (age: number): number => ((current - age + slices + 1) % (slices + 1)) * lights;
    const outOfSight = now / sliceLength - current;
    return Array.from({ length: lights }, (_, light) => {
      let time = -outOfSight * sums[startOf(seen) + light];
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
