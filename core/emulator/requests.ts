import type { Scheduler } from './scheduler';
import type { Timebase } from './timebase';

/** One source's wire to an interrupt. */
export interface RequestLine {
  readonly number: number;
  /** Changed through `Requests.set`. */
  raised: boolean;
}

export function requestLine(number: number): RequestLine {
  return { number, raised: false };
}

/**
 * The pending interrupt requests, whether or not GEN enables them. They follow from the peripherals' state, so
 * snapshots omit them.
 */
export class Requests {
  /** One bit for each interrupt number. */
  mask = 0;
  private readonly raisedLines = new Uint8Array(5);
  /** For each interrupt, the time of its pending request, or NaN once that has been served. */
  private readonly raisedAt = new Float64Array(5).fill(NaN);

  constructor(
    private readonly scheduler: Scheduler,
    private readonly timebase: Timebase,
  ) {}

  /**
   * Returns the time of the request that is now served. A request that has stayed raised since it was last served
   * counts as made now.
   */
  serve(number: number): number {
    const time = this.raisedAt[number];
    this.raisedAt[number] = NaN;
    return Number.isNaN(time) ? this.timebase.time : time;
  }

  /** Call after a snapshot was restored, because snapshots do not hold the times of pending requests. */
  forgetTimes(): void {
    this.raisedAt.fill(NaN);
  }

  set(line: RequestLine, raised: boolean): void {
    if (raised === line.raised) return;
    line.raised = raised;
    if (raised) {
      if (this.raisedLines[line.number]++ === 0) this.raisedAt[line.number] = this.timebase.time;
      this.mask |= 1 << line.number;
      this.scheduler.endBurst();
    } else if (--this.raisedLines[line.number] === 0) this.mask &= ~(1 << line.number);
  }
}
