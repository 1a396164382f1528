import { hex, plural } from '../text/numbers';
import { programmedSize, type RomImage } from './rom-image';

/** Blank ROM is 00h, and adds nothing. */
export function checksumOf({ bytes }: RomImage): number {
  return bytes.reduce((total, byte) => total + byte, 0) & 0xffff;
}

/** Programmers sum in different ways, so this says how. */
export function describeChecksum(image: RomImage): string {
  return `Checksum ${hex(checksumOf(image), 4)}: the 16-bit sum of the ${plural(programmedSize(image), 'ROM byte')} in the HEX file`;
}

/** Ends the last line of a build. The editor looks for it there. */
export const WILL_NOT_START = 'has no reset vector at FFEh, so it will not start on a chip.';
