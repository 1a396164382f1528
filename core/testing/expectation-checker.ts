import type { Board } from '../circuit/board';
import type { Expectation } from '../circuit/expectations';
import type { Mismatch } from '../circuit/timed';
import type { Span } from '../text/source-file';

export interface PlacedMismatch extends Mismatch {
  readonly at: Span;
}

/** Checks the expectations of a stimulus file as their times come. */
export class ExpectationChecker {
  checks = 0;

  constructor(
    private readonly board: Board,
    private readonly expectations: readonly Expectation[],
  ) {}

  /** How many expectations a run from power-on has not reached yet. */
  get unchecked(): number {
    return this.expectations.length - this.checks;
  }

  /** Call from `Observer.probed`. */
  check(probe: number): PlacedMismatch | undefined {
    const expectation = this.expectations[probe];
    const mismatch = expectation.check(this.board);
    this.checks++;
    return mismatch && { ...mismatch, at: expectation.place() };
  }
}
