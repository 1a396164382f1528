import { cyclesOf, describeCycles, describeWatchdog } from '../analysis';
import { hex } from '../text/numbers';
import { formatFrequency } from '../text/quantities';
import type { ReportPlace, Report, ReportedDoubt, ReportedRoutine } from './report';
import { alignColumns, wrapped } from './table';
import { describeUsage } from './usage';

const MOST_DOUBTS_SHOWN = 5;
const USUAL_WIDTH = 100;
const MARGIN = 'Watchdog  '.length;

const placeText = ({ file, line, address, label }: ReportPlace): string =>
  address === undefined ? (file ? `${file}:${line}` : '') : `${hex(address, 3)}${label ? `, in ${label}` : ''}`;
const placed = (text: string, place: ReportPlace): string => `${text}${place.file ? `, at ${placeText(place)}` : ''}`;
const doubtLines = (title: string, doubt: ReportedDoubt): string[] => [
  `${title}: ${placed(doubt.reason, doubt)}`,
  doubt.advice,
];

function stackLines({ stackDepth, stackLevels, stackComplete, stackChain, doubts }: Report): string[] {
  const figure = `${stackDepth} of ${stackLevels} levels`;
  return [
    stackDepth === null
      ? `no bound: it can outgrow its ${stackLevels} levels`
      : stackComplete
        ? figure
        : `at least ${figure}, not proved`,
    ...alignColumns(stackChain.map((level, index) => [index + 1, level.step, placeText(level)])),
    ...new Set(doubts.slice(0, MOST_DOUBTS_SHOWN).flatMap((doubt) => doubtLines('Not proved', doubt))),
  ];
}

function watchdogLines({ watchdog }: Report, hertz: number): string[] {
  const { verdict, longestCycles, limitCycles, obstacle } = watchdog;
  const figures = { verdict, longestCycles: longestCycles ?? undefined, limitCycles: limitCycles ?? undefined };
  return [describeWatchdog(figures, hertz), ...(obstacle ? doubtLines('In the way', obstacle) : [])];
}

function timeText({ leastCycles, mostCycles, unbounded, unboundedAt }: ReportedRoutine, hertz: number): string {
  if (leastCycles === 0) return 'unknown';
  const blocker = unbounded ? { reason: unbounded, address: 0 } : undefined;
  const cycles = leastCycles === null ? undefined : cyclesOf(leastCycles, mostCycles ?? Infinity, blocker);
  return describeCycles(cycles, hertz, () => placeText(unboundedAt ?? {}));
}

function stackText({ stackDepth, stackComplete, leastCycles }: ReportedRoutine): string | number {
  if (stackDepth === null) return leastCycles === 0 ? 'unknown' : 'no bound';
  return stackComplete ? stackDepth : `${stackDepth}+`;
}

const titleOf = ({ name, kind }: ReportedRoutine): string =>
  kind === 'routine' || kind === name ? name : `${name} (${kind})`;

function signatureRows(routine: ReportedRoutine): string[][] {
  const list = (names: readonly string[]): string =>
    routine.leastCycles === 0 ? 'unknown' : names.join(', ') || 'nothing';
  return [
    [titleOf(routine), 'takes', list(routine.inputs)],
    ['', 'changes', list(routine.changes)],
  ];
}

/** No line is wider than `width`, unless one word is. */
export function formatReport(report: Report, hertz: number, width = USUAL_WIDTH): string {
  const { device, rom, ram, routines, assumptions } = report;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.flatMap((line, index) => wrapped((index === 0 ? title : '').padEnd(MARGIN), line, width));
  const times = routines.map((one) => [
    titleOf(one),
    hex(one.address, 3),
    one.bytes,
    stackText(one),
    timeText(one, hertz),
  ]);
  const signatures = routines.filter(({ kind }) => kind !== 'reset').flatMap(signatureRows);
  return [
    ...section('Device', [device]),
    ...section('ROM', [describeUsage(rom)]),
    ...section('RAM', [describeUsage(ram)]),
    ...section('Stack', stackLines(report)),
    ...section('Watchdog', watchdogLines(report, hertz)),
    ...section(
      'Assumes',
      assumptions.map((assumption) => placed(assumption.text, assumption)),
    ),
    '',
    ...alignColumns([['Routine', 'Address', 'Bytes', 'Stack', `Time at ${formatFrequency(hertz)}`], ...times], width),
    ...(signatures.length > 0 ? ['', ...alignColumns(signatures, width)] : []),
    '',
  ].join('\n');
}
