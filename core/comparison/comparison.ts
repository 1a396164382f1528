import { sourceLine } from '../disassembler/disassemble';
import { recover, type Recovery } from '../disassembler/recovery/recover';
import { placesOf } from '../disassembler/recovery/rom-map';
import { isInVectors } from '../disassembler/recovery/trace-code';
import { checksumOf } from '../image/build-notes';
import { isBlankByte } from '../image/fetch';
import type { Program } from '../program/program';
import { hexBytes, hexLiteral } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { lineUp, type Hunk } from './line-up';
import { namesOf } from './names';
import { type ComparedLine, type Row, rowsOf, type Side, sideOf } from './rows';
import { differingAddresses, idleBytes } from './same-program';
import { type TimeChange, timeChanges } from './timing';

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
  readonly timing: readonly TimeChange[];
  /** What else the user should know, as sentences. */
  readonly notes: readonly string[];
}

/** Two sources also say which of the bytes that nothing reaches are code, whose jumps move with their targets. */
function recoverBoth(programs: readonly Program[]): Recovery[] {
  const areSources = programs.every(({ source }) => source);
  return programs.map((program) => {
    const statements = areSources ? (program.source?.assembly.statements.filter(({ size }) => size > 0) ?? []) : [];
    const starts = statements.filter(
      ({ form }, index) => form && !(index > 0 && statements[index - 1].form?.flow === 'next'),
    );
    return recover(program, DEFAULT_CLOCK_HZ, { hints: starts.map(({ address }) => address) });
  });
}

/** Data that differs only by the fill between its tables takes the first program's lines on both sides. */
function withoutGaps(rows: readonly Row[][], sides: readonly Side[], idle: readonly Uint8Array[]): Row[][] {
  const [first, second] = rows;
  const bytesOf = (side: number, { starts, ends }: Hunk): string | undefined => {
    const { pieces, recovery } = sides[side];
    const inside = pieces.slice(starts[side], ends[side]);
    const addresses = inside.flatMap(({ address, size }) => placesOf({ start: address, end: address + size }));
    const hasPlace = (address: number): boolean => isInVectors(address) || recovery.pinned.has(address);
    if (inside.some(({ directive, address }) => !directive || hasPlace(address))) return undefined;
    return addresses.flatMap((address) => (idle[side][address] ? [] : recovery.program.image.bytes[address])).join();
  };
  const evened = lineUp(first, second).flatMap((stretch) => {
    const isGap = !stretch.isAlike && bytesOf(0, stretch) !== undefined && bytesOf(0, stretch) === bytesOf(1, stretch);
    const side = isGap ? 0 : 1;
    return rows[side].slice(stretch.starts[side], stretch.ends[side]);
  });
  return [first, evened];
}

function differencesOf([first, second]: readonly (readonly Row[])[]): Difference[] {
  const lines = (rows: readonly Row[], start: number, end: number): ComparedLine[] =>
    rows.slice(start, end).map(({ address, text }) => ({ address, text }));
  return lineUp(first, second)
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

const BYTES_PER_ROW = 8;

function byteRows({ recovery }: Side, addresses: readonly number[]): Row[] {
  const rows: number[][] = [];
  for (const address of addresses) {
    const last = rows.at(-1);
    if (last?.at(-1) === address - 1 && last.length < BYTES_PER_ROW) last.push(address);
    else rows.push([address]);
  }
  return rows.map((row) => ({
    address: row[0],
    label: undefined,
    text: `.byte ${row.map((at) => hexLiteral(recovery.program.image.bytes[at])).join(',')} ; at ${hexLiteral(row[0], 3)}`,
  }));
}

function notesOn(programs: readonly Program[], differing: readonly number[]): string[] {
  const [ours, theirs] = programs.map(({ optionBytes = [] }) => hexBytes(optionBytes));
  const isFill = (address: number): boolean => programs.every(({ image }) => isBlankByte(image.bytes[address]));
  return [
    ...(ours === theirs
      ? []
      : ours && theirs
        ? [`The option bytes differ: ${ours} and ${theirs}.`]
        : [`Only the ${ours ? 'first' : 'second'} has option bytes: ${ours || theirs}.`]),
    ...(differing.length > 0 && differing.every(isFill)
      ? [
          'All that differs is 00h against FFh. That may be fill, but it could not be shown that the program never reads it.',
        ]
      : []),
  ];
}

/** The bytes decide whether the programs are the same. The differences are then found as lines. */
export function compare(first: Program, second: Program): Comparison {
  const recoveries = recoverBoth([first, second]);
  const idle = recoveries.map(idleBytes);
  const differing = differingAddresses(recoveries, idle);
  // How much fill counts as part of a table depends on where that lies, so lines are cut without any. But where the
  // fills differ, a last entry that changed from one to the other must stay in its line.
  const fills = new Set(recoveries.flatMap(({ filling }) => filling.byte ?? []).filter(isBlankByte));
  const blank = recoveries.map(({ program, mayBeRead }, side) =>
    idle[side].map(
      (isIdle, address) =>
        isIdle || Number(fills.has(program.image.bytes[address]) && (fills.size === 1 || !mayBeRead[address])),
    ),
  );
  const sides = recoveries.map((recovery, side) => sideOf(recovery, blank[side]));
  const names = namesOf(sides);
  const inLines = new Set(
    sides.flatMap(({ pieces }) =>
      pieces.flatMap(({ address, size }) => placesOf({ start: address, end: address + size })),
    ),
  );
  const unlisted = differing.filter(
    (address) => !inLines.has(address) && recoveries.every(({ mayBeRead }) => mayBeRead[address]),
  );
  const plain = sides.map((side, index) => rowsOf(side, (address) => names[index].get(address)));
  const withBytes = (view: readonly Row[][], addresses: readonly number[]): Row[][] =>
    view.map((lines, side) => [...lines, ...byteRows(sides[side], addresses)]);
  // Each view shows more than the one before. The first that shows a difference is used.
  const views = [
    () => withBytes(withoutGaps(plain, sides, idle), unlisted),
    () => sides.map((side, index) => withOrigins(plain[index], side)),
    () => withBytes(plain, differing),
  ];
  let rows = [plain[0], plain[0]];
  for (const view of differing.length > 0 ? views : []) if (differencesOf(rows).length === 0) rows = view();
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
    timing: differing.length > 0 ? timeChanges(recoveries, names) : [],
    notes: notesOn([first, second], differing),
  };
}
