import type { Board } from '../../core/circuit/board';
import type { Expectation } from '../../core/circuit/expectations';
import type { ReportedPlace } from '../../core/testing/test-report';
import { formatDuration } from '../../core/text/quantities';

/** Further failures are only counted. */
const MOST_REPORTED = 100;

/** How the expectations of a run come out. */
export class Verdicts {
  failed = 0;
  private checked = 0;
  private readonly failures: ReportedPlace[] = [];

  constructor(
    private readonly board: Board,
    private readonly expectations: readonly Expectation[],
  ) {}

  get unchecked(): number {
    return this.expectations.length - this.checked;
  }

  get json(): object {
    const { checked, unchecked, failed, failures } = this;
    return { checked, unchecked, failed, failures };
  }

  /** The rows for the run's summary. */
  get rows(): string[][] {
    const { length } = this.expectations;
    return length > 0 ? [['Expectations', `${this.checked - this.failed} of ${length} met`]] : [];
  }

  /** Checks an expectation. If it fails, this returns the line to print, in the format of a diagnostic. */
  check(probe: number): string | undefined {
    const expectation = this.expectations[probe];
    const mismatch = expectation.check(this.board);
    this.checked++;
    if (!mismatch || this.failed++ >= MOST_REPORTED) return undefined;
    const { file, line, start } = expectation.place();
    this.failures.push({ ...mismatch, file, line: line + 1, column: start + 1 });
    // The message of an expectation over time already says when it failed.
    const time = expectation.timed ? '' : ` (at ${formatDuration(this.board.machine.seconds)})`;
    return `${file}:${line + 1}:${start + 1}: error: ${mismatch.message}${time} [expectation]`;
  }
}
