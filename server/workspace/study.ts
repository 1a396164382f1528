import { setImmediate } from 'node:timers/promises';
import type { Analysis } from '../../core/analysis/analysis';
import type { Steps } from '../../core/analysis/budget';
import { deepDiagnostics } from '../../core/analysis/check';
import type { Diagnostic } from '../../core/diagnostics/diagnostic';

/** How long the server may go without looking at its messages. */
const SLICE_MS = 1;
/** A program this short is usually done in a few milliseconds, so its warnings come with the assembler's. */
const SHORT_PROGRAM = 200;
const STEPS_AT_ONCE = 40;

function* stepsOf(analysis: Analysis): Steps<Diagnostic[]> {
  // The lens needs these even while the program has errors.
  yield* analysis.findingSteps();
  return yield* deepDiagnostics(analysis);
}

/** The deep analysis of one text of a program. It runs between other work, until it is done or the text changes. */
export class Study {
  /** Undefined until it is done. */
  diagnostics: readonly Diagnostic[] | undefined;
  /** Settles with false if it was cancelled. */
  readonly done: Promise<boolean>;
  private readonly steps: Steps<Diagnostic[]>;
  private isCancelled = false;

  constructor(analysis: Analysis) {
    this.steps = stepsOf(analysis);
    const atOnce = analysis.assembly.statements.length <= SHORT_PROGRAM ? STEPS_AT_ONCE : 0;
    for (let count = 0; count < atOnce && !this.diagnostics; count++) this.step();
    this.done = this.run();
  }

  cancel(): void {
    this.isCancelled = true;
  }

  private step(): void {
    const step = this.steps.next();
    if (step.done) this.diagnostics = step.value;
  }

  private async run(): Promise<boolean> {
    while (!this.diagnostics) {
      await setImmediate();
      if (this.isCancelled) return false;
      const end = performance.now() + SLICE_MS;
      do this.step();
      while (!this.diagnostics && performance.now() < end);
    }
    return true;
  }
}
