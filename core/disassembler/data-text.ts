import { hexLiteral } from '../text/numbers';

const [SHORTEST_TEXT, TEXT_PER_LINE, BYTES_PER_LINE] = [4, 48, 8];

export interface DataLine {
  readonly size: number;
  readonly text: string;
}

/** How many bytes from `start` read as text: printable, and mostly letters, digits and blanks. */
function textLength(bytes: Uint8Array, start: number): number {
  let end = start;
  while (end < bytes.length && end - start < TEXT_PER_LINE && bytes[end] >= 0x20 && bytes[end] < 0x7f) end++;
  const plain = String.fromCharCode(...bytes.subarray(start, end)).replace(/[^\w ]/g, '').length;
  return end - start >= SHORTEST_TEXT && plain * 2 > end - start ? end - start : 0;
}

/** The directive for the first of these bytes, and how many it covers. */
export function dataLine(bytes: Uint8Array): DataLine {
  const length = textLength(bytes, 0);
  if (length > 0) {
    const text = String.fromCharCode(...bytes.subarray(0, length)).replace(/["\\]/g, '\\$&');
    return bytes[length] === 0
      ? { size: length + 1, text: `.asciz "${text}"` }
      : { size: length, text: `.ascii "${text}"` };
  }
  let size = 1;
  while (size < Math.min(bytes.length, BYTES_PER_LINE) && textLength(bytes, size) === 0) size++;
  return { size, text: `.byte ${Array.from(bytes.subarray(0, size), (byte) => hexLiteral(byte)).join(',')}` };
}
