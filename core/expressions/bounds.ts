import { lexLine } from '../assembler/parse/lexer';
import type { Token } from '../assembler/parse/syntax';
import { parseDuration } from '../text/quantities';
import type { Span } from '../text/source-file';

/** Both ends are included. */
export interface Range {
  readonly least: number;
  readonly most: number;
}

/** The range with which a text starts, and how it was written. `last` is undefined if there is only one value. */
export function leadingRange(text: string): { written: string; first: string; last: string | undefined } | undefined {
  const match = /^(\d+\.\d+[a-zµμ]+|[\wµμ]+)(?:\s*\.\.\s*(\d+\.\d+[a-zµμ]+|[\wµμ]+))?(?=$|\s|[,;:])/i.exec(text);
  return match ? { written: match[0], first: match[1], last: match.at(2) } : undefined;
}

/** Reads a range of times, in seconds. A single time is the upper limit, and the lower limit is then 0. */
export function timeRange(first: string, last: string | undefined): Range | undefined {
  const [least, most] = last === undefined ? [0, parseDuration(first)] : [parseDuration(first), parseDuration(last)];
  return least !== undefined && most !== undefined && most > 0 && most >= least ? { least, most } : undefined;
}

/** The words of `FEW..MANY`, which the lexer would take for a name and its member. */
export function rangeWords({ file, line }: Pick<Span, 'file' | 'line'>, text: string, start: number): readonly Token[] {
  return lexLine(' '.repeat(start) + text.replace('..', '  '), file, line).tokens;
}
