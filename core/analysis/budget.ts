/** An analysis that can be left between two steps, to answer a request or to start on a newer text. */
export type Steps<Result> = Generator<void, Result, void>;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** How much of its context a routine or loop keeps. Each is sound, and each takes less work than the one before. */
export const enum Precision {
  /** It is looked at anew for each state. */
  Exact,
  /** Only constants, pointers and control registers tell its entries apart. */
  Arguments,
  /** Only pointers and registers do, and only loops that step a pointer are unrolled. */
  Merged,
  /** Nothing is known of RAM. */
  Structure,
}

/** Amounts of work. One unit takes about as long as one instruction. */
export interface Effort {
  /** Until this much is spent, all is exact. */
  readonly exact: number;
  /** What the instructions of one routine or loop may take before its entries are merged. */
  readonly region: number;
  /** Past this all entries are merged, and past one and a half times this only the structure is left. */
  readonly total: number;
  /** What one entry into a loop may take to be unrolled. */
  readonly unrolling: number;
  /** This is unsound. It is for a first look that gives warnings only, and in which most pointers are unknown. */
  readonly ignoresStrayStores?: boolean;
}

export const COARSE: Effort = { exact: 0, region: 0, total: 0, unrolling: 0, ignoresStrayStores: true };
/** For a routine by itself, to see what it saves. */
export const BRIEF: Effort = { exact: 20_000, region: 20_000, total: 100_000, unrolling: 1000 };
export const FINE: Effort = { exact: 60_000, region: 300_000, total: 1_600_000, unrolling: 100_000 };

const WORK_BETWEEN_PAUSES = 400;

/** Counts work, and not time, so that every machine gets the same result. */
export class Budget {
  spent = 0;
  private nextPause = WORK_BETWEEN_PAUSES;

  constructor(readonly effort: Effort) {}

  /** The best that any region can still have. */
  get precision(): Precision {
    const { exact, total } = this.effort;
    if (this.spent > total) return this.spent > 1.5 * total ? Precision.Structure : Precision.Merged;
    return this.spent > exact ? Precision.Arguments : Precision.Exact;
  }

  spend(work: number): void {
    this.spent += work;
  }

  takesPause(): boolean {
    if (this.spent < this.nextPause) return false;
    this.nextPause = this.spent + WORK_BETWEEN_PAUSES;
    return true;
  }
}
