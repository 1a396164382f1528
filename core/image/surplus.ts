// What a programmer's file may hold besides the ROM.
import { MAX_ROM_SIZE, PAGE_SIZE, PROGRAM_SPACE_SIZE, RESET_VECTOR } from '../isa/memory-map';
import { hex, plural } from '../text/numbers';
import { instructionAt, isBlankByte } from './fetch';
import { repeatsAt } from './read-faults';
import { resetVectorFault } from './reset-vector';
import type { RomImage } from './rom-image';

export interface Surplus {
  readonly kind: 'padding' | 'mirror' | 'eeprom' | 'option-bytes';
  /** The size in bytes. For a mirror, it is the size of the ROM that is repeated. */
  readonly size: number;
  readonly message: string;
}

export const paddingOf = (size: number, byte: number): Surplus => ({
  kind: 'padding',
  size,
  message: `${plural(size, 'byte')} of ${hex(byte)} only pad the file.`,
});

export const mirrorOf = (size: number): Surplus => ({
  kind: 'mirror',
  size,
  message: `The file repeats a ROM of ${size / 1024}K. One copy is used.`,
});

/** A file that is larger than any ST6's ROM was made for an EPROM. This gives the part of it that may be the ROM. */
export function shrunk(bytes: Uint8Array): { rom: Uint8Array; surplus: Surplus[] } {
  if (bytes.length <= MAX_ROM_SIZE + 2) return { rom: bytes, surplus: [] };
  const isRepeated = (size: number): boolean =>
    bytes.length % size === 0 && bytes.every((byte, index) => byte === bytes[index % size]);
  const period = [1, 2, 4].map((times) => times * PROGRAM_SPACE_SIZE).find(isRepeated);
  if (period) return { rom: bytes.subarray(0, period), surplus: bytes.every(isBlankByte) ? [] : [mirrorOf(period)] };
  const pad = [bytes[bytes.length - 1], bytes[0]].find(isBlankByte);
  if (pad === undefined) return { rom: bytes, surplus: [] };
  const [first, last] = [bytes.findIndex((byte) => byte !== pad), bytes.findLastIndex((byte) => byte !== pad)];
  const rom = bytes.subarray(first - (first % PROGRAM_SPACE_SIZE), Math.ceil((last + 1) / PAGE_SIZE) * PAGE_SIZE);
  return rom.length > MAX_ROM_SIZE
    ? { rom: bytes, surplus: [] }
    : { rom, surplus: [paddingOf(bytes.length - rom.length, pad)] };
}

/**
 * A chip that ignores an address line shows its ROM twice. This clears the copies, and returns the size of one copy.
 */
export function dropMirrors(image: RomImage): number | undefined {
  const clear = (start: number, end: number): void => {
    for (const array of [image.bytes, image.written]) array.fill(0, start, end);
  };
  let size: number | undefined;
  if (resetVectorFault(image)) return undefined;
  for (const half of [2 * PROGRAM_SPACE_SIZE, PROGRAM_SPACE_SIZE]) {
    const isWhole = image.written.lastIndexOf(1) === 2 * half - 1;
    if (isWhole && repeatsAt(image, half, 2 * half)) clear((size = half), 2 * half);
  }
  const startsInTop = (instructionAt(image, RESET_VECTOR)?.target ?? 0) >= PAGE_SIZE;
  const isSmall = !image.written.includes(1, PROGRAM_SPACE_SIZE) && image.written[PAGE_SIZE - 1] === 1;
  if (startsInTop && isSmall && repeatsAt(image, PAGE_SIZE, PROGRAM_SPACE_SIZE)) clear(0, (size = PAGE_SIZE));
  return size;
}
