import { MAX_ROM_SIZE } from '../isa/memory-map';

/**
 * A feature is a number that stands for something a run can do for the first time. Each kind has its own range:
 * - `edge`: an instruction ran, and went on or jumped;
 * - `depth`: a call or an interrupt was made with that many stack levels in use;
 * - `match`: a compare found that sequence of bytes equal, as when a code is entered;
 * - `value`: a variable had that value at the end of a step;
 * - `pair`: two variables that take few values had those together.
 */
export type FeatureKind = 'edge' | 'depth' | 'match' | 'value' | 'pair';

export const MOST_CELLS = 1024;
const [LEVELS, SITES, PER_SITE, PAIRS] = [16, 2048, 1024, 1 << 18];

const DEPTHS = 2 * MAX_ROM_SIZE;
const MATCHES = DEPTHS + MAX_ROM_SIZE * LEVELS;
const VALUES = MATCHES + SITES * PER_SITE;
const FIRST_PAIR = VALUES + MOST_CELLS * 256;
const COUNT = FIRST_PAIR + PAIRS;

/** One round of a multiplicative hash. */
export const mix = (hash: number, value: number): number => {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) >>> 0;
};

export const edgeFeature = (address: number, hasJumped: boolean): number => address * 2 + Number(hasJumped);
export const depthFeature = (address: number, level: number): number => DEPTHS + address * LEVELS + level;
export const matchFeature = (site: number, hash: number): number =>
  MATCHES + (site % SITES) * PER_SITE + (hash % PER_SITE);
export const valueFeature = (cell: number, value: number): number => VALUES + cell * 256 + value;
export const pairFeature = (first: number, second: number): number => FIRST_PAIR + (mix(mix(1, first), second) % PAIRS);

export function kindOf(feature: number): FeatureKind {
  if (feature < MATCHES) return feature < DEPTHS ? 'edge' : 'depth';
  return feature < VALUES ? 'match' : feature < FIRST_PAIR ? 'value' : 'pair';
}

export const cellOf = (feature: number): number => (feature - VALUES) >> 8;
export const valueOf = (feature: number): number => (feature - VALUES) & 0xff;

/** The features of one variable, or of one compare, are a family. So are all pairs. Each is named by its first. */
export function familyOf(feature: number): number {
  const kind = kindOf(feature);
  if (kind === 'value') return feature - valueOf(feature);
  return kind === 'match' ? feature - ((feature - MATCHES) % PER_SITE) : kind === 'pair' ? FIRST_PAIR : feature;
}

export class FeatureSet {
  /** By cell: how many of its values are in the set. */
  readonly valueCounts = new Uint16Array(MOST_CELLS);
  private readonly members = new Uint8Array(COUNT);

  has(feature: number): boolean {
    return this.members[feature] === 1;
  }

  /** Returns whether it is new. */
  add(feature: number): boolean {
    if (this.members[feature] === 1) return false;
    this.members[feature] = 1;
    if (kindOf(feature) === 'value') this.valueCounts[cellOf(feature)]++;
    return true;
  }

  /** For one that is in the set. */
  delete(feature: number): void {
    this.members[feature] = 0;
    if (kindOf(feature) === 'value') this.valueCounts[cellOf(feature)]--;
  }
}
