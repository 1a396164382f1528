import { MAX_ROM_SIZE, PAGE_SIZE, physicalAddress, RESET_VECTOR } from '../isa/memory-map';
import { hex, hexBytes } from '../text/numbers';
import { instructionAt, isBlankByte, isFiller } from './fetch';
import type { RomImage } from './rom-image';

/** Whether there is code at `pc` in any page that could be selected. */
function hasCodeAt(image: RomImage, pc: number): boolean {
  return Array.from({ length: MAX_ROM_SIZE / PAGE_SIZE }, (_, page) => physicalAddress(pc, page)).some(
    (address) =>
      (address === pc || address >= 2 * PAGE_SIZE) && !isFiller(image, address) && instructionAt(image, address),
  );
}

function jumpsToCode(image: RomImage, slot: number): boolean {
  const instruction = instructionAt(image, slot);
  return instruction?.form.flow === 'jump' && hasCodeAt(image, instruction.target ?? 0);
}

/** Why a chip with this ROM would not start, if it would not. */
export function resetVectorFault(image: RomImage): string | undefined {
  if (image.bytes.every(isBlankByte)) return 'The image is blank. An erased or read-protected chip reads so.';
  if (!image.written[RESET_VECTOR]) return 'The image has no reset vector at FFEh.';
  if (jumpsToCode(image, RESET_VECTOR)) return undefined;
  const instruction = instructionAt(image, RESET_VECTOR);
  return instruction?.form.flow === 'jump'
    ? `The reset vector at FFEh leads to ${hex(instruction.target ?? 0, 3)}, where there is no code.`
    : `The reset vector at FFEh holds ${hexBytes(image.bytes.subarray(RESET_VECTOR, RESET_VECTOR + 2))}, which is no jump.`;
}

/** How much the end of page 1 looks like a table of vectors. 0 if the reset vector makes no sense. */
export function vectorScore(image: RomImage): number {
  if (resetVectorFault(image)) return 0;
  // A table that is placed two bytes off has jumps in the reserved slots.
  const reserved = [0xfee, 0xff8, 0xffa].filter((slot) => jumpsToCode(image, slot)).length;
  return 4 - reserved;
}
