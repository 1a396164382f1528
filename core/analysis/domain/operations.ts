import { ANY, EITHER, type Operation } from './byte-sets';

export const ofBytes = (of: Operation['of']): Operation => ({ of, widest: ANY });
export const ofFlag = (holds: (left: number, right: number) => boolean): Operation => ({
  of: (left, right) => (holds(left, right) ? 1 : 0),
  widest: EITHER,
});

export const SUM = ofBytes((left, right) => (left + right) & 0xff);
export const DIFFERENCE = ofBytes((left, right) => (left - right) & 0xff);
export const FLIP = ofBytes((byte, mask) => byte ^ mask);
/** The second operand is the bit that comes in. */
export const SHIFT = ofBytes((byte, bit) => ((byte << 1) | bit) & 0xff);
/** On ANY, this gives every byte but the second operand. */
export const OTHER_THAN = ofBytes((byte, unwanted) => (byte === unwanted ? byte ^ 1 : byte));

export const CARRIES = ofFlag((left, right) => left + right > 0xff);
export const BORROWS = ofFlag((left, right) => left < right);
export const EQUALS = ofFlag((left, right) => left === right);
export const HAS_BITS = ofFlag((byte, mask) => (byte & mask) !== 0);
