import type { Scheduler } from './scheduler';

/** One source's wire to an interrupt. */
export interface RequestLine {
  readonly number: number;
  /** Changed through `Requests.set`. */
  raised: boolean;
}

export function requestLine(number: number): RequestLine {
  return { number, raised: false };
}

/** Which interrupts are asked for, enabled by GEN or not. It follows from the peripherals' state. */
export class Requests {
  /** One bit for each interrupt number. */
  mask = 0;
  private readonly raisedLines = new Uint8Array(5);

  constructor(private readonly scheduler: Scheduler) {}

  set(line: RequestLine, raised: boolean): void {
    if (raised === line.raised) return;
    line.raised = raised;
    if (raised) {
      this.raisedLines[line.number]++;
      this.mask |= 1 << line.number;
      this.scheduler.endBurst();
    } else if (--this.raisedLines[line.number] === 0) this.mask &= ~(1 << line.number);
  }
}
