import iconv from 'iconv-lite';
import { isUtf8 } from './encoding';

// An editor picks an encoding from its settings, or from the start of a file. These find and mend a wrong pick.

/** What a decoder puts for bytes that mean nothing to it. Saving it destroys them. */
export const UNDECODED = '\ufffd';

const NON_ASCII = /\P{ASCII}+/gu;

/** How a file should be read, if the encoding that gave `text` is wrong for it. */
export function betterReading(bytes: Uint8Array, encoding: string, text: string): 'utf8' | 'code page' | undefined {
  if (encoding.startsWith('utf16')) return undefined;
  if (!isUtf8(bytes)) return text.includes(UNDECODED) ? 'code page' : undefined;
  return !encoding.startsWith('utf8') && bytes.some((byte) => byte >= 0x80) ? 'utf8' : undefined;
}

/**
 * Puts the characters of `original` back into a text that was edited while it was misread.
 * Undefined if the edit added or removed some, since it is then not certain which is which.
 */
export function restoreCharacters(
  edited: string,
  original: Uint8Array,
  wrong: string,
  right: string,
): string | undefined {
  if (!iconv.encodingExists(wrong)) return undefined;
  const runsOf = (text: string): string[] => text.match(NON_ASCII) ?? [];
  const [misread, meant] = [wrong, right].map((encoding) => runsOf(iconv.decode(original, encoding)));
  if (misread.length !== meant.length || runsOf(edited).join() !== misread.join()) return undefined;
  let next = 0;
  return edited.replace(NON_ASCII, () => meant[next++]);
}
