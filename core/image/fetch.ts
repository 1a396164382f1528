import { decode, type Instruction } from '../isa/decode';
import { pageOf, physicalAddress, PROGRAM_SPACE_SIZE, programAddress, STATIC_PAGE } from '../isa/memory-map';
import type { RomImage } from './rom-image';

/** The page that is visible while the code at `address` runs, if its address tells; else `otherwise`. */
export function visiblePage(address: number, otherwise = 0): number {
  return pageOf(address) === STATIC_PAGE ? otherwise : pageOf(address);
}

/** Decodes what the CPU would fetch at `pc` while `page` is selected. */
export function fetchInstruction({ bytes }: RomImage, pc: number, page: number): Instruction | undefined {
  const byte = (offset: number): number => bytes[physicalAddress((pc + offset) & 0xfff, page)] ?? 0;
  return decode(pc, byte(0), byte(1), byte(2));
}

export function instructionAt(image: RomImage, address: number): Instruction | undefined {
  return fetchInstruction(image, programAddress(address), visiblePage(address));
}

/**
 * Whether ROM is unprogrammed here. A dump does not record that, so four zeros count too: they would be `jrnz $+1` four
 * times, which no program has.
 */
export function isBlank({ bytes, written }: RomImage, address: number): boolean {
  return (
    !written[address] ||
    (bytes[address] === 0 && bytes[address + 1] === 0 && bytes[address + 2] === 0 && bytes[address + 3] === 0)
  );
}

/** Erased ROM reads 00h on the ST6, and programmers pad with FFh. */
export const isBlankByte = (byte: number): boolean => byte === 0 || byte === 0xff;

/** Whether ROM is blank or padded with FFh here. Sixteen FFh would be `dec a` eight times, which no program has. */
export function isFiller(image: RomImage, address: number): boolean {
  return isBlank(image, address) || image.bytes.subarray(address, address + 16).every((byte) => byte === 0xff);
}

/** Whether the program uses more than the 4K that need no PRPR. */
export function isPaged({ bytes }: RomImage): boolean {
  return !bytes.subarray(PROGRAM_SPACE_SIZE).every(isBlankByte);
}
