import type { Machine } from '../emulator/machine';
import type { Monitor } from '../emulator/monitors';
import type { Nets } from './nets';
import type { PartReport } from './part';

export interface Mismatch {
  readonly message: string;
  /** The expected and the actual text, if texts were compared, so that an editor can show their difference. */
  readonly expected?: string;
  readonly actual?: string;
}

/** What an expectation can read. */
export interface ObservedBoard {
  readonly machine: Machine;
  reportOf(part: string): PartReport | undefined;
}

/** Times count oscillator periods. `to` is excluded, and is Infinity for a window that lasts to the end of the run. */
export interface TimeWindow {
  readonly from: number;
  readonly to: number;
}

/** The phase and verdict of an expectation over time. They are in each snapshot, so stepping back restores them. */
export class CheckProgress {
  readonly state = { phase: 'waiting' as 'waiting' | 'open' | 'decided', message: '', expected: '', actual: '' };

  constructor(private readonly decided: () => void) {}

  get isOpen(): boolean {
    return this.state.phase === 'open';
  }

  /** The failure, or undefined once the expectation is met. */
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

/** All that a check gets from the board at power-on. `subject.machine` must not be used until the run has begun. */
export interface CheckContext {
  readonly subject: ObservedBoard;
  readonly progress: CheckProgress;
  readonly nets: Nets;
  readonly hertz: number;
  now(): number;
}

/** An expectation over time, on one board. */
export interface TimedCheck {
  /** Plain data of a fixed shape. */
  readonly state: object;
  /** Makes the monitor that checks the machine while the window is open. This is called at most once. */
  monitor?(): Monitor;
  /** The part whose text the monitor reads. */
  readonly part?: string;
  /** Called at the end of the window, and again after any `grace` time, unless the check is already decided. */
  close(): void;
}

export interface TimedClaim {
  readonly window: TimeWindow;
  /** How long after its window the check may still need, to see the end of a pulse. */
  readonly grace?: number;
  build(context: CheckContext): TimedCheck;
}
