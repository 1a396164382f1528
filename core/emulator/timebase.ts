/**
 * Three ways to count time:
 * - `clock`: periods of the internal clock, 13 to a machine cycle;
 * - `time`: periods of the oscillator, which differ from those once the clock is divided;
 * - `now`: the clock as peripherals see it, which stands still in STOP.
 */
export class Timebase {
  readonly state = { clock: 0, ratio: 1, baseClock: 0, baseTime: 0, stopped: false, lostInStop: 0 };

  constructor(readonly hertz: number) {}

  get now(): number {
    return this.state.clock - this.state.lostInStop;
  }

  get time(): number {
    const { clock, baseClock, baseTime, ratio } = this.state;
    return baseTime + (clock - baseClock) * ratio;
  }

  moveTo(clock: number): void {
    if (this.state.stopped) this.state.lostInStop += clock - this.state.clock;
    this.state.clock = clock;
  }

  /** The first clock at or after an oscillator time. */
  clockAtTime(time: number): number {
    const { baseClock, baseTime, ratio } = this.state;
    return baseClock + Math.ceil((time - baseTime) / ratio);
  }

  /** The clock at which peripherals will see `now`. */
  clockAtNow(now: number): number {
    return this.state.stopped ? Infinity : now + this.state.lostInStop;
  }

  setRatio(ratio: number): void {
    Object.assign(this.state, { baseTime: this.time, baseClock: this.state.clock, ratio });
  }
}
