import type { Machine } from '../../core/emulator/machine';

/** How far the chip may run ahead of the wall clock, and how long the host then rests. */
export const REST_MS = 10;
/** A host that falls further behind than this does not try to make up for it. */
const MOST_LAG_MS = 250;

/** Ties emulated time to the wall clock. */
export class Throttle {
  private anchor: { wall: number; time: number } | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly speed: number,
  ) {}

  /** The oscillator time up to which the machine may run now. */
  allowedTime(): number {
    const { timebase, isIdle } = this.machine;
    // A chip that would sleep for ever gets real time, even at full speed: someone may yet press a button.
    const speed = this.speed === Infinity && isIdle ? 1 : this.speed;
    if (speed === Infinity) {
      this.anchor = undefined;
      return Infinity;
    }
    const wall = performance.now();
    const periodsPerMs = (speed * timebase.hertz) / 1000;
    const lag = this.anchor ? wall - this.anchor.wall - (timebase.time - this.anchor.time) / periodsPerMs : Infinity;
    if (!this.anchor || lag > MOST_LAG_MS) this.anchor = { wall, time: timebase.time };
    return Math.ceil(this.anchor.time + (wall - this.anchor.wall + REST_MS) * periodsPerMs);
  }
}
