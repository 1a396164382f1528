import { DOS_CODE_PAGE } from '../../text/code-pages';
import { byteOf, isSingleByte } from '../../text/encoding';
import { hexDigits } from '../../text/numbers';
import { ParseProblem } from './problem';
import type { Token } from './syntax';

const SIMPLE_ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  '"': 34,
  "'": 39,
  '?': 63,
  '\\': 92,
};
const PIECE = /\\(?:x[\da-fA-F]{1,2}|[0-7]{1,3}|.)|./gsu;

/** The text between the quotes, with escapes left as they are. */
export function unquoted(token: Token): string {
  return token.text.slice(1, -1);
}

function escapedByte(escape: string): number | string {
  const body = escape.slice(1);
  if (Object.hasOwn(SIMPLE_ESCAPES, body)) return SIMPLE_ESCAPES[body];
  const value = body[0] === 'x' ? parseInt(body.slice(1), 16) : parseInt(body, 8);
  if (Number.isNaN(value)) return `${escape} is not an escape. Write \\\\ for a backslash.`;
  return value <= 0xff ? value : `${escape} is ${value}, which does not fit in a byte.`;
}

function plainByte(character: string, encoding: string): number | string {
  const code = character.codePointAt(0) ?? 0;
  if (code < 0x80) return code;
  if (isSingleByte(encoding))
    return (
      byteOf(character, encoding) ?? `'${character}' is not in this file's code page. Write an escape such as \\x80.`
    );
  const dos = byteOf(character, DOS_CODE_PAGE);
  const example = dos === undefined ? 'such as \\x80' : `such as \\x${hexDigits(dos)}, its code under DOS`;
  return `'${character}' is not one byte in a Unicode file. Write the byte as an escape, ${example}.`;
}

/** The bytes of a string or character token, in a file of this encoding. */
export function stringBytes(token: Token, encoding: string): number[] | ParseProblem {
  const bytes: number[] = [];
  for (const { 0: piece, index } of unquoted(token).matchAll(PIECE)) {
    const byte = piece.length > 1 && piece[0] === '\\' ? escapedByte(piece) : plainByte(piece, encoding);
    if (typeof byte === 'string') {
      const start = token.start + 1 + index;
      return new ParseProblem(
        'bad-string',
        { file: token.file, line: token.line, start, end: start + piece.length },
        byte,
      );
    }
    bytes.push(byte);
  }
  return bytes;
}
