import { hex, plural } from '../text/numbers';
import { programmedSize, type RomImage } from './rom-image';

/** The 16-bit sum of all bytes. Unprogrammed ROM is 00h, so it does not change the sum. */
export function checksumOf({ bytes }: RomImage): number {
  return bytes.reduce((total, byte) => total + byte, 0) & 0xffff;
}

/** Device programmers calculate checksums in different ways, so the text says how this one is calculated. */
export function describeChecksum(image: RomImage): string {
  return `Checksum ${hex(checksumOf(image), 4)}: the 16-bit sum of the ${plural(programmedSize(image), 'ROM byte')} in the HEX file`;
}

/** The end of the last line that a build prints when there is no reset vector. The editor looks for this text. */
export const WILL_NOT_START = 'has no reset vector at FFEh, so it will not start on a chip.';
