import { PIN_COUNT } from '../devices/signals';
import { MAX_ROM_SIZE } from '../isa/memory-map';

/** A feature is a number that stands for something a run can do for the first time. Each kind has a range of this size. */
const SIZES = {
  /** An instruction ran, and went on or jumped. */
  edge: 2 * MAX_ROM_SIZE,
  /** A call or an interrupt left that many stack levels in use. */
  depth: 16 * MAX_ROM_SIZE,
  /** The ADC has measured that pin. */
  analog: PIN_COUNT,
  /** A compare runs all the time, with no input. */
  background: 2048,
  /** A compare has found one byte equal many times in a row, as one that debounces a key does. */
  lenient: 2048,
  /** A variable has taken a new value with no input, as a timer does. */
  restless: 1024,
  /** A compare found that sequence of bytes equal, as when a code is entered. */
  match: 2048 * 1024,
  /** A compare found two bytes to differ, where equal ones might lead somewhere new. */
  mismatch: 1 << 18,
  /** A variable had that value at the end of a step. */
  value: 1024 * 256,
  /** Two variables that take few values, or all such counters, had those together. */
  pair: 1 << 18,
};

export type FeatureKind = keyof typeof SIZES;

const KINDS = Object.keys(SIZES) as FeatureKind[];
const STARTS = KINDS.map((_, index) => KINDS.slice(0, index).reduce((sum, kind) => sum + SIZES[kind], 0));
const [, DEPTHS, ANALOG, BACKGROUND, LENIENT, RESTLESS, MATCHES, MISMATCHES, VALUES, PAIRS] = STARTS;
const [LEVELS, SITES] = [SIZES.depth / MAX_ROM_SIZE, SIZES.background];
const PER_SITE = SIZES.match / SITES;

/** One round of a multiplicative hash. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) >>> 0;
}

// A `site` is the index of a compare, and a `cell` that of a variable.
export const edgeFeature = (address: number, hasJumped: boolean): number => address * 2 + Number(hasJumped);
export const depthFeature = (address: number, level: number): number => DEPTHS + address * LEVELS + level;
export const analogFeature = (pin: number): number => ANALOG + pin;
export const backgroundFeature = (site: number): number => BACKGROUND + (site % SITES);
export const lenientFeature = (site: number): number => LENIENT + (site % SITES);
export const restlessFeature = (cell: number): number => RESTLESS + cell;
export const matchFeature = (site: number, hash: number): number =>
  MATCHES + (site % SITES) * PER_SITE + (hash % PER_SITE);
export const mismatchFeature = (hash: number): number => MISMATCHES + (hash % SIZES.mismatch);
export const valueFeature = (cell: number, value: number): number => VALUES + cell * 256 + value;
export const pairFeature = (first: number, second: number): number => PAIRS + (mix(mix(1, first), second) % SIZES.pair);

export const kindOf = (feature: number): FeatureKind => KINDS[STARTS.findLastIndex((start) => start <= feature)];
export const addressOf = (edge: number): number => edge >> 1;
export const oppositeOf = (edge: number): number => edge ^ 1;
export const siteOf = (match: number): number => Math.floor((match - MATCHES) / PER_SITE);
export const levelOf = (feature: number): number => (feature - DEPTHS) % LEVELS;
export const cellOf = (feature: number): number => (feature - VALUES) >> 8;
export const valueOf = (feature: number): number => (feature - VALUES) & 0xff;

/** The features of one variable, or of one compare, are a family. So are all pairs. Each is named by its first. */
export function familyOf(feature: number): number | undefined {
  const kind = kindOf(feature);
  if (kind === 'value') return feature - valueOf(feature);
  return kind === 'match' ? feature - ((feature - MATCHES) % PER_SITE) : kind === 'pair' ? PAIRS : undefined;
}

export class FeatureSet {
  /** By cell: how many of its values are in the set. */
  readonly valueCounts = new Uint16Array(SIZES.value / 256);
  private readonly members = new Uint8Array(PAIRS + SIZES.pair);

  has(feature: number): boolean {
    return this.members[feature] === 1;
  }

  /** Returns whether it is new. */
  add(feature: number): boolean {
    if (this.members[feature] === 1) return false;
    this.members[feature] = 1;
    if (feature >= VALUES && feature < PAIRS) this.valueCounts[cellOf(feature)]++;
    return true;
  }

  /** For one that is in the set. */
  delete(feature: number): void {
    this.members[feature] = 0;
    if (feature >= VALUES && feature < PAIRS) this.valueCounts[cellOf(feature)]--;
  }
}
