import { PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { hex } from '../text/numbers';
import { isBlankByte } from './fetch';
import { resetVectorFault } from './reset-vector';
import type { RomImage } from './rom-image';

/** A sign that a chip was not read well. Users' scripts hold the codes. */
export interface ReadFault {
  readonly code: 'blank' | 'stuck-bit' | 'address-line' | 'reset-vector';
  readonly message: string;
}

/** A program with fewer distinct byte values than this may have a constant bit by chance. */
const FEWEST_VALUES = 24;
const [SHORTEST_PADDING, SHORTEST_FILL, FEWEST_PAIRS] = [16, 256, 16];
const CHECK_SOCKET = 'Clean the pins and the socket, and read the chip again.';

/** Counts each byte value. Padding is left out: the programmer adds it, so it says nothing of how the chip was read. */
function countsWithoutPadding({ bytes, written }: RomImage): Map<number, number> {
  const counts = new Map<number, number>();
  for (let [start, end] = [0, 0]; start < bytes.length; start = end) {
    while (end < bytes.length && bytes[end] === bytes[start] && written[end] === written[start]) end++;
    const isPadding = isBlankByte(bytes[start]) && end - start >= SHORTEST_PADDING;
    if (written[start] && !isPadding) counts.set(bytes[start], (counts.get(bytes[start]) ?? 0) + end - start);
  }
  return counts;
}

function stuckBits(image: RomImage): ReadFault[] {
  const counts = countsWithoutPadding(image);
  const values = [...counts.keys()];
  // Blank ROM that reads as neither 00h nor FFh shows the fault, however small the program is.
  const hasOddFill = values.some((value) => !isBlankByte(value) && (counts.get(value) ?? 0) >= SHORTEST_FILL);
  if (values.length < FEWEST_VALUES && !hasOddFill) return [];
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bit): ReadFault[] => {
    const levels = new Set(values.map((value) => (value >> bit) & 1));
    const message = `Data bit ${bit} is ${[...levels][0]} in every byte, so its line is stuck. ${CHECK_SOCKET}`;
    return levels.size === 1 ? [{ code: 'stuck-bit', message }] : [];
  });
}

/** Whether each byte below `end` equals the one `distance` away, in a program that is large enough to tell. */
export function repeatsAt({ bytes, written }: RomImage, distance: number, end: number): boolean {
  let pairs = 0;
  for (let address = 0; address < end; address++) {
    const twin = address + distance;
    if (address & distance || !written[address] || !written[twin]) continue;
    if (bytes[address] !== bytes[twin]) return false;
    if (!isBlankByte(bytes[address])) pairs++;
  }
  return pairs >= FEWEST_PAIRS;
}

export function addressLineFault(distance: number): ReadFault {
  const line = Math.log2(distance);
  const message = `Each block of ${hex(distance)} bytes is there twice, so address line A${line} may be stuck, and half of the ROM was not read. ${CHECK_SOCKET}`;
  return { code: 'address-line', message };
}

/** Lists the signs of a bad read. A bad reset vector is only reported if no other fault explains it. */
export function readFaults(image: RomImage): ReadFault[] {
  const values = new Set(image.bytes.filter((_, address) => image.written[address]));
  const [only] = values;
  if (
    values.size === 1 &&
    !isBlankByte(only) &&
    image.written[PROGRAM_SPACE_SIZE - 1] &&
    image.written[PROGRAM_SPACE_SIZE - SHORTEST_FILL]
  )
    return [
      { code: 'blank', message: `Every byte is ${hex(only)}. A read-protected chip or an empty socket reads so.` },
    ];
  const vectorFault = resetVectorFault(image);
  if (vectorFault && image.bytes.every(isBlankByte)) return [{ code: 'blank', message: vectorFault }];
  const distances = Array.from({ length: Math.log2(PROGRAM_SPACE_SIZE) + 1 }, (_, line) => 2 ** line);
  const faults = [
    ...stuckBits(image),
    ...distances
      .filter((distance) => repeatsAt(image, distance, Math.max(2 * distance, PROGRAM_SPACE_SIZE)))
      .map(addressLineFault),
  ];
  return faults.length === 0 && vectorFault ? [{ code: 'reset-vector', message: vectorFault }] : faults;
}
