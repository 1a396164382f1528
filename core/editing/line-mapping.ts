import { diffArrays } from 'diff';
import { lexLine } from '../assembler/parse/lexer';
import { splitLines } from '../text/source-file';

/** Maps the lines of a file as it is now to those that were built. A line whose code has changed has no partner. */
export interface LineMapping {
  toBuilt(line: number): number | undefined;
  toCurrent(line: number): number | undefined;
}

export const SAME_LINES: LineMapping = { toBuilt: (line) => line, toCurrent: (line) => line };

/**
 * The time of a diff grows with the square of the changed lines. They are limited so that a running program does not
 * wait long.
 */
const MOST_CHANGED_LINES = 2000;

/** Strips comments and spacing from lines of code, so that changes to those do not count. */
function comparableLines(text: string): string[] {
  return splitLines(text).map((line) => {
    const { tokens, startsInColumnOne } = lexLine(line);
    return tokens.length === 0 ? line : (startsInColumnOne ? '' : ' ') + tokens.map((token) => token.text).join(' ');
  });
}

export function mapLines(builtText: string, currentText: string): LineMapping {
  const [built, current] = [comparableLines(builtText), comparableLines(currentText)];
  // Lines that only one side has cannot match. Leave them out of the diff, so that they do not count towards its limit.
  const sharedWith = (own: readonly string[], other: ReadonlySet<string>): number[] =>
    own.flatMap((text, line) => (other.has(text) ? [line] : []));
  const [before, after] = [sharedWith(built, new Set(current)), sharedWith(current, new Set(built))];
  const changes = diffArrays(
    before.map((line) => built[line]),
    after.map((line) => current[line]),
    { maxEditLength: MOST_CHANGED_LINES },
  );
  const [toBuilt, toCurrent] = [new Map<number, number>(), new Map<number, number>()];
  let [old, fresh] = [0, 0];
  for (const { added, removed, count } of changes ?? []) {
    for (let index = 0; index < count && !added && !removed; index++) {
      toBuilt.set(after[fresh + index], before[old + index]);
      toCurrent.set(before[old + index], after[fresh + index]);
    }
    if (!added) old += count;
    if (!removed) fresh += count;
  }
  return { toBuilt: (line) => toBuilt.get(line), toCurrent: (line) => toCurrent.get(line) };
}
