import { encodeSource, isSingleByte } from './encoding';
import type { SourceFile } from './source-file';

// Patterns for bytes that are read as Latin-1.
const DOUBLE_BYTE = /[\x81-\x9f\xe0-\xef][\x40-\x7e\x80-\xfc]/g;
const NO_SINGLE_BYTE = /[\x80-\xa0\xe0-\xff]/;
/** The katakana and kanji whose second byte is 5Ch. */
const ENDS_IN_BACKSLASH = /[\x83\x89-\x9f\xe0-\xea]\\/;

function rawBytes(text: string, encoding: string): string {
  return Array.from(encodeSource({ text, encoding, byteOrderMark: false }), (byte) => String.fromCharCode(byte)).join(
    '',
  );
}

/**
 * A Western accent and the letter after it are often valid Shift-JIS too. But such pairs mostly follow a Latin letter,
 * and real Shift-JIS characters mostly do not.
 */
function isShiftJis(bytes: string): boolean {
  const marked = bytes.replace(DOUBLE_BYTE, '\u0100');
  if (NO_SINGLE_BYTE.test(marked)) return false;
  const count = (pattern: RegExp): number => marked.match(pattern)?.length ?? 0;
  return 2 * count(/[a-z]\u0100/gi) < count(/\u0100/g);
}

/** Whether a file that was read byte by byte is really Shift-JIS, with a backslash that may be half of a character. */
export function mayHaveFalseBackslash({ text, encoding }: SourceFile): boolean {
  return isSingleByte(encoding) && /\P{ASCII}\\/u.test(text) && isShiftJis(rawBytes(text, encoding));
}

/** Where the characters whose second byte is a backslash start, in a piece of such a file. */
export function falseBackslashes(text: string, encoding: string): number[] {
  return [...rawBytes(text, encoding).matchAll(DOUBLE_BYTE)]
    .filter(([pair]) => ENDS_IN_BACKSLASH.test(pair))
    .map(({ index }) => index);
}
