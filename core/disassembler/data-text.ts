import { hexLiteral } from '../text/numbers';

const [SHORTEST_TEXT, SHORTEST_ENDED_TEXT, TEXT_PER_LINE, BYTES_PER_LINE] = [4, 2, 48, 8];
const ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '"': '\\"', '\\': '\\\\' };

const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;
export const isTextByte = (byte: number): boolean => isPrintable(byte) || String.fromCharCode(byte) in ESCAPES;

/** How many bytes from `start` read as text: nearly all letters, digits, blanks and stops, and few of them controls. */
function textLength(bytes: Uint8Array, start: number): number {
  let end = start;
  while (end < bytes.length && end - start < TEXT_PER_LINE && isTextByte(bytes[end])) end++;
  const text = String.fromCharCode(...bytes.subarray(start, end));
  const plain = text.replace(/[^\w\s.,:;!?=%/()'"*+<>#-]/g, '').length;
  const controls = text.replace(/\r\n|[^\t\n\r]/g, '').length;
  const shortest = start === 0 && bytes[end] === 0 ? SHORTEST_ENDED_TEXT : SHORTEST_TEXT;
  return text.length >= shortest && plain >= text.length * 0.85 && controls * 4 <= text.length ? text.length : 0;
}

/** The directive for the first of these bytes, and how many it covers. */
export function dataLine(bytes: Uint8Array): { size: number; directive: string } {
  const length = textLength(bytes, 0);
  if (length > 0) {
    const text = String.fromCharCode(...bytes.subarray(0, length)).replace(/["\\\t\n\r]/g, (one) => ESCAPES[one]);
    return bytes[length] === 0
      ? { size: length + 1, directive: `.asciz "${text}"` }
      : { size: length, directive: `.ascii "${text}"` };
  }
  let size = 1;
  while (size < Math.min(bytes.length, BYTES_PER_LINE) && textLength(bytes, size) === 0) size++;
  return { size, directive: `.byte ${Array.from(bytes.subarray(0, size), (byte) => hexLiteral(byte)).join(',')}` };
}
