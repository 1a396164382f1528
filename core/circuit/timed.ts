import type { Machine } from '../emulator/machine';
import type { Monitor } from '../emulator/monitors';
import type { Nets } from './nets';
import type { PartReport } from './part';

export interface Mismatch {
  readonly message: string;
  /** For a text, both sides, so that an editor can show their difference. */
  readonly expected?: string;
  readonly actual?: string;
}

/** What an expectation can look at. */
export interface Subject {
  readonly machine: Machine;
  reportOf(part: string): PartReport | undefined;
}

/** In oscillator periods. `to` is not part of it, and is Infinity for all that is left of the run. */
export interface TimeWindow {
  readonly from: number;
  readonly to: number;
}

/** Where an expectation over time has got to. It is in each snapshot, so it goes back with the chip. */
export class Progress {
  readonly state = { phase: 'waiting' as 'waiting' | 'open' | 'decided', message: '', expected: '', actual: '' };

  constructor(private readonly decided: () => void) {}

  get isOpen(): boolean {
    return this.state.phase === 'open';
  }

  /** Undefined once it is met. */
  get mismatch(): Mismatch | undefined {
    const { phase, message, expected, actual } = this.state;
    if (phase !== 'decided') return { message: 'The run has not come to the end of this expectation.' };
    return message === '' ? undefined : expected === actual ? { message } : { message, expected, actual };
  }

  /** Only the first verdict counts. */
  decide(mismatch?: Mismatch): void {
    if (this.state.phase === 'decided') return;
    Object.assign(this.state, { phase: 'decided' }, mismatch);
    this.decided();
  }
}

/** What a check is built into, at power-on. The machine of `subject` is there only once the run has begun. */
export interface Harness {
  readonly subject: Subject;
  readonly progress: Progress;
  readonly nets: Nets;
  readonly hertz: number;
  now(): number;
}

/** An expectation over time, on one board. */
export interface TimedCheck {
  /** Plain data of a fixed shape. */
  readonly state: object;
  /** What looks at the machine while the window is open. It is asked for once. */
  monitor?(): Monitor;
  /** The part whose text the monitor reads. */
  readonly part?: string;
  /** Called at each time that the claim gave for its end, until it is decided. */
  close(): void;
}

export interface TimedClaim {
  readonly window: TimeWindow;
  /** How long after its window it may still need, to see the end of a pulse. */
  readonly grace?: number;
  build(harness: Harness): TimedCheck;
}
