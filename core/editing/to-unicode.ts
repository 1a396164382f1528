import { DIRECTIVES, isDirective } from '../assembler/parse/directive-table';
import { lexFile } from '../assembler/parse/lexer';
import { byteOf } from '../text/encoding';
import { hexDigits } from '../text/numbers';
import type { SourceFile } from '../text/source-file';
import { applyEdits } from './text-edit';

/** The text of a single-byte file, fit to be saved as UTF-8. Accents in strings become escapes, so the ROM keeps its bytes. */
export function textForUnicode(file: SourceFile): string {
  const escape = (character: string): string => {
    const byte = byteOf(character, file.encoding);
    return byte === undefined ? character : `\\x${hexDigits(byte)}`;
  };
  const edits = lexFile(file)
    .filter(({ tokens }) => !tokens.some(({ lower }) => isDirective(lower) && DIRECTIVES[lower].operands === 'text'))
    .flatMap(({ tokens }) => tokens.filter(({ kind }) => kind === 'string' || kind === 'character'))
    .map((token) => ({ span: token, text: token.text.replace(/\P{ASCII}/gu, escape) }));
  return applyEdits(file.text, edits);
}
