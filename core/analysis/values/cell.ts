import { ANY, type ByteSet, type ByteSets, NONE, SET_BITS } from './byte-sets';

/** What is known of one byte, packed into a number: a set of values, where they came from, and three marks. */
export type Cell = number;

/** Some path has given the byte a value. */
export const WRITTEN = 1 << SET_BITS;
/**
 * The byte may hold anything besides its set: it may never have been written, or a stray pointer may have hit it.
 * A proof allows for that. A warning goes by the set, which is what the program meant to put there.
 */
export const UNSURE = WRITTEN << 1;
/** In a handler: on some path the byte is still as the handler found it. The origin speaks of the other paths. */
export const MAY_BE_KEPT = UNSURE << 1;

const ORIGIN_SHIFT = SET_BITS + 3;
const MARKS = WRITTEN | UNSURE | MAY_BE_KEPT;

/**
 * Where a value came from: nowhere special, what a cell held on entry to the handler, or an *anchor*.
 * An anchor is a constant that may name a table or a variable. It stays with a pointer through arithmetic.
 */
export type Origin = number;

export const NO_ORIGIN: Origin = 0;
/** The mode that the entry into a handler gave. */
export const ENTERED: Origin = 1;
const FIRST_ENTRY_VALUE = 2;
export const FIRST_ANCHOR: Origin = 700;
export const LAST_ANCHOR: Origin = 2047;

export const entryValueOf = (index: number): Origin => FIRST_ENTRY_VALUE + index;
export const isAnchor = (origin: Origin): boolean => origin >= FIRST_ANCHOR;

/** The cell whose entry value this origin stands for, if any. */
export function entryCell(origin: Origin): number | undefined {
  return origin >= FIRST_ENTRY_VALUE && origin < FIRST_ANCHOR ? origin - FIRST_ENTRY_VALUE : undefined;
}

export const NEVER_WRITTEN: Cell = NONE | UNSURE;

export const cellOf = (set: ByteSet, origin = NO_ORIGIN): Cell => set | WRITTEN | (origin << ORIGIN_SHIFT);
export const meantValues = (cell: Cell): ByteSet => cell & (WRITTEN - 1);
export const valuesOf = (cell: Cell): ByteSet => (cell & UNSURE ? ANY : meantValues(cell));
export const originOf = (cell: Cell): Origin => cell >> ORIGIN_SHIFT;
export const withOrigin = (cell: Cell, origin: Origin): Cell =>
  (cell & ((1 << ORIGIN_SHIFT) - 1)) | (origin << ORIGIN_SHIFT);
export const withValues = (cell: Cell, set: ByteSet): Cell => (cell & ~(WRITTEN - 1)) | set;
export const anchorOf = (cell: Cell): Origin => (isAnchor(originOf(cell)) ? originOf(cell) : NO_ORIGIN);

/** The cell as another place gets it. */
export function copyOf(cell: Cell): Cell {
  return (cell & MAY_BE_KEPT ? withOrigin(cell & ~MAY_BE_KEPT, NO_ORIGIN) : cell) | WRITTEN;
}

/** What holds of the cell at `index` when two paths meet. */
export function joinCells(sets: ByteSets, index: number, one: Cell, other: Cell): Cell {
  if (one === other) return one;
  const joined = sets.union(meantValues(one), meantValues(other)) | ((one | other) & MARKS);
  const [first, second, own] = [originOf(one), originOf(other), entryValueOf(index)];
  if (first === second) return withOrigin(joined, first);
  if (first !== own && second !== own) return joined;
  return withOrigin(joined | MAY_BE_KEPT, first === own ? second : first);
}
