import type { Budget } from '../budget';

/**
 * The values that a byte may hold: the powerset lattice, with NONE at the bottom and ANY at the top. A set says all that a range and known bits could, and also holds what a table gives.
 * Each set has one number, and the numbers 0 to 255 stand for the sets of just that byte.
 */
export type ByteSet = number;

export const NONE: ByteSet = 256;
export const ANY: ByteSet = 257;
/** A flag that may be 0 or 1. */
export const EITHER: ByteSet = 258;
export const SET_BITS = 16;

export const isSingle = (set: ByteSet): boolean => set < NONE;

/** A function of two bytes. Its results are cached, so make each one once. */
export interface Operation {
  readonly of: (left: number, right: number) => number;
  /** A set that holds all its results. It stands in when there are too many pairs to try. */
  readonly widest: ByteSet;
}

const MOST_PAIRS = 4096;
const MEMBERS_PER_WORK = 16;
const PAIRS_PER_WORK = 48;

/** A set as sixteen words of sixteen bits. */
export type Bitmap = number[];

export const emptyBitmap = (): Bitmap => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

export function addByte(bitmap: Bitmap, byte: number): void {
  bitmap[byte >> 4] |= 1 << (byte & 15);
}

export function addAll(bitmap: Bitmap, other: Readonly<Bitmap>): void {
  for (let index = 0; index < bitmap.length; index++) bitmap[index] |= other[index];
}

interface Entry {
  readonly bitmap: Bitmap;
  members?: readonly number[];
  /** The bits that are 1 in every member, and in at least one. */
  bits?: { readonly all: number; readonly some: number };
}

type Cache = Map<number, ByteSet>;
const pairKey = (left: ByteSet, right: ByteSet): number => (left << SET_BITS) | right;

export class ByteSets {
  private readonly entries: Entry[] = [];
  private readonly numbers = new Map<string, ByteSet>();
  private readonly ranges: Cache = new Map();
  private readonly unions: Cache = new Map();
  private readonly intersections: Cache = new Map();
  private readonly results = new Map<Operation, Cache>();

  constructor(private readonly budget: Budget) {
    for (let byte = 0; byte < 256; byte++) this.of([byte]);
    this.of([]);
    this.range(0, 0xff);
    this.range(0, 1);
  }

  of(bytes: Iterable<number>): ByteSet {
    const bitmap = emptyBitmap();
    for (const byte of bytes) addByte(bitmap, byte);
    return this.fromBitmap(bitmap);
  }

  /** Takes the bitmap over. */
  fromBitmap(bitmap: Bitmap): ByteSet {
    const key = String.fromCharCode(...bitmap);
    this.budget.spend(4);
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    // With no number left, the set of all bytes is still true.
    if (this.entries.length === 1 << SET_BITS) return ANY;
    this.numbers.set(key, this.entries.length);
    return this.entries.push({ bitmap }) - 1;
  }

  /** Both ends are included. */
  range(first: number, last: number): ByteSet {
    const [from, to] = [Math.max(first, 0), Math.min(last, 0xff)];
    if (from > to) return NONE;
    return (
      this.ranges.get(pairKey(from, to)) ??
      this.keep(
        this.ranges,
        from,
        to,
        this.where((byte) => byte >= from && byte <= to),
      )
    );
  }

  bitmap(set: ByteSet): Readonly<Bitmap> {
    return this.entries[set].bitmap;
  }

  /** Lowest first. */
  members(set: ByteSet): readonly number[] {
    const entry = this.entries[set];
    if (entry.members) return entry.members;
    const members: number[] = [];
    entry.bitmap.forEach((word, index) => {
      for (let rest = word; rest !== 0; rest &= rest - 1) members.push(index * 16 + 31 - Math.clz32(rest & -rest));
    });
    this.budget.spend(members.length / MEMBERS_PER_WORK);
    return (entry.members = members);
  }

  size(set: ByteSet): number {
    return isSingle(set) ? 1 : this.members(set).length;
  }

  lowest(set: ByteSet): number {
    return isSingle(set) ? set : this.members(set)[0];
  }

  highest(set: ByteSet): number {
    return isSingle(set) ? set : (this.members(set).at(-1) ?? 0);
  }

  has(set: ByteSet, byte: number): boolean {
    return isSingle(set) ? set === byte : ((this.entries[set].bitmap[byte >> 4] >> (byte & 15)) & 1) === 1;
  }

  /** The bits that are 1 in every member. */
  sureBits(set: ByteSet): number {
    return isSingle(set) ? set : this.bitsOf(set).all;
  }

  /** The bits that are 1 in some member. */
  possibleBits(set: ByteSet): number {
    return isSingle(set) ? set : this.bitsOf(set).some;
  }

  /** Every byte that has the `sure` bits and none but the `possible` ones. */
  withBits(sure: number, possible: number): ByteSet {
    return this.apply(SET_BITS_OF, this.apply(KEEP_BITS_OF, ANY, possible), sure);
  }

  /** The lattice's order. */
  isSubset(left: ByteSet, right: ByteSet): boolean {
    return this.union(left, right) === right;
  }

  union(left: ByteSet, right: ByteSet): ByteSet {
    if (left === right || right === NONE || left === ANY) return left;
    if (left === NONE || right === ANY) return right;
    return (
      this.unions.get(pairKey(left, right)) ??
      this.keep(
        this.unions,
        left,
        right,
        this.byWords(left, right, (one, other) => one | other),
      )
    );
  }

  intersect(left: ByteSet, right: ByteSet): ByteSet {
    if (isSingle(left)) return this.has(right, left) ? left : NONE;
    if (left === right || right === ANY) return left;
    if (isSingle(right) || left === ANY) return this.intersect(right, left);
    return (
      this.intersections.get(pairKey(left, right)) ??
      this.keep(
        this.intersections,
        left,
        right,
        this.byWords(left, right, (one, other) => one & other),
      )
    );
  }

  /** Every result of the operation on a member of each set. */
  apply(operation: Operation, left: ByteSet, right: ByteSet = 0): ByteSet {
    if (isSingle(left) && isSingle(right)) return operation.of(left, right);
    let cache = this.results.get(operation);
    if (!cache) this.results.set(operation, (cache = new Map()));
    return cache.get(pairKey(left, right)) ?? this.keep(cache, left, right, this.tryPairs(operation, left, right));
  }

  private tryPairs(operation: Operation, left: ByteSet, right: ByteSet): ByteSet {
    const pairs = this.size(left) * this.size(right);
    if (pairs > MOST_PAIRS) return operation.widest;
    this.budget.spend(pairs / PAIRS_PER_WORK);
    const bitmap = emptyBitmap();
    for (const other of this.members(right))
      for (const one of this.members(left)) addByte(bitmap, operation.of(one, other));
    return this.fromBitmap(bitmap);
  }

  private where(isMember: (byte: number) => boolean): ByteSet {
    const bitmap = emptyBitmap();
    for (let byte = 0; byte < 256; byte++) if (isMember(byte)) addByte(bitmap, byte);
    return this.fromBitmap(bitmap);
  }

  private byWords(left: ByteSet, right: ByteSet, combine: (one: number, other: number) => number): ByteSet {
    const other = this.bitmap(right);
    return this.fromBitmap(this.bitmap(left).map((word, index) => combine(word, other[index])));
  }

  private keep(cache: Cache, left: number, right: number, result: ByteSet): ByteSet {
    cache.set(pairKey(left, right), result);
    return result;
  }

  private bitsOf(set: ByteSet): { readonly all: number; readonly some: number } {
    const members = this.members(set);
    return (this.entries[set].bits ??= {
      all: members.reduce((bits, byte) => bits & byte, 0xff),
      some: members.reduce((bits, byte) => bits | byte, 0),
    });
  }
}

export const KEEP_BITS_OF: Operation = { of: (byte, mask) => byte & mask, widest: ANY };
export const SET_BITS_OF: Operation = { of: (byte, mask) => byte | mask, widest: ANY };
