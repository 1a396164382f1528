import { hexLiteral } from '../text/numbers';

const [SHORTEST_TEXT, SHORTEST_ENDED_TEXT, TEXT_PER_LINE, BYTES_PER_LINE] = [4, 2, 48, 8];

/** How many bytes from `start` read as text: printable, and nearly all letters, digits, blanks and stops. */
function textLength(bytes: Uint8Array, start: number): number {
  let end = start;
  while (end < bytes.length && end - start < TEXT_PER_LINE && bytes[end] >= 0x20 && bytes[end] < 0x7f) end++;
  const plain = String.fromCharCode(...bytes.subarray(start, end)).replace(/[^\w .,:;!?=%/()'"*+<>#-]/gi, '').length;
  const shortest = start === 0 && bytes[end] === 0 ? SHORTEST_ENDED_TEXT : SHORTEST_TEXT;
  return end - start >= shortest && plain >= (end - start) * 0.85 ? end - start : 0;
}

/** The directive for the first of these bytes, and how many it covers. */
export function dataLine(bytes: Uint8Array): { size: number; directive: string } {
  const length = textLength(bytes, 0);
  if (length > 0) {
    const text = String.fromCharCode(...bytes.subarray(0, length)).replace(/["\\]/g, '\\$&');
    return bytes[length] === 0
      ? { size: length + 1, directive: `.asciz "${text}"` }
      : { size: length, directive: `.ascii "${text}"` };
  }
  let size = 1;
  while (size < Math.min(bytes.length, BYTES_PER_LINE) && textLength(bytes, size) === 0) size++;
  return { size, directive: `.byte ${Array.from(bytes.subarray(0, size), (byte) => hexLiteral(byte)).join(',')}` };
}
