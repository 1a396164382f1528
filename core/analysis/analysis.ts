import type { Assembly } from '../assembler/assembly';
import type { SourceMap } from '../assembler/source-map';
import type { WatchdogOption } from '../devices/peripherals/watchdog';
import {
  type Annotations,
  type LoopAnnotation,
  type RateAnnotation,
  readAnnotations,
} from '../expressions/annotations';
import { type Program, programFromAssembly } from '../program/program';
import { hex } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { Budget, COARSE, FINE, finish, type Steps } from './budget';
import { type Findings, runAnalysis } from './findings';
import { claimedLoops } from './graph/claims';
import { type Code, sourceCode } from './graph/code';
import { type Loop, Regions } from './graph/regions';
import { Survey } from './graph/survey';
import { calleesAmong, type Routine, routinesOf } from './routines';

export interface AnalysisOptions {
  /** In hertz. */
  readonly clock?: number;
  readonly watchdog?: WatchdogOption;
}

/** In instructions. */
const SMALL_PROGRAM = 500;

/** All that can be known of a source without running it. Each part is worked out when it is first asked for. */
export class Analysis {
  readonly program: Program;
  readonly map: SourceMap;
  readonly annotations: Annotations;
  readonly clock: number;
  private readonly code: Code;
  private lazySurvey: Survey | undefined;
  private lazyRoutines: readonly Routine[] | undefined;
  private lazyCoarse: Analysis | undefined;
  private underWay: Steps<Findings> | undefined;
  private found: Findings | undefined;

  /** With `fine`, this is the coarse pass of that analysis. */
  constructor(
    readonly assembly: Assembly,
    private readonly options: AnalysisOptions = {},
    private readonly fine?: Analysis,
  ) {
    const program = fine ? { ...fine.program, source: fine.map } : programFromAssembly(assembly);
    this.program = program;
    this.map = program.source;
    this.annotations = fine?.annotations ?? readAnnotations(this.map);
    this.clock = options.clock ?? DEFAULT_CLOCK_HZ;
    this.code = fine?.code ?? sourceCode(program, this.map);
  }

  get isCoarse(): boolean {
    return this.fine !== undefined;
  }

  /**
   * A first look, which follows the registers and knows nothing of RAM. It gives the call depth, the banks and many
   * warnings, but no figure that could be trusted. A small program, or one whose findings are there, needs none.
   */
  get coarse(): Analysis {
    const isQuick = this.isCoarse || this.found !== undefined || this.survey.nodes.length <= SMALL_PROGRAM;
    return isQuick ? this : (this.lazyCoarse ??= new Analysis(this.assembly, this.options, this));
  }

  get survey(): Survey {
    return (this.lazySurvey ??= this.fine?.survey ?? new Survey(this.code, this.testAddresses()));
  }

  get routines(): readonly Routine[] {
    return (this.lazyRoutines ??= this.fine?.routines ?? routinesOf(this.survey, (address) => this.nameAt(address)));
  }

  /** Each `@every`, once for each interrupt whose handler it stands on. */
  get claimedRates(): { claim: RateAnnotation; interrupt: number }[] {
    return this.annotations.rates.flatMap((claim) =>
      this.survey.vectors
        .filter(({ slot, start }) => claim.address === slot?.address || claim.address === start?.address)
        .map(({ number }) => ({ claim, interrupt: number })),
    );
  }

  /** Each `@loop` that stands on a loop, with that loop. This needs no values, and so little time. */
  get claimedLoops(): Map<LoopAnnotation, Loop> {
    const { loops } = this.annotations;
    if (loops.length === 0) return new Map();
    const regions = new Regions(this.survey.graph, new Budget(FINE), calleesAmong(this.routines), loops);
    const found = this.routines.flatMap(({ entry }) => claimedLoops(regions.routineAt(entry), loops));
    return new Map(found.map(([loop, claim]) => [claim, loop]));
  }

  /** The slow part. To stay responsive, go through `findingSteps` first. */
  get findings(): Findings {
    return this.found ?? finish(this.findingSteps());
  }

  /** Several callers may take turns at these steps. */
  *findingSteps(): Steps<Findings> {
    const { routines } = this;
    if (!this.found) yield;
    this.underWay ??= runAnalysis(this.code, routines, {
      hertz: this.clock,
      effort: this.isCoarse ? COARSE : FINE,
      claims: this.annotations.loops,
      rates: this.claimedRates,
      tests: this.testAddresses(),
      hasHardwareWatchdog: this.options.watchdog === 'hardware',
      labelAt: (address) => this.map.labelAt(address)?.name,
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
