import { noBreakSpaces } from '../../text/encoding';
import { LIMITS } from '../../text/limits';
import { hexDigits } from '../../text/numbers';
import { beforeEndMark, type SourceFile, splitLines } from '../../text/source-file';
import { isDirective } from './directive-table';
import type { LexedLine, Token, TokenKind } from './syntax';

const TWO_CHARACTER_OPERATORS = new Set(['<<', '>>', '==', '!=', '<=', '>=', '&&', '||']);
const PUNCTUATION = ',:()[]+-*/%&|^~#?\\<>!=';
const CHARACTER_LITERAL = /^'(?:[^\\]|\\(?:x[\da-f]{1,2}|[0-7]{1,3}|.)|\\)'/i;

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isNameCharacter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || isDigit(code) || code === 95 || code === 36;
}

function endOfName(text: string, from: number): number {
  let end = from;
  while (end < text.length && isNameCharacter(text.charCodeAt(end))) end++;
  return end;
}

/** One past the closing quote, or -1. */
function endOfString(text: string, open: number, takesEscapes: boolean): number {
  for (let index = open + 1; index < text.length; index++) {
    if (text[index] === '"') return index + 1;
    if (takesEscapes && text[index] === '\\') index++;
  }
  return -1;
}

function strayCharacter(character: string): string {
  // These are strings because the bundler does not escape non-ASCII characters in a regular expression, and one such
  // character makes the whole bundle load as a two-byte string.
  if ('“”„‘’'.includes(character)) return `${character} is a typographic quote. Use a straight one.`;
  if ('–—−'.includes(character)) return `${character} is a typographic dash. Use - for minus.`;
  const shown = /[\p{L}\p{N}\p{P}\p{S}]/u.test(character)
    ? `'${character}'`
    : `U+${hexDigits(character.codePointAt(0) ?? 0, 4)}`;
  return `Unexpected character ${shown}. Names hold letters A-Z, digits, _ and $; a comment starts with ;.`;
}

type Scanned = readonly [kind: TokenKind, end: number, problem?: string];

/** Everything but names and numbers. `previous` is the token before, if any. */
function scanSymbol(text: string, start: number, previous: Token | undefined): Scanned {
  const character = text[start];
  const touchesName = previous?.end === start && (previous.kind === 'word' || previous.kind === 'number');
  if (character === '.' && isNameCharacter(text.charCodeAt(start + 1))) {
    const end = endOfName(text, start + 1);
    return [touchesName && !isDirective(text.slice(start, end).toLowerCase()) ? 'member' : 'directive', end];
  }
  if (character === '"') {
    const end = endOfString(text, start, previous?.lower !== '.input');
    return end < 0 ? ['bad', text.length, 'This string has no closing quote.'] : ['string', end];
  }
  if (character === "'") {
    const literal = touchesName ? null : CHARACTER_LITERAL.exec(text.slice(start, start + 8));
    return literal ? ['character', start + literal[0].length] : ['join', start + 1];
  }
  if (character !== ',' && TWO_CHARACTER_OPERATORS.has(text.slice(start, start + 2))) return ['punctuation', start + 2];
  if (PUNCTUATION.includes(character)) return ['punctuation', start + 1];
  const whole = String.fromCodePoint(text.codePointAt(start) ?? 0);
  return ['bad', start + whole.length, strayCharacter(whole)];
}

/**
 * Cuts a line into tokens. It never fails: unreadable text becomes a `bad` token. `blanks` holds the file's no-break
 * spaces.
 */
export function lexLine(text: string, file = '', line = 0, blanks = '\u00a0'): LexedLine {
  const tokens: Token[] = [];
  const push = (kind: TokenKind, start: number, end: number, problem?: string): number => {
    const typed = text.slice(start, end);
    const lower = kind === 'word' || kind === 'directive' || kind === 'member' ? typed.toLowerCase() : typed;
    tokens.push({ kind, text: typed, lower, file, line, start, end, problem, synthetic: false });
    return end;
  };
  if (text.length > LIMITS.lineLength) {
    push('bad', 0, text.length, `This line has ${text.length} characters; the limit is ${LIMITS.lineLength}.`);
    return { file, line, text, tokens, commentStart: -1, startsInColumnOne: false, plainSyntax: undefined };
  }

  let index = 0;
  // A form feed or a byte-order mark takes no column.
  while (text[index] === '\f' || text[index] === '\ufeff') index++;
  const columnOne = index;
  let commentStart = -1;
  while (index < text.length && commentStart < 0) {
    const code = text.charCodeAt(index);
    if (code === 32 || (code >= 9 && code <= 12) || (code > 127 && blanks.includes(text[index]))) index++;
    else if (code === 59) commentStart = index;
    else if (isNameCharacter(code)) index = push(isDigit(code) ? 'number' : 'word', index, endOfName(text, index));
    else {
      const scanned = scanSymbol(text, index, tokens.at(-1));
      index = push(scanned[0], index, scanned[1], scanned[2]);
    }
  }
  const startsInColumnOne = tokens.length > 0 && tokens[0].start === columnOne;
  return { file, line, text, tokens: tokens.slice(), commentStart, startsInColumnOne, plainSyntax: undefined };
}

export function lexFile({ path, text, encoding }: SourceFile): LexedLine[] {
  const blanks = noBreakSpaces(encoding);
  return splitLines(beforeEndMark(text)).map((typed, line) => lexLine(typed, path, line, blanks));
}
