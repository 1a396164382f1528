import type { Machine } from '../emulator/machine';
import type { RateAnnotation } from '../expressions/annotations';
import { formatDuration } from '../text/quantities';

/**
 * Checks one interrupt against its `@every`. It compares the times of the requests, so a delayed entry is not a fault.
 */
export class RateChecker {
  private latest: { requestedAt: number; cycles: number; resets: number } | undefined;

  constructor(
    readonly claim: RateAnnotation,
    private readonly interrupt: number,
  ) {}

  forgetPast(): void {
    this.latest = { requestedAt: -Infinity, cycles: Infinity, resets: 0 };
  }

  /** Call when the vector's slot has run. Returns what is wrong, if anything. */
  check({ cpu, control, timebase }: Machine): string | undefined {
    const { latest, claim } = this;
    const requestedAt = control.requestedAt[this.interrupt];
    // After a step back in time, the time of a request that was already pending is unknown.
    const wentBack = latest !== undefined && cpu.cycles <= latest.cycles;
    this.latest = { requestedAt: wentBack ? -Infinity : requestedAt, cycles: cpu.cycles, resets: cpu.resets };
    if (wentBack || latest?.resets !== cpu.resets || requestedAt === latest.requestedAt) return undefined;
    // Both times are rounded to the clock, so one clock period of error is allowed.
    const gap = requestedAt - latest.requestedAt;
    if (gap + timebase.state.ratio >= claim.seconds * timebase.hertz) return undefined;
    return `@every allows one interrupt in ${formatDuration(claim.seconds)}, and this one came after ${formatDuration(gap / timebase.hertz)}.`;
  }
}
