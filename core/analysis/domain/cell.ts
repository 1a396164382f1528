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
/** In a handler: on some path the byte is still as the handler found it. The provenance speaks of the other paths. */
export const MAY_BE_KEPT = UNSURE << 1;

const PROVENANCE_SHIFT = SET_BITS + 3;
const MARKS = WRITTEN | UNSURE | MAY_BE_KEPT;

/**
 * Where a value came from: nowhere special, what a cell held on entry to the handler, or an *anchor*.
 * An anchor is a constant that may name a table or a variable. It stays with a pointer through arithmetic.
 */
export type Provenance = number;

export const NO_PROVENANCE: Provenance = 0;
/** The mode that the entry into a handler gave. */
export const ENTERED: Provenance = 1;
const FIRST_ENTRY_VALUE = 2;
export const FIRST_ANCHOR: Provenance = 600;
export const LAST_ANCHOR: Provenance = 2 ** (32 - PROVENANCE_SHIFT) - 1;

export const entryValueOf = (index: number): Provenance => FIRST_ENTRY_VALUE + index;
export const isAnchor = (provenance: Provenance): boolean => provenance >= FIRST_ANCHOR;

/** The cell whose entry value this provenance stands for, if any. */
export function entryCell(provenance: Provenance): number | undefined {
  return provenance >= FIRST_ENTRY_VALUE && provenance < FIRST_ANCHOR ? provenance - FIRST_ENTRY_VALUE : undefined;
}

export const NEVER_WRITTEN: Cell = NONE | UNSURE;

export const cellOf = (set: ByteSet, provenance = NO_PROVENANCE): Cell =>
  set | WRITTEN | (provenance << PROVENANCE_SHIFT);
export const meantValues = (cell: Cell): ByteSet => cell & (WRITTEN - 1);
export const valuesOf = (cell: Cell): ByteSet => (cell & UNSURE ? ANY : meantValues(cell));
export const provenanceOf = (cell: Cell): Provenance => cell >>> PROVENANCE_SHIFT;
export const withProvenance = (cell: Cell, provenance: Provenance): Cell =>
  (cell & ((1 << PROVENANCE_SHIFT) - 1)) | (provenance << PROVENANCE_SHIFT);
export const withValues = (cell: Cell, set: ByteSet): Cell => (cell & ~(WRITTEN - 1)) | set;
export const anchorOf = (cell: Cell): Provenance => (isAnchor(provenanceOf(cell)) ? provenanceOf(cell) : NO_PROVENANCE);

/** The cell as another place gets it. */
export function copyOf(cell: Cell): Cell {
  return (cell & MAY_BE_KEPT ? withProvenance(cell & ~MAY_BE_KEPT, NO_PROVENANCE) : cell) | WRITTEN;
}

/** The lattice's join: what holds of the cell at `index` when two paths meet. */
export function joinCells(sets: ByteSets, index: number, one: Cell, other: Cell): Cell {
  if (one === other) return one;
  const joined = sets.union(meantValues(one), meantValues(other)) | ((one | other) & MARKS);
  const [first, second, own] = [provenanceOf(one), provenanceOf(other), entryValueOf(index)];
  if (first === second) return withProvenance(joined, first);
  if (first !== own && second !== own) return joined;
  return withProvenance(joined | MAY_BE_KEPT, first === own ? second : first);
}
