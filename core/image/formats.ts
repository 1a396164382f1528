import { hasColumnRows } from './column-rows';
import { hasHexRows } from './hex-rows';
import { filledLines, recordIn, textOf, utf16Of } from './records';

/** `text` is any other text, such as a source. */
export type ImageFormat = 'intel-hex' | 's-records' | 'rows' | 'raw' | 'text';

const [LINE_FEED, END_MARK] = [0x0a, 0x1a];
const SMALLEST_DUMP = 1024;
/** The longest run of one character that a text may have, since comments hold lines that are drawn that way. */
const LONGEST_RULE = 512;
/** Backspace to carriage return, Ctrl-Z and escape. */
const CONTROLS_OF_TEXT = [8, 9, 10, 11, 12, 13, END_MARK, 0x1b];

/** Text has few control characters. In machine code one byte in five is one, and unused ROM is 00h or FFh. */
function readsAsText(bytes: Uint8Array): boolean {
  const odd = bytes.filter((byte) => byte === 0xff || (byte < 0x20 && !CONTROLS_OF_TEXT.includes(byte)));
  return odd.length * 25 <= bytes.length;
}

function isText(bytes: Uint8Array): boolean {
  if (utf16Of(bytes))
    return readsAsText(Uint8Array.from(textOf(bytes), (character) => Math.min(character.charCodeAt(0), 0x80)));
  // DOS pads a text after Ctrl-Z with anything.
  const beforeMark = bytes.subarray(0, Math.max(0, bytes.indexOf(END_MARK)));
  return readsAsText(bytes) || (beforeMark.length > 16 && beforeMark.includes(LINE_FEED) && readsAsText(beforeMark));
}

/**
 * Recognises a badly read dump, which may have no control characters and so pass for text. Unlike text, it has one bit
 * set in all its bytes, or a long run of one non-ASCII byte.
 */
function isBadRead(bytes: Uint8Array): boolean {
  if (bytes.length < SMALLEST_DUMP) return false;
  const isOdd = (byte: number): boolean => byte >= 0x7f;
  let run = 0;
  const hasOddFill = bytes.some(
    (byte, index) => (run = isOdd(byte) && byte === bytes[index - 1] ? run + 1 : 0) >= LONGEST_RULE,
  );
  const hasStuckBit = bytes.reduce((bits, byte) => bits & byte) !== 0 && bytes.some(isOdd);
  return hasOddFill || hasStuckBit || bytes.every((byte) => byte === bytes[0] && byte > 0x20);
}

/** Tells the format from the file's content, without looking at its name. */
export function formatOf(bytes: Uint8Array): ImageFormat {
  const lines = filledLines(textOf(bytes));
  const count = (pattern: RegExp): number => lines.filter(({ text }) => pattern.test(text)).length;
  const isLogOf = (mark: RegExp): boolean =>
    lines.filter(({ text }) => recordIn(text, mark)).length * 2 > Math.max(2, lines.length);
  if (count(/^:[\da-f]{10}/i) > 0 || isLogOf(/:/)) return 'intel-hex';
  // A single line like this could be a label in a source, so ask for two.
  if (count(/^S\d(?:[\da-f]{2}){4,}$/i) >= Math.max(1, Math.min(2, lines.length)) || isLogOf(/S\d/)) return 's-records';
  if (hasColumnRows(lines) || hasHexRows(lines)) return 'rows';
  return bytes.length > 0 && isText(bytes) && !isBadRead(bytes) ? 'text' : 'raw';
}
