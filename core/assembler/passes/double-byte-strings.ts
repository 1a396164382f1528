import { byteOf } from '../../text/encoding';
import { hexDigits } from '../../text/numbers';
import { falseBackslashes, mayHaveFalseBackslash } from '../../text/shift-jis';
import type { AssemblyContext } from '../context';
import { lexLine } from '../parse/lexer';

/**
 * Strings are read byte by byte, so half of a Shift-JIS character can start an escape.
 * Its author may have allowed for that with a second backslash, so the bytes stay as they are read.
 */
export function checkDoubleByteStrings(context: AssemblyContext): void {
  const files = new Set([...context.files.values()].filter(mayHaveFalseBackslash).map(({ path }) => path));
  if (files.size === 0) return;
  for (const statement of context.statements) {
    const { file, line, text, kind } = statement;
    if (!files.has(file) || !['data', 'macro-call', 'broken'].includes(kind)) continue;
    const encoding = context.encodingOf(file);
    for (const string of lexLine(text).tokens.filter((token) => token.text.startsWith('"')))
      for (const index of falseBackslashes(string.text, encoding)) {
        const start = string.start + index;
        const first = hexDigits(byteOf(text[start], encoding) ?? 0);
        context.report.add(
          'double-byte-string',
          statement,
          { file, line, start, end: start + 2 },
          `This file looks like Shift-JIS. The second byte of this character is 5Ch, which is read as the \\ of an escape. If the file is not Japanese, replace the letter with \\x${first}. If it is, write the character as \\x${first}\\x5C.`,
        );
      }
  }
}
