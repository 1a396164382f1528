import {
  addressOfLevel,
  type Analysis,
  describeLevel,
  type Doubt,
  namesOf,
  type Routine,
  type Unbounded,
  type WatchdogProof,
} from '../analysis';
import { statementSpan } from '../assembler/source-map';
import type { Span } from '../text/source-file';
import { ramUsage, romUsage, type MemoryUsage } from './usage';

export interface ReportPlace {
  readonly file?: string;
  readonly line?: number;
  /** For an image, which has no source file: the ROM address, and the nearest label at or above it. */
  readonly address?: number;
  readonly label?: string;
}

export type ReportedDoubt = ReportPlace & { readonly reason: string; readonly advice: string };

export interface ReportedRoutine extends Pick<Routine, 'name' | 'kind' | 'address' | 'bytes'> {
  readonly stackDepth: number | null;
  readonly stackComplete: boolean;
  readonly leastCycles: number | null;
  readonly mostCycles: number | null;
  readonly unbounded: Unbounded | null;
  /** The line that `unbounded` speaks of. */
  readonly unboundedAt: ReportPlace | null;
  readonly inputs: readonly string[];
  readonly changes: readonly string[];
}

/** The JSON of `st6 report`. Null stands for "has no bound". */
export interface Report {
  readonly device: string;
  readonly rom: MemoryUsage;
  readonly ram: MemoryUsage;
  readonly stackDepth: number | null;
  readonly stackLevels: number;
  /** Every path was followed, so no run goes deeper than `stackDepth`. */
  readonly stackComplete: boolean;
  /** The reasons why `stackComplete` is false. */
  readonly doubts: readonly ReportedDoubt[];
  /** A handler lets other interrupts in before it ends. */
  readonly handlersNest: boolean;
  /** PRPR is unknown at some jump, and the figures assume that the jump goes to the page of its label. */
  readonly guessesPage: boolean;
  readonly stackChain: readonly (ReportPlace & { readonly step: string })[];
  readonly watchdog: {
    readonly verdict: WatchdogProof['verdict'];
    readonly longestCycles: number | null;
    readonly limitCycles: number | null;
    /** What prevents the proof, if the verdict is `fails` or `unproved`. */
    readonly obstacle: ReportedDoubt | null;
  };
  /** Everything that the figures assume without proof. */
  readonly assumptions: readonly (ReportPlace & { readonly text: string })[];
  readonly routines: readonly ReportedRoutine[];
}

const finite = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

export function buildReport(
  analysis: Analysis,
  showPath: (path: string) => string,
  romPlaceOf?: (span: Span) => ReportPlace,
): Report {
  const { assembly, findings, map } = analysis;
  const { stack, watchdog, gaps } = findings;
  const placeOf = (address: number | undefined): ReportPlace => {
    const statement = address === undefined ? undefined : map.statementAt(address);
    const inRom = statement && romPlaceOf?.(statementSpan(statement));
    return { file: statement && showPath(statement.file), line: statement && statement.line + 1, ...inRom };
  };
  const reported = ({ text, address, advice }: Doubt): ReportedDoubt => ({ reason: text, advice, ...placeOf(address) });
  const routineOf = (routine: Routine): ReportedRoutine => {
    const { name, kind, address, bytes } = routine;
    const figures = findings.figuresOf(routine);
    const blocker = figures?.cycles?.blocker;
    return {
      name,
      kind,
      address,
      bytes,
      stackDepth: finite(figures?.depth),
      stackComplete: figures?.isComplete ?? false,
      leastCycles: figures ? finite(figures.cycles?.least) : 0,
      mostCycles: finite(figures?.cycles?.most),
      unbounded: figures ? (figures.cycles ? (blocker?.reason ?? null) : 'loop') : 'unknown',
      unboundedAt: blocker ? placeOf(blocker.address) : null,
      ...namesOf(analysis, findings.signatureOf(routine)),
    };
  };
  return {
    device: assembly.device.name,
    rom: romUsage(assembly),
    ram: ramUsage(assembly),
    stackDepth: finite(stack.depth),
    stackLevels: assembly.device.core.stackLevels,
    stackComplete: gaps.length === 0,
    doubts: gaps.map(reported),
    handlersNest: findings.handlersNest,
    guessesPage: findings.reachable.program.some(({ facts }) => facts.page === 'guessed'),
    stackChain: stack.chain.map((level) => ({
      step: describeLevel(analysis, level),
      ...placeOf(addressOfLevel(level)),
    })),
    watchdog: {
      verdict: watchdog.verdict,
      longestCycles: finite(watchdog.longestCycles),
      limitCycles: finite(watchdog.limitCycles),
      obstacle: watchdog.doubt ? reported(watchdog.doubt) : null,
    },
    assumptions: findings.assumptions.map(({ text, address }) => ({ text, ...placeOf(address) })),
    routines: analysis.routines.map(routineOf),
  };
}
