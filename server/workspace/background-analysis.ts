import { setImmediate } from 'node:timers/promises';
import { type Analysis, deepDiagnostics, type Steps } from '../../core/analysis';
import type { Diagnostic } from '../../core/diagnostics/diagnostic';

/** The longest time for which the analysis keeps the server from handling messages. */
const SLICE_MS = 1;
/**
 * A message takes several turns of the event loop to be read, queued and handled. Wait this many between slices, so
 * that none delays it midway.
 */
const TURNS_OF_A_MESSAGE = 5;
/**
 * A program this short is usually done in a few milliseconds, so its first steps run at once, and its warnings come
 * with the assembler's.
 */
const SHORT_PROGRAM = 200;
const STEPS_AT_ONCE = 80;

/**
 * The deep analysis of one version of a program. It runs in slices between other work, until it is done or the text
 * changes.
 */
export class BackgroundAnalysis {
  /** The diagnostics of the coarse pass, once that is done. A small program has no coarse pass. */
  coarseDiagnostics: readonly Diagnostic[] | undefined;
  /** The final diagnostics, which are undefined until the analysis is done. */
  diagnostics: readonly Diagnostic[] | undefined;
  /** These promises resolve to false if the analysis was cancelled. */
  readonly coarseDone: Promise<boolean>;
  readonly done: Promise<boolean>;
  private readonly steps: Steps<Diagnostic[]>;
  private isCancelled = false;

  constructor(analysis: Analysis) {
    this.steps = this.stepsOf(analysis);
    const atOnce = analysis.assembly.statements.length <= SHORT_PROGRAM ? STEPS_AT_ONCE : 0;
    for (let count = 0; count < atOnce && !this.diagnostics; count++) this.step();
    this.coarseDone = this.runUntil(() => this.coarseDiagnostics ?? this.diagnostics);
    this.done = this.coarseDone.then(() => this.runUntil(() => this.diagnostics));
  }

  cancel(): void {
    this.isCancelled = true;
  }

  private *stepsOf(analysis: Analysis): Steps<Diagnostic[]> {
    const { coarse } = analysis;
    if (coarse !== analysis) this.coarseDiagnostics = yield* deepDiagnostics(coarse);
    // Compute the findings even if the program has errors, since the code lens needs them.
    yield* analysis.findingSteps();
    return yield* deepDiagnostics(analysis);
  }

  private step(): void {
    const step = this.steps.next();
    if (step.done) this.diagnostics = step.value;
  }

  private async runUntil(result: () => unknown): Promise<boolean> {
    while (!result()) {
      for (let turn = 0; turn < TURNS_OF_A_MESSAGE; turn++) await setImmediate();
      if (this.isCancelled) return false;
      const end = performance.now() + SLICE_MS;
      do this.step();
      while (!result() && performance.now() < end);
    }
    return true;
  }
}
