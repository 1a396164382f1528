import { isBlankByte } from '../../image/fetch';
import type { RomImage } from '../../image/rom-image';
import { WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import { isTextByte } from '../data-text';
import type { Extent } from './extent';
import { isInVectors } from './trace-code';

/** Where an image has fill, a run of this many bytes of its value is fill too. */
export const SHORT_RUN = 8;

export const windowOf = (address: number): number => Math.floor(address / WINDOW_SIZE);
export const physical = (window: number, address: number): number => window * WINDOW_SIZE + address - WINDOW_START;
export const placesOf = ({ start, end }: Extent): number[] =>
  Array.from({ length: end - start }, (_, index) => start + index);
export const extentOfWindow = (window: number): Extent => ({
  start: window * WINDOW_SIZE,
  end: (window + 1) * WINDOW_SIZE,
});

export const describeRange = ({ start, end }: Extent): string =>
  end === start + 1 ? hex(start, 3) : `${hex(start, 3)}-${hex(end - 1, 3)}`;

export const around = (extents: readonly Extent[]): Extent => ({
  start: Math.min(...extents.map(({ start }) => start)),
  end: Math.max(...extents.map(({ end }) => end)),
});

/** In order, with those that overlap joined. */
export function merged(extents: readonly Extent[]): Extent[] {
  const result: Extent[] = [];
  for (const { start, end } of extents.toSorted((left, right) => left.start - right.start)) {
    const last = result.at(-1);
    if (last && start < last.end) result[result.length - 1] = { start: last.start, end: Math.max(end, last.end) };
    else result.push({ start, end });
  }
  return result;
}

/** Which bytes of an image are code, data and text. */
export class RomMap {
  constructor(
    readonly image: RomImage,
    private readonly code: Uint8Array,
  ) {}

  isCode(address: number): boolean {
    return this.code[address] === 1 || isInVectors(address);
  }

  isData(address: number): boolean {
    return this.image.written[address] === 1 && !this.isCode(address);
  }

  /** Data that is certainly no fill. */
  isContent(address: number): boolean {
    return this.isData(address) && !isBlankByte(this.image.bytes[address]);
  }

  /** A blank byte in a run that is too long to be entries of a table. */
  isFill(address: number): boolean {
    const { bytes } = this.image;
    let [start, end] = [address, address];
    while (address - start < SHORT_RUN && bytes[start - 1] === bytes[address]) start--;
    while (end - start < SHORT_RUN && bytes[end] === bytes[address]) end++;
    return isBlankByte(bytes[address]) && end - start >= SHORT_RUN;
  }

  /** The data around an address, up to code, a gap or the limits. */
  runAround(address: number, limits: Extent): Extent {
    let [start, end] = [address, address + 1];
    while (start > limits.start && this.isData(start - 1)) start--;
    while (end < limits.end && this.isData(end)) end++;
    return { start, end };
  }

  /** Where the blank bytes start that last up to code or a gap. Earlier ones may be part of a picture or a sound. */
  lastFill(start: number): number {
    let first = start;
    for (let at = start; this.isData(at); at++) if (this.isContent(at)) first = at + 1;
    return first;
  }

  /** The text that starts here, with the zero that ends it. */
  textAt(start: number): Extent | undefined {
    let end = start;
    while (this.isData(end) && isTextByte(this.image.bytes[end])) end++;
    return end > start && this.isData(end) && this.image.bytes[end] === 0 ? { start, end: end + 1 } : undefined;
  }
}
