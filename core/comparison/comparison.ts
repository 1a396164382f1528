import { diffArrays } from 'diff';
import { dataLine } from '../disassembler/data-text';
import { sourceLine, vectorComment } from '../disassembler/disassemble';
import { Operands } from '../disassembler/operands';
import { type Piece, recover, type Recovery } from '../disassembler/recovery/recover';
import { isInVectors } from '../disassembler/recovery/trace-code';
import { checksumOf } from '../image/build-notes';
import type { Program } from '../program/program';
import { hexLiteral } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { differingAddresses, idleBytes } from './same-program';

export interface ComparedLine {
  /** Physical. */
  readonly address: number;
  readonly text: string;
}

/** Lines of the first program that the second has in another form. Either side may be empty. */
export interface Difference {
  /** The nearest label at or above it. */
  readonly near: string | undefined;
  readonly first: readonly ComparedLine[];
  readonly second: readonly ComparedLine[];
}

export interface Comparison {
  readonly same: boolean;
  /** A listing has no addresses, and the same name for the same place, so that a diff of the two shows only changes. */
  readonly programs: readonly { readonly checksum: number; readonly listing?: string }[];
  readonly differences: readonly Difference[];
}

interface Row extends ComparedLine {
  readonly label: string | undefined;
}

/** One of the two programs. */
interface Side {
  readonly recovery: Recovery;
  readonly pieces: readonly Piece[];
}

/** Runs of items that are alike or not, as index ranges. */
interface Stretch {
  readonly isAlike: boolean;
  readonly starts: readonly [number, number];
  readonly ends: [number, number];
}

/** Programs that need more edits than this have nothing to line up. */
const MOST_EDITS = 3000;

function lineUp(first: readonly string[], second: readonly string[]): Stretch[] {
  const changes = diffArrays([...first], [...second], { maxEditLength: MOST_EDITS });
  if (!changes) return [{ isAlike: false, starts: [0, 0], ends: [first.length, second.length] }];
  const stretches: Stretch[] = [];
  for (const { added, removed, count } of changes) {
    const [isAlike, last] = [!added && !removed, stretches.at(-1)];
    const [left, right] = last?.ends ?? [0, 0];
    const stretch: Stretch = last?.isAlike === isAlike ? last : { isAlike, starts: [left, right], ends: [left, right] };
    if (stretch !== last) stretches.push(stretch);
    if (!added) stretch.ends[0] += count;
    if (!removed) stretch.ends[1] += count;
  }
  return stretches;
}

/** Data lines lose the idle bytes at their ends, so that short gaps look alike under any fill. */
function sideOf(recovery: Recovery, idle: Uint8Array): Side {
  const pieces = recovery.pieces.flatMap((piece): Piece[] => {
    if (piece.instruction || (piece.directive.startsWith('.asci') && !idle[piece.address])) return [piece];
    let [address, end] = [piece.address, piece.address + piece.size];
    while (address < end && idle[address] && !recovery.labels.has(address)) address++;
    while (end > address + 1 && idle[end - 1]) end--;
    return address < end ? [{ address, ...dataLine(recovery.program.image.bytes.subarray(address, end)) }] : [];
  });
  return { recovery, pieces };
}

function rowsOf({ recovery, pieces }: Side, labelAt: (address: number) => string | undefined): Row[] {
  const operands = new Operands(recovery, labelAt);
  return pieces.map((piece) => {
    const { address } = piece;
    const slot = isInVectors(address) ? vectorComment(recovery.program.device, address) : undefined;
    return {
      address,
      label: recovery.labels.has(address) ? labelAt(address) : undefined,
      text: operands.textOf(piece) + (slot ? ` ; ${slot}` : ''),
    };
  });
}

/** For each address of the second program, that of the first which corresponds to it. */
function counterparts(sides: readonly Side[]): Map<number, number> {
  // Labels are left out at first, since it is not yet known which of them correspond.
  const [first, second] = sides.map((side) => rowsOf(side, () => 'label'));
  const pairs = new Map<number, number>();
  const stretches = lineUp(
    first.map(({ text }) => text),
    second.map(({ text }) => text),
  );
  for (const { isAlike, starts, ends } of stretches) {
    const [ours, theirs] = [first, second].map((rows, side) =>
      rows.slice(starts[side], ends[side]).filter(({ label }) => isAlike || label),
    );
    theirs.slice(0, ours.length).forEach(({ address }, index) => pairs.set(address, ours[index].address));
  }
  // A line that is put in just after a label takes that label, and so does the line after one that is taken out.
  const taken = new Set([...pairs].flatMap(([theirs, ours]) => (sides[1].recovery.labels.has(theirs) ? [ours] : [])));
  for (const { starts, ends } of stretches.filter(({ isAlike }) => !isAlike)) {
    const [ours, theirs] = [first, second].map((rows, side) =>
      rows.slice(Math.max(0, starts[side] - 1), ends[side] + 1).filter(({ label }) => label),
    );
    const spare = ours.filter(({ address }) => !taken.has(address));
    const orphans = theirs.filter(({ address }) => !sides[0].recovery.labels.has(pairs.get(address) ?? -1));
    orphans.slice(0, spare.length).forEach(({ address }, index) => {
      pairs.set(address, spare[index].address);
      taken.add(spare[index].address);
    });
  }
  return pairs;
}

/** Names for the labels of both, the same where they correspond. A source's own names are preferred. */
function namesOf(sides: readonly Side[]): Map<number, string>[] {
  const [first, second] = sides.map(({ recovery }) => recovery);
  const pairs = counterparts(sides);
  const sourceName = ({ program }: Recovery, address: number): string | undefined =>
    program.source?.labelAt(address)?.name;
  const ours = new Map([...first.labels].map(([address, label]) => [address, sourceName(first, address) ?? label]));
  const theirs = new Map<number, string>();
  for (const [address, label] of second.labels) {
    const [twin, own] = [pairs.get(address) ?? -1, sourceName(second, address)];
    if (own && ours.has(twin) && !first.program.source) ours.set(twin, own);
    const name = own ?? label;
    theirs.set(address, ours.get(twin) ?? ([...ours.values()].includes(name) ? `${name}_new` : name));
  }
  return [ours, theirs];
}

function differencesOf([first, second]: readonly (readonly Row[])[]): Difference[] {
  const lines = (rows: readonly Row[], start: number, end: number): ComparedLine[] =>
    rows.slice(start, end).map(({ address, text }) => ({ address, text }));
  return lineUp(
    first.map(({ text }) => text),
    second.map(({ text }) => text),
  )
    .filter(({ isAlike }) => !isAlike)
    .map(({ starts, ends }) => {
      const side = ends[0] > starts[0] ? 0 : 1;
      const near = [first, second][side].slice(0, starts[side] + 1).findLast(({ label }) => label)?.label;
      return { near, first: lines(first, starts[0], ends[0]), second: lines(second, starts[1], ends[1]) };
    });
}

/** For programs that differ only in where their parts lie. */
function withOrigins(rows: readonly Row[], { pieces }: Side): Row[] {
  return rows.flatMap((row, index) => {
    const follows = index > 0 && pieces[index - 1].address + pieces[index - 1].size === row.address;
    return follows
      ? [row]
      : [{ address: row.address, label: undefined, text: `.org ${hexLiteral(row.address, 3)}` }, row];
  });
}

const byteRows = ({ recovery }: Side, addresses: readonly number[]): Row[] =>
  addresses.map((address) => ({
    address,
    label: undefined,
    text: `.byte ${hexLiteral(recovery.program.image.bytes[address])} ; at ${hexLiteral(address, 3)}`,
  }));

/** The bytes decide whether the programs are the same. The differences are then found as lines. */
export function compare(first: Program, second: Program): Comparison {
  const recoveries = [first, second].map((program) => recover(program, DEFAULT_CLOCK_HZ));
  const idle = recoveries.map(idleBytes);
  const differing = differingAddresses(recoveries, idle);
  const sides = recoveries.map((recovery, side) => sideOf(recovery, idle[side]));
  const names = namesOf(sides);
  let rows = sides.map((side, index) => rowsOf(side, (address) => names[index].get(address)));
  if (differing.length === 0) rows = [rows[0], rows[0]];
  else if (differencesOf(rows).length === 0) rows = sides.map((side, index) => withOrigins(rows[index], side));
  if (differencesOf(rows).length === 0)
    rows = sides.map((side, index) => [...rows[index], ...byteRows(side, differing)]);
  // A label has a line of its own, so that it does not make its instruction differ.
  const listingOf = (lines: readonly Row[]): string =>
    lines.map(({ label, text }) => `${label ? `${label}\n` : ''}${sourceLine('', text)}\n`).join('');
  return {
    same: differing.length === 0,
    programs: [first, second].map(({ image }, side) => ({
      checksum: checksumOf(image),
      listing: listingOf(rows[side]),
    })),
    differences: differencesOf(rows),
  };
}
