import { MAX_ROM_SIZE, PROGRAM_SPACE_SIZE, RESET_VECTOR } from '../isa/memory-map';

/** The content of ROM by physical address. Both arrays cover the largest ROM; unprogrammed bytes are 00h. */
export interface RomImage {
  readonly bytes: Uint8Array;
  /** 1 where the program gives the byte. */
  readonly written: Uint8Array;
}

/** A run of programmed bytes. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** Bytes that are repeated from one address to another. */
export interface Fill {
  readonly first: number;
  readonly last: number;
  readonly pattern: readonly number[];
}

export function emptyImage(): RomImage {
  return { bytes: new Uint8Array(MAX_ROM_SIZE), written: new Uint8Array(MAX_ROM_SIZE) };
}

export function writeBytes(image: RomImage, address: number, bytes: ArrayLike<number>): void {
  image.bytes.set(bytes, address);
  image.written.fill(1, address, address + bytes.length);
}

export function segmentsOf(image: RomImage): Segment[] {
  const segments: Segment[] = [];
  for (let address = image.written.indexOf(1); address >= 0;) {
    const gap = image.written.indexOf(0, address);
    const end = gap < 0 ? image.written.length : gap;
    segments.push({ address, bytes: image.bytes.subarray(address, end) });
    address = image.written.indexOf(1, end);
  }
  return segments;
}

export function programmedSize(image: RomImage): number {
  return segmentsOf(image).reduce((sum, segment) => sum + segment.bytes.length, 0);
}

/** Fill must skip the reset vector, or it would hide that a program has none. */
export const isResetVector = (address: number): boolean => address >= RESET_VECTOR && address < PROGRAM_SPACE_SIZE;

/** Programs the bytes of the range that are still unused. */
export function applyFill({ bytes, written }: RomImage, { first, last, pattern }: Fill): void {
  for (
    let address = written.indexOf(0, first);
    address >= 0 && address <= last;
    address = written.indexOf(0, address + 1)
  )
    if (!isResetVector(address)) [bytes[address], written[address]] = [pattern[(address - first) % pattern.length], 1];
}
