import { interruptName } from '../devices/names';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { INTERRUPT_VECTORS } from '../isa/memory-map';
import { hex } from '../text/numbers';
import { formatDuration } from '../text/quantities';
import type { Analysis } from './analysis';
import type { StackLevel } from './results/stack';
import type { WatchdogProof } from './results/watchdog';
import type { Cycles, Unbounded } from './timing';
import { ANY, type ByteSet, type ByteSets, NONE } from './values/byte-sets';

const UNBOUNDED_TEXT: Readonly<Record<Unbounded, string>> = {
  loop: 'has a loop',
  sleep: 'sleeps',
  recursion: 'recursive',
  unknown: 'leaves the known code',
};

/** `310,006` */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

/** `8 turns`, `1-8 turns`, `at least 1 turn` */
export function describeCount({ least, most }: Pick<Cycles, 'least' | 'most'>, noun: string): string {
  const fewest = `${grouped(least)} ${noun}${least === 1 ? '' : 's'}`;
  return most === least
    ? fewest
    : most === Infinity
      ? `at least ${fewest}`
      : `${grouped(least)}-${grouped(most)} ${noun}s`;
}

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

/** `05h`, `00h-09h, 0Dh`, or the known bits as `xxxx0000b`. Undefined when nothing is known. */
export function describeValues(sets: ByteSets, set: ByteSet): string | undefined {
  if (set === NONE || set === ANY) return undefined;
  const members = sets.members(set);
  const starts = members.filter((value, index) => members[index - 1] !== value - 1);
  const ends = members.filter((value, index) => members[index + 1] !== value + 1);
  if (starts.length <= MOST_RUNS_SHOWN)
    return starts
      .map((start, run) => (start === ends[run] ? hex(start) : `${hex(start)}-${hex(ends[run])}`))
      .join(', ');
  const [sure, possible] = [sets.sureBits(set), sets.possibleBits(set)];
  const bits = [7, 6, 5, 4, 3, 2, 1, 0]
    .map((bit) => ((sure >> bit) & 1 ? '1' : (possible >> bit) & 1 ? 'x' : '0'))
    .join('');
  return bits === 'xxxxxxxx'
    ? `${members.length} values from ${hex(members[0])} to ${hex(ends[ends.length - 1])}`
    : `${bits}b`;
}

/** `call pause`, or `interrupt #3 (timer) enters tick`. It names the sources that the program switches on. */
export function describeLevel(analysis: Analysis, level: StackLevel): string {
  const { interpreter, runs } = analysis.findings;
  if ('call' in level) {
    const [callee] = level.call.visits?.callees ?? [];
    return `call ${analysis.nameAt(runs.graph.nodes.at(callee ?? Infinity)?.address ?? level.call.instruction.target ?? 0)}`;
  }
  const { start } = interpreter.vectors[level.interrupt];
  return `${sourceName(analysis, level.interrupt)} enters ${analysis.nameAt(start?.address ?? INTERRUPT_VECTORS[level.interrupt])}`;
}

export function sourceName({ findings }: Analysis, number: number): string {
  const { device } = findings.layout;
  const { met } = findings.interpreter.parts.switches;
  const names = new Set([...met].filter(({ interrupt }) => interrupt === number).map(({ name }) => name));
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
