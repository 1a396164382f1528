import iconv from 'iconv-lite';
import { isUtf8 } from './encoding';

// An editor picks an encoding from its settings, or from the start of a file. The functions here detect a wrong pick,
// and repair the text.

/** The character that a decoder gives for bytes it cannot decode. Saving it destroys the original bytes. */
export const UNDECODED = '\ufffd';

const NON_ASCII = /\P{ASCII}+/gu;
const WORD = /[\w\P{ASCII}]+/gu;
/** The statement of a line, or its comment. */
const FIELD = /[^;\r\n]+/g;
/** A string or a character constant, which may hold a semicolon, or else a comment. */
const QUOTED_OR_COMMENT = /("(?:\\.|[^"\\\r\n])*"?|'\\?.')|;.*/g;

const hasAccent = (text: string): boolean => /\P{ASCII}/u.test(text);

/** How a file should be read, if the encoding that gave `text` is wrong for it. */
export function betterReading(bytes: Uint8Array, encoding: string, text: string): 'utf8' | 'code page' | undefined {
  if (encoding.startsWith('utf16')) return undefined;
  if (!isUtf8(bytes)) return text.includes(UNDECODED) ? 'code page' : undefined;
  return !encoding.startsWith('utf8') && bytes.some((byte) => byte >= 0x80) ? 'utf8' : undefined;
}

/** The matches of `pattern` that have characters beyond ASCII. */
function accented(text: string, pattern: RegExp): string[] {
  return (text.match(pattern) ?? []).filter(hasAccent);
}

/** Maps each misread match to its correct text, or to undefined if the correct text differs from place to place. */
function meanings(misread: string, meant: string, pattern: RegExp): Map<string, string | undefined> {
  const right = accented(meant, pattern);
  const table = new Map<string, string | undefined>();
  accented(misread, pattern).forEach((wrong, index) =>
    table.set(wrong, table.has(wrong) && table.get(wrong) !== right[index] ? undefined : right[index]),
  );
  return table;
}

export interface Restored {
  readonly text: string;
  /**
   * False if an accent outside the comments was chosen by its place or its word. An edit that swaps two strings which
   * are misread alike leaves no trace, so the program's bytes may then be wrong.
   */
  readonly isCertain: boolean;
}

/**
 * Puts the characters of `original` back into a text that was edited while it was misread.
 * Different accents are misread alike and the edit may have moved them, so their order proves nothing.
 * Undefined if the edit added or removed some, or if nothing tells which is which.
 */
export function restoreCharacters(
  edited: string,
  original: Uint8Array,
  wrong: string,
  right: string,
): Restored | undefined {
  if (!iconv.encodingExists(wrong)) return undefined;
  const [misread, meant] = [wrong, right].map((encoding) => iconv.decode(original, encoding));
  const skeleton = (text: string): string => text.replace(NON_ASCII, UNDECODED);
  if (skeleton(misread) !== skeleton(meant)) return undefined;
  if (accented(edited, NON_ASCII).length !== accented(misread, NON_ASCII).length) return undefined;

  const [words, runs] = [WORD, NON_ASCII].map((pattern) => meanings(misread, meant, pattern));
  const doubts: string[] = [];
  const restoreRun = (run: string): string => {
    if (runs.get(run) === undefined) doubts.push(run);
    return runs.get(run) ?? run;
  };
  const restoreWord = (word: string): string => words.get(word) ?? word.replace(NON_ASCII, restoreRun);

  const [misreadFields, meantFields] = [misread, meant].map((text) => accented(text, FIELD));
  let next = 0;
  const restored = edited.replace(FIELD, (field) => {
    if (!hasAccent(field)) return field;
    const index = next++;
    return field === misreadFields[index] ? meantFields[index] : field.replace(WORD, restoreWord);
  });
  if (doubts.length > 0) return undefined;
  const inStatements = accented(edited.replace(QUOTED_OR_COMMENT, '$1'), NON_ASCII);
  return { text: restored, isCertain: inStatements.every((run) => runs.get(run) !== undefined) };
}
