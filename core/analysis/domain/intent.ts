import { type ByteSets, NONE } from './byte-sets';
import { type Cell, meantValues } from './cell';

/** Up to this many values come from the program's own constants. More are the analysis's ignorance. */
export const FEW_VALUES = 16;

/** The bits that the program plainly sets in a cell, on some path. */
export function plainlySet(sets: ByteSets, cell: Cell): number {
  const set = meantValues(cell);
  if (set === NONE) return 0;
  return sets.size(set) <= FEW_VALUES ? sets.possibleBits(set) : sets.sureBits(set);
}

/** The bits that the program leaves clear in a cell, on every path. */
export function alwaysClear(sets: ByteSets, cell: Cell): number {
  const set = meantValues(cell);
  return set === NONE ? 0 : ~sets.possibleBits(set) & 0xff;
}

export function alwaysSet(sets: ByteSets, cell: Cell): number {
  const set = meantValues(cell);
  return set === NONE ? 0 : sets.sureBits(set);
}
