import { encodeSource, isSingleByte } from './encoding';
import type { SourceFile } from './source-file';

// Patterns for bytes that are read as Latin-1.
const DOUBLE_BYTE = /[\x81-\x9f\xe0-\xef][\x40-\x7e\x80-\xfc]/g;
const NO_SINGLE_BYTE = /[\x80-\xa0\xe0-\xff]/;
/** Punctuation, kana and the common kanji. The other first bytes are mostly the small letters of Windows code pages. */
const COMMON_CHARACTER = /^[\x81-\x83\x88-\x98]/;
const TWO_CYRILLIC_CAPITALS = /^[\x80-\x9f]{2}/;
/** The katakana and kanji whose second byte is 5Ch. */
const ENDS_IN_BACKSLASH = /[\x83\x89-\x9f\xe0-\xea]\\/;

function rawBytes(text: string, encoding: string): string {
  return Array.from(encodeSource({ text, encoding, byteOrderMark: false }), (byte) => String.fromCharCode(byte)).join(
    '',
  );
}

/**
 * An accent or a Cyrillic letter and the byte after it are often valid Shift-JIS too. So most pairs must be common
 * Japanese characters that do not look like a piece of a European word.
 */
function isShiftJis(bytes: string): boolean {
  if (NO_SINGLE_BYTE.test(bytes.replace(DOUBLE_BYTE, ''))) return false;
  const pairs = [...bytes.matchAll(DOUBLE_BYTE)];
  const japanese = pairs.filter(({ 0: pair, index }, position) => {
    const followsPair = position > 0 && pairs[position - 1].index === index - 2;
    const followsLetter = !followsPair && /[a-z]/i.test(bytes.charAt(index - 1));
    const startsWord = /^[a-z]{2}/i.test(bytes.slice(index + 1, index + 3));
    return COMMON_CHARACTER.test(pair) && !TWO_CYRILLIC_CAPITALS.test(pair) && !followsLetter && !startsWord;
  });
  return 2 * japanese.length > pairs.length;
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
