import { type ByteSet, type ByteSets, KEEP_BITS_OF, SET_BITS_OF } from './byte-sets';

/**
 * What some code may do to a byte: the bits that it may set, and above them those that it may clear. Programs keep
 * unrelated flags in one byte, so a SET of one must not cost what is known of the others.
 */
export type BitChanges = number;

export const NO_CHANGE: BitChanges = 0;
export const ANY_CHANGE: BitChanges = 0xffff;

export const settingBits = (mask: number): BitChanges => mask;
export const clearingBits = (mask: number): BitChanges => mask << 8;
export const changedBits = (changes: BitChanges): number => (changes | (changes >> 8)) & 0xff;

/** All that these values can become. */
export function afterChanges(sets: ByteSets, values: ByteSet, changes: BitChanges): ByteSet {
  const cleared = sets.apply(KEEP_BITS_OF, values, sets.withBits(0xff & ~(changes >> 8), 0xff));
  return sets.apply(SET_BITS_OF, cleared, sets.withBits(0, changes & 0xff));
}
