import type { Assembly } from '../assembler/assembly';
import type { SourceMap } from '../assembler/source-map';
import { type Annotations, type RateAnnotation, readAnnotations } from '../expressions/annotations';
import { type Program, programFromAssembly } from '../program/program';
import { hex } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { finish, type Steps } from './budget';
import { type Findings, study } from './findings';
import { type Code, sourceCode } from './graph/code';
import { Survey } from './graph/survey';
import { type Routine, routinesOf } from './routines';

export interface AnalysisOptions {
  /** In hertz. */
  readonly clock?: number;
  /** The factory option. */
  readonly watchdog?: 'software' | 'hardware';
}

/** All that can be known of a source without running it. Each part is worked out when it is first asked for. */
export class Analysis {
  readonly program: Program;
  readonly map: SourceMap;
  readonly annotations: Annotations;
  readonly clock: number;
  private readonly code: Code;
  private lazySurvey: Survey | undefined;
  private lazyRoutines: readonly Routine[] | undefined;
  private underWay: Steps<Findings> | undefined;
  private found: Findings | undefined;

  constructor(
    readonly assembly: Assembly,
    private readonly options: AnalysisOptions = {},
  ) {
    const program = programFromAssembly(assembly);
    this.program = program;
    this.map = program.source;
    this.annotations = readAnnotations(this.map);
    this.clock = options.clock ?? DEFAULT_CLOCK_HZ;
    this.code = sourceCode(program, this.map);
  }

  get survey(): Survey {
    return (this.lazySurvey ??= new Survey(this.code, this.testAddresses()));
  }

  get routines(): readonly Routine[] {
    return (this.lazyRoutines ??= routinesOf(this.survey, (address) => this.nameAt(address)));
  }

  /** Each `@every`, once for each interrupt whose handler it stands on. */
  get claimedRates(): { claim: RateAnnotation; interrupt: number }[] {
    return this.annotations.rates.flatMap((claim) =>
      this.survey.vectors
        .filter(({ slot, start }) => claim.address === slot?.address || claim.address === start?.address)
        .map(({ number }) => ({ claim, interrupt: number })),
    );
  }

  /** The slow part. To stay responsive, go through `findingSteps` first. */
  get findings(): Findings {
    return this.found ?? finish(this.findingSteps());
  }

  /** Several callers may take turns at these steps. */
  *findingSteps(): Steps<Findings> {
    const { routines } = this;
    if (!this.found) yield;
    this.underWay ??= study(this.code, routines, {
      hertz: this.clock,
      claims: this.annotations.loops,
      tests: this.testAddresses(),
      hasHardwareWatchdog: this.options.watchdog === 'hardware',
    });
    while (!this.found) {
      const step = this.underWay.next();
      if (step.done) this.found = step.value;
      else yield;
    }
    return this.found;
  }

  /** Another text, under the same clock and options. */
  of(assembly: Assembly): Analysis {
    return new Analysis(assembly, this.options);
  }

  nameAt(address: number): string {
    return this.map.labelAt(address)?.name ?? hex(address, 3);
  }

  private testAddresses(): number[] {
    return this.annotations.tests.map(({ address }) => address);
  }
}
