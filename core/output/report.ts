import type { Analysis } from '../analysis/analysis';
import { namesOf } from '../analysis/cell-names';
import { addressOfLevel, describeCycles, describeLevel, describeWatchdog } from '../analysis/describe';
import type { Doubt } from '../analysis/results/doubts';
import { handlersNest } from '../analysis/results/stack';
import type { WatchdogProof } from '../analysis/results/watchdog';
import type { Routine } from '../analysis/routines';
import { cyclesOf, type Unbounded } from '../analysis/timing';
import { hex } from '../text/numbers';
import { formatFrequency } from '../text/quantities';
import { alignColumns } from './table';
import { describeUsage, ramUsage, romUsage, type Usage } from './usage';

interface Place {
  readonly file?: string;
  readonly line?: number;
}

type ReportedDoubt = Place & { readonly reason: string };

interface ReportedRoutine extends Pick<Routine, 'name' | 'kind' | 'address' | 'bytes'> {
  readonly stackDepth: number | null;
  readonly stackComplete: boolean;
  readonly leastCycles: number | null;
  readonly mostCycles: number | null;
  readonly unbounded: Unbounded | null;
  /** The line that `unbounded` speaks of. */
  readonly unboundedAt: Place | null;
  readonly inputs: readonly string[];
  readonly changes: readonly string[];
}

/** The JSON of `st6 report`. Null stands for "has no bound". */
export interface Report {
  readonly device: string;
  readonly rom: Usage;
  readonly ram: Usage;
  readonly stackDepth: number | null;
  readonly stackLevels: number;
  /** Every path was followed, so no run goes deeper than `stackDepth`. */
  readonly stackComplete: boolean;
  /** Why it is not. */
  readonly doubts: readonly ReportedDoubt[];
  /** A handler lets other interrupts in before it ends. */
  readonly handlersNest: boolean;
  /** Where PRPR is not known, the figures take a jump to lead to its label's page. */
  readonly guessesPage: boolean;
  readonly stackChain: readonly (Place & { readonly step: string })[];
  readonly watchdog: {
    readonly verdict: WatchdogProof['verdict'];
    readonly longestCycles: number | null;
    readonly limitCycles: number | null;
    /** For `fails` and `unproved`. */
    readonly obstacle: ReportedDoubt | null;
  };
  readonly routines: readonly ReportedRoutine[];
}

const finite = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

export function buildReport(analysis: Analysis, showPath: (path: string) => string): Report {
  const { assembly, findings, map } = analysis;
  const { stack, watchdog, gaps } = findings;
  const placeOf = (address: number | undefined): Place => {
    const statement = address === undefined ? undefined : map.statementAt(address);
    return { file: statement && showPath(statement.file), line: statement && statement.line + 1 };
  };
  const reported = ({ text, address }: Doubt): ReportedDoubt => ({ reason: text, ...placeOf(address) });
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
    stackDepth: findings.isComplete ? finite(stack.depth) : null,
    stackLevels: assembly.device.core.stackLevels,
    stackComplete: gaps.length === 0,
    doubts: gaps.map(reported),
    handlersNest: handlersNest(findings.interpreter),
    guessesPage: findings.runs.program.some(({ visits }) => visits.page === 'guessed'),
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
    routines: analysis.routines.map(routineOf),
  };
}

const MOST_DOUBTS_SHOWN = 5;

const placeText = ({ file, line }: Place): string => (file ? `${file}:${line}` : '');
const doubtText = (doubt: ReportedDoubt): string => `${doubt.reason}${doubt.file ? `, at ${placeText(doubt)}` : ''}`;
const indented = (lines: readonly string[]): string[] => lines.map((line) => `          ${line}`);

function stackLines({ stackDepth, stackLevels, stackComplete, stackChain, doubts }: Report): string[] {
  const depth =
    stackDepth === null
      ? stackComplete || stackChain.length > 0
        ? `no bound: any number of ${stackLevels} levels`
        : 'not proved'
      : `${stackComplete ? '' : 'at least '}${stackDepth} of ${stackLevels} levels${stackComplete ? '' : ', not proved'}`;
  return [
    `Stack     ${depth}`,
    ...indented(alignColumns(stackChain.map((level, index) => [index + 1, level.step, placeText(level)]))),
    ...indented(doubts.slice(0, MOST_DOUBTS_SHOWN).map((doubt) => `Not proved: ${doubtText(doubt)}`)),
  ];
}

function watchdogLines({ watchdog }: Report, hertz: number): string[] {
  const { verdict, longestCycles, limitCycles, obstacle } = watchdog;
  const figures = { verdict, longestCycles: longestCycles ?? undefined, limitCycles: limitCycles ?? undefined };
  return [
    `Watchdog  ${describeWatchdog(figures, hertz)}`,
    ...indented(obstacle ? [`In the way: ${doubtText(obstacle)}`] : []),
  ];
}

function timeText({ leastCycles, mostCycles, unbounded, unboundedAt }: ReportedRoutine, hertz: number): string {
  if (leastCycles === 0) return 'not proved';
  const blocker = unbounded ? { reason: unbounded, address: 0 } : undefined;
  const cycles = leastCycles === null ? undefined : cyclesOf(leastCycles, mostCycles ?? Infinity, blocker);
  return describeCycles(cycles, hertz, () => placeText(unboundedAt ?? {}));
}

export function formatReport(report: Report, hertz: number): string {
  const title = ({ name, kind }: ReportedRoutine): string =>
    kind === 'routine' || kind === name ? name : `${name} (${kind})`;
  const times = report.routines.map((routine) => [
    title(routine),
    hex(routine.address, 3),
    routine.bytes,
    routine.stackDepth === null ? 'any' : routine.stackComplete ? routine.stackDepth : `${routine.stackDepth}+`,
    timeText(routine, hertz),
  ]);
  const signatures = report.routines
    .filter(({ kind }) => kind !== 'reset')
    .map((routine) => [title(routine), routine.inputs.join(', ') || '-', routine.changes.join(', ') || '-']);
  return [
    `Device    ${report.device}`,
    `ROM       ${describeUsage(report.rom)}`,
    `RAM       ${describeUsage(report.ram)}`,
    ...stackLines(report),
    ...watchdogLines(report, hertz),
    '',
    ...alignColumns([['Routine', 'Address', 'Bytes', 'Stack', `Time at ${formatFrequency(hertz)}`], ...times]),
    ...(signatures.length > 0 ? ['', ...alignColumns([['Routine', 'Takes', 'Changes'], ...signatures])] : []),
    '',
  ].join('\n');
}
