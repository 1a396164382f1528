import { CLOCKS_PER_CYCLE } from '../isa/form';
import { plural } from '../text/numbers';
import { formatDuration } from '../text/quantities';
import type { Analysis } from './analysis';
import type { CycleBounds, Unbounded } from './flow/cycles';
import { startOf } from './flow/entries';
import { bodyOf, type FlowNode } from './flow/graph';

export interface Routine {
  readonly name: string;
  readonly kind: 'reset' | 'handler' | 'test' | 'routine';
  /** Physical. */
  readonly address: number;
  /** For a handler. */
  readonly interrupt?: number;
  /** Of its own instructions. A tail that two routines share counts for both. */
  readonly bytes: number;
  /** The stack levels that it takes: that of its own return address, and those of its calls. Infinity with recursion. */
  readonly depth: number;
  readonly cycles: CycleBounds;
  /** Its first instruction, once for each page that may be selected there. */
  readonly entries: readonly FlowNode[];
}

type Role = Pick<Routine, 'kind' | 'interrupt'>;

function widest(bounds: readonly CycleBounds[]): CycleBounds {
  const least = Math.min(...bounds.map((bound) => bound.least ?? Infinity));
  const unbounded = bounds.find((bound) => bound.unbounded)?.unbounded;
  const most = unbounded ? undefined : Math.max(...bounds.map((bound) => bound.most ?? 0));
  return { least: Number.isFinite(least) ? least : undefined, most, unbounded };
}

function describe(analysis: Analysis, role: Role, entries: readonly FlowNode[]): Routine {
  const { address } = entries[0];
  const own = [...new Map(entries.flatMap(bodyOf).map((node) => [node.address, node])).values()];
  return {
    ...role,
    name: analysis.nameAt(address),
    address,
    bytes: own.reduce((sum, node) => sum + node.instruction.form.size, 0),
    depth: Math.max(...entries.map((entry) => analysis.depths.from(entry))) + (role.kind === 'reset' ? 0 : 1),
    cycles: widest(entries.map((entry) => analysis.cycles.from(entry))),
    entries,
  };
}

/** Reset, the handlers, the tests and everything that is called, by address. */
export function routinesOf(analysis: Analysis): Routine[] {
  const found = new Map<number, { role: Role; entries: Set<FlowNode> }>();
  const add = (entry: FlowNode, role: Role): void => {
    const routine = found.get(entry.address) ?? { role, entries: new Set() };
    routine.entries.add(entry);
    found.set(entry.address, routine);
  };
  const { reset, vectors } = analysis.entries;
  if (reset) add(startOf(reset), { kind: 'reset' });
  for (const { start, number, isHandler } of vectors) if (isHandler) add(start, { kind: 'handler', interrupt: number });
  for (const entry of analysis.testEntries) add(entry, { kind: 'test' });
  for (const { callee } of analysis.nodes) if (callee) add(callee, { kind: 'routine' });
  return [...found.values()]
    .map(({ role, entries }) => describe(analysis, role, [...entries]))
    .sort((left, right) => left.address - right.address);
}

const UNBOUNDED_TEXT: Readonly<Record<Unbounded, string>> = {
  loop: 'has a loop',
  sleep: 'sleeps',
  recursion: 'recursive',
  unknown: 'leaves the known code',
};

export function cyclesTime(cycles: number, hertz: number): string {
  return formatDuration((cycles * CLOCKS_PER_CYCLE) / hertz);
}

/** `30 cycles (48.75 µs)`, `12-20 cycles (...)`, or `at least 12 cycles (...), has a loop`. */
export function describeCycles({ least, most, unbounded }: CycleBounds, hertz: number): string {
  if (least === undefined) return 'never returns';
  const fewest = `${plural(least, 'cycle')} (${cyclesTime(least, hertz)})`;
  if (unbounded || most === undefined) return `at least ${fewest}, ${UNBOUNDED_TEXT[unbounded ?? 'unknown']}`;
  return least === most ? fewest : `${least}-${most} cycles (${cyclesTime(least, hertz)} - ${cyclesTime(most, hertz)})`;
}
