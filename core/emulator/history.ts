import { lastAtOrBefore } from '../text/binary-search';
import type { Machine, RunEnd, RunLimit, Snapshot } from './machine';
import type { Observer } from './observer';
import { sizeOfData } from './plain-data';

export interface HistoryLimits {
  /** The work between two checkpoints, and so the cost of going back. */
  readonly spacing: number;
  readonly checkpoints: number;
  /** Old checkpoints are dropped only if the user can still go back this many instructions. */
  readonly instructions: number;
}

/** A checkpoint takes 3 to 6 KB. */
export const HISTORY_LIMITS: HistoryLimits = { spacing: 400_000, checkpoints: 8000, instructions: 100_000_000 };

/** The parts of a circuit make each checkpoint larger. Then fewer are kept, so that all fit in this many bytes. */
const MEMORY_BUDGET = 58e6;

interface Checkpoint {
  readonly snapshot: Snapshot;
  /** In oscillator periods. */
  readonly time: number;
  /** The checkpoint was taken after an edit by the user, which a replay alone would not reproduce. */
  readonly edited: boolean;
}

/** Watches a replay, and calls `hit` with each cycle at which one might want to stop. */
export type ReplaySearch<Found> = (hit: (cycles: number, found: Found) => void) => Observer;

const cyclesOf = ({ snapshot }: Checkpoint): number => snapshot.cpu.cycles;
/** More cycles than the longest instruction and an interrupt entry take together. */
const NEAR_CYCLES = 32;

/**
 * Lets a debugger go back in time. Runs are deterministic, so any past moment can be replayed from a checkpoint. A
 * moment is identified by its cycle count.
 */
export class History {
  private checkpoints: Checkpoint[];
  private workSinceCheckpoint = 0;
  private furthest = 0;
  private readonly mostCheckpoints: number;

  constructor(
    private readonly machine: Machine,
    private readonly limits = HISTORY_LIMITS,
  ) {
    const snapshot = machine.snapshot();
    this.checkpoints = [{ snapshot, time: machine.timebase.time, edited: false }];
    this.mostCheckpoints = Math.min(limits.checkpoints, MEMORY_BUDGET / sizeOfData({ ...snapshot, image: undefined }));
  }

  /** The earliest moment in reach. */
  get start(): number {
    return cyclesOf(this.checkpoints[0]);
  }

  get inPast(): boolean {
    return this.machine.cpu.cycles < this.furthest;
  }

  /**
   * Runs forward by at most the work between two checkpoints. In the past, it repeats the edits that were made the
   * first time.
   */
  forward(limit: Omit<RunLimit, 'work'> = {}): RunEnd {
    const { machine, limits } = this;
    const upcoming = this.checkpoints.at(this.indexAt(machine.cpu.cycles) + 1);
    const before = machine.work;
    const cycles = Math.min(limit.cycles ?? Infinity, upcoming ? cyclesOf(upcoming) : Infinity);
    const end = this.runTowards(upcoming, { ...limit, cycles, work: limits.spacing });
    this.furthest = Math.max(this.furthest, machine.cpu.cycles);
    if (upcoming) return end === 'limit' && cycles !== limit.cycles && machine.cpu.cycles >= cycles ? 'work' : end;
    this.workSinceCheckpoint += machine.work - before;
    if (this.workSinceCheckpoint >= limits.spacing) this.record(false);
    return end;
  }

  /** Makes a change from outside. Whatever came after this moment is forgotten. */
  edit(change: () => void): void {
    this.machine.edit(change);
    this.checkpoints.length = this.indexAt(this.machine.cpu.cycles) + 1;
    this.furthest = this.machine.cpu.cycles;
    this.record(true);
  }

  /** Goes back to the first instruction boundary at or after a cycle, without telling the observer. */
  goTo(cycles: number): void {
    this.machine.restore(this.checkpoints[Math.max(0, this.indexAt(cycles))].snapshot);
    this.replay({ cycles }, {}, false);
  }

  /**
   * Like `goTo`, for a time in oscillator periods. If that is before the oldest checkpoint, it goes there and returns
   * false.
   */
  goToTime(time: number): boolean {
    const { checkpoints } = this;
    const index = lastAtOrBefore(0, checkpoints.length, (at) => checkpoints[at].time, time);
    this.machine.restore(checkpoints[Math.max(0, index)].snapshot);
    this.replay({ time }, {}, false);
    return index >= 0;
  }

  /**
   * Replays the latest intervals between checkpoints, so that a new monitor sees them. The machine ends where it was.
   */
  revisit(intervals: number, atStart: () => void): void {
    const { machine } = this;
    const now = machine.cpu.cycles;
    const last = this.indexAt(now);
    const first = Math.max(0, last - intervals);
    machine.restore(this.checkpoints[first].snapshot);
    atStart();
    for (let index = first; index <= last; index++)
      this.replay({ cycles: index < last ? cyclesOf(this.checkpoints[index + 1]) : now }, {}, false);
  }

  /**
   * Goes back to the latest hit before now, or else to the start. Yields after each interval, with the machine at the
   * start of that interval, so that the caller can give up there.
   */
  *searchBack<Found>(search: ReplaySearch<Found>, everywhere = false): Generator<void, Found | undefined> {
    const now = this.machine.cpu.cycles;
    let best: { cycles: number; found: Found } | undefined;
    const observer = search((cycles, found) => {
      if (cycles < now && cycles >= (best?.cycles ?? 0)) best = { cycles, found };
    });
    for (let end = now; end > this.start; yield) {
      const checkpoint = cyclesOf(this.checkpoints[this.indexAt(end - 1)]);
      // Watching every instruction is slow, and the previous one is nearly always close.
      this.goTo(everywhere && end === now ? Math.max(checkpoint, now - NEAR_CYCLES) : checkpoint);
      const from = this.machine.cpu.cycles;
      this.replay({ cycles: end }, observer, everywhere);
      this.goTo(best?.cycles ?? from);
      if (best) return best.found;
      end = from;
    }
    return undefined;
  }

  /** Goes back to where the previous instruction was about to run. */
  stepBack(): Generator<void, true | undefined> {
    return this.searchBack<true>((hit) => ({ arrived: () => hit(this.machine.cpu.cycles, true) }), true);
  }

  private replay(limit: RunLimit, observer: Observer, everywhere: boolean): void {
    const { machine } = this;
    const saved = { observer: machine.observer, trapEverywhere: machine.trapEverywhere };
    Object.assign(machine, { observer, trapEverywhere: everywhere });
    this.runTowards(this.checkpoints.at(this.indexAt(machine.cpu.cycles) + 1), limit);
    Object.assign(machine, saved);
  }

  /**
   * Runs towards the next checkpoint. If an edit was made there, the observer sees the machine after the edit, and not
   * before it.
   */
  private runTowards(upcoming: Checkpoint | undefined, limit: RunLimit): RunEnd {
    const { machine } = this;
    if (!upcoming?.edited) return machine.run(limit);
    const { observer } = machine;
    const isThere = (): boolean => machine.cpu.cycles === cyclesOf(upcoming);
    machine.observer = { ...observer, arrived: (address) => isThere() || observer.arrived?.(address) };
    const end = machine.run(limit);
    machine.observer = observer;
    if (!isThere()) return end;
    machine.restore(upcoming.snapshot);
    return machine.announce() ? 'stopped' : end;
  }

  /** The latest checkpoint at or before a moment; -1 if there is none. */
  private indexAt(cycles: number): number {
    return lastAtOrBefore(0, this.checkpoints.length, (index) => cyclesOf(this.checkpoints[index]), cycles);
  }

  private record(edited: boolean): void {
    const { checkpoints, machine, limits } = this;
    const replaced =
      cyclesOf(checkpoints[checkpoints.length - 1]) === machine.cpu.cycles ? checkpoints.pop() : undefined;
    checkpoints.push({
      snapshot: machine.snapshot(),
      time: machine.timebase.time,
      edited: edited || (replaced?.edited ?? false),
    });
    this.workSinceCheckpoint = 0;
    if (checkpoints.length <= this.mostCheckpoints) return;
    // Slow code makes many checkpoints for few instructions. Then drop every second old checkpoint, rather than shorten
    // the history.
    const tooShort = machine.cpu.instructions - checkpoints[1].snapshot.cpu.instructions < limits.instructions;
    const thinned = tooShort
      ? checkpoints.filter(
          (checkpoint, index) => checkpoint.edited || index % 2 === 0 || index > checkpoints.length / 2,
        )
      : checkpoints;
    this.checkpoints = thinned.length < checkpoints.length ? thinned : checkpoints.slice(1);
  }
}
