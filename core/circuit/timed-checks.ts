import type { WindowEdge } from '../emulator/inputs';
import type { Machine } from '../emulator/machine';
import type { Monitor } from '../emulator/monitors';
import { type CheckContext, type Mismatch, CheckProgress, type TimedCheck, type TimedClaim } from './timed';

interface Running {
  readonly check: TimedCheck;
  readonly progress: CheckProgress;
  monitor?: Monitor;
}

/** The expectations over time of one board, by their index among all expectations. */
export class TimedChecks {
  readonly state: object[] = [];
  private readonly running = new Map<number, Running>();
  private readonly byPart = new Map<string | undefined, Running[]>();

  /** `machine` is a function because the machine is still being built while checks are added. */
  constructor(private readonly machine: () => Machine) {}

  add(index: number, claim: TimedClaim, context: Omit<CheckContext, 'progress'>): void {
    const progress = new CheckProgress(() => {
      this.followProgress(running);
      this.machine().observer.probed?.(index);
    });
    const running = { progress, check: claim.build({ ...context, progress }) };
    this.running.set(index, running);
    this.byPart.set(running.check.part, [...(this.byPart.get(running.check.part) ?? []), running]);
    this.state.push(progress.state, running.check.state);
  }

  mismatch(index: number): Mismatch | undefined {
    const running = this.running.get(index);
    if (!running) throw new Error('The board was built without this expectation.');
    return running.progress.mismatch;
  }

  apply({ expectation, edge }: WindowEdge): void {
    const running = this.running.get(expectation);
    if (edge === 'close' && running?.progress.isOpen) running.check.close();
    if (edge === 'close' || running?.progress.state.phase !== 'waiting') return;
    running.progress.state.phase = 'open';
    this.followProgress(running);
  }

  textChanged(part: string): void {
    for (const { monitor, progress } of this.byPart.get(part) ?? [])
      if (monitor && progress.isOpen) this.machine().monitors.touch(monitor);
  }

  restored(): void {
    for (const running of this.running.values()) this.followProgress(running);
  }

  /** Attaches the check's monitor only while its window is open, so that it costs nothing at other times. */
  private followProgress(running: Running): void {
    if (running.progress.isOpen) running.monitor ??= running.check.monitor?.();
    if (running.monitor) this.machine().monitors[running.progress.isOpen ? 'add' : 'remove'](running.monitor);
  }
}
