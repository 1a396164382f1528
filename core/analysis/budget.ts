/** Thrown when the analysis has done all the work that it may. What it has found by then proves nothing. */
export class OutOfBudget extends Error {}

/** An analysis that can be left between two steps, to answer a request or to start on a newer text. */
export type Steps<Result> = Generator<void, Result, void>;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Past this much work loops are no longer followed turn by turn. */
const THOROUGH_WORK = 700_000;
const MOST_WORK = 1_000_000;
const WORK_BETWEEN_PAUSES = 2500;

/** Counts work in about the time of one instruction, and not on a clock, so that every machine gets the same result. */
export class Budget {
  spent = 0;
  private most = MOST_WORK;
  private nextPause = WORK_BETWEEN_PAUSES;

  get isShort(): boolean {
    return this.spent > THOROUGH_WORK;
  }

  spend(work: number): void {
    this.spent += work;
    if (this.spent > this.most) throw new OutOfBudget();
  }

  /** Those who read the results use sets too, and are not held to a budget. */
  end(): void {
    this.most = Infinity;
  }

  takesPause(): boolean {
    if (this.spent < this.nextPause) return false;
    this.nextPause = this.spent + WORK_BETWEEN_PAUSES;
    return true;
  }
}
