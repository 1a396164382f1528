import { interruptName } from '../devices/names';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { INTERRUPT_VECTORS } from '../isa/memory-map';
import { hex } from '../text/numbers';
import { formatDuration } from '../text/quantities';
import type { Analysis } from './analysis';
import type { StackLevel, WatchdogProof } from './query';
import { type Cycles, describeCount, type Unbounded } from './timing';

const UNBOUNDED_TEXT: Readonly<Record<Unbounded, string>> = {
  loop: 'has a loop',
  sleep: 'sleeps',
  recursion: 'recursive',
  unknown: 'leaves the known code',
};

export function cyclesTime(cycles: number, hertz: number): string {
  return formatDuration((cycles * CLOCKS_PER_CYCLE) / hertz);
}

/** `30 cycles (48.75 µs)`, `12-20 cycles (...)`, or `at least 12 cycles (...), has a loop at line 7`. */
export function describeCycles(
  cycles: Cycles | undefined,
  hertz: number,
  placeOf?: (address: number) => string | undefined,
): string {
  if (!cycles) return 'never returns';
  const { least, most, blocker } = cycles;
  const times = [least, ...(most > least && most < Infinity ? [most] : [])].map((count) => cyclesTime(count, hertz));
  const figures = `${describeCount(cycles, 'cycle')} (${times.join(' - ')})`;
  const place = blocker && placeOf?.(blocker.address);
  return blocker ? `${figures}, ${UNBOUNDED_TEXT[blocker.reason]}${place ? ` at ${place}` : ''}` : figures;
}

const MOST_RUNS_SHOWN = 6;

/** `05h`, `00h-09h, 0Dh`, or the known bits as `xxxx0000b`. `members` is in order. Undefined when nothing is known. */
export function describeValues(members: readonly number[]): string | undefined {
  if (members.length === 0 || members.length > 0xff) return undefined;
  const starts = members.filter((value, index) => members[index - 1] !== value - 1);
  const ends = members.filter((value, index) => members[index + 1] !== value + 1);
  if (starts.length <= MOST_RUNS_SHOWN)
    return starts
      .map((start, run) => (start === ends[run] ? hex(start) : `${hex(start)}-${hex(ends[run])}`))
      .join(', ');
  const bits = [7, 6, 5, 4, 3, 2, 1, 0]
    .map((bit) => new Set(members.map((value) => (value >> bit) & 1)))
    .map((levels) => (levels.size > 1 ? 'x' : [...levels][0]))
    .join('');
  return bits === 'xxxxxxxx'
    ? `${members.length} values from ${hex(members[0])} to ${hex(ends[ends.length - 1])}`
    : `${bits}b`;
}

/** `call pause`, or `interrupt #3 (timer) enters tick`. It names the sources that the program switches on. */
export function describeLevel(analysis: Analysis, level: StackLevel): string {
  const { vectors, reachable } = analysis.findings;
  if ('call' in level) {
    const callee = reachable.callees(level.call).at(0);
    return `call ${analysis.nameAt(callee?.address ?? level.call.instruction.target ?? 0)}`;
  }
  const { start } = vectors[level.interrupt];
  return `${sourceName(analysis, level.interrupt)} enters ${analysis.nameAt(start?.address ?? INTERRUPT_VECTORS[level.interrupt])}`;
}

export function sourceName({ findings }: Analysis, number: number): string {
  const { device } = findings.layout;
  const names = new Set(findings.sources.filter(({ interrupt }) => interrupt === number).map(({ name }) => name));
  return number > 0 && names.size > 0
    ? `interrupt #${number} (${[...names].join(', ')})`
    : interruptName(device, number);
}

/** The physical address of the instruction that takes this level. */
export function addressOfLevel(level: StackLevel): number {
  return 'call' in level ? level.call.address : INTERRUPT_VECTORS[level.interrupt];
}

/** `proved: up to 5.1 ms between feeds, of 24.57 ms` */
export function describeWatchdog(
  proof: Pick<WatchdogProof, 'verdict' | 'longestCycles' | 'limitCycles'>,
  hertz: number,
): string {
  const { verdict, longestCycles, limitCycles } = proof;
  const word = { proved: 'proved', fails: 'runs out', unproved: 'not proved', unused: 'not used' }[verdict];
  if (longestCycles === undefined || limitCycles === undefined) return word;
  return `${word}: up to ${cyclesTime(longestCycles, hertz)} between feeds, of ${cyclesTime(limitCycles, hertz)}`;
}
