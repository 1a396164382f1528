import { lastAtOrBefore } from '../../text/binary-search';
import { commonEnds } from '../../text/common-ends';
import { LIMITS } from '../../text/limits';
import { splitLines } from '../../text/source-file';
import { lexLine } from './lexer';
import type { LexedLine } from './syntax';

interface LexedText {
  readonly text: string;
  readonly blanks: string;
  readonly lines: readonly LexedLine[];
  /** Where each line starts in `text`. */
  readonly starts: Int32Array;
  readonly tokenCount: number;
}

interface Placed {
  line: number;
}

const NOTHING: LexedText = { text: '', blanks: '', lines: [], starts: new Int32Array(0), tokenCount: 0 };

function moveTo(lexed: LexedLine, line: number): void {
  (lexed as Placed).line = line;
  for (const token of lexed.tokens) (token as Placed).line = line;
  for (const operand of lexed.plainSyntax?.operands ?? []) (operand as Placed).line = line;
}

/** The old lines from `first` to before `end`, and the lines that take their place. */
function changedLines(old: LexedText, text: string): { first: number; end: number; texts: string[] } {
  const { head, tail } = commonEnds(old.text, text);
  const lineAt = (offset: number): number => lastAtOrBefore(0, old.lines.length, (line) => old.starts[line], offset);
  // One character more on each side, since an edit can join a CR to an LF, or separate them.
  const first = Math.max(0, lineAt(head - 1));
  const end = lineAt(old.text.length - tail) + 1;
  const from = old.starts.at(first) ?? 0;
  if (end === old.lines.length) return { first, end, texts: splitLines(text.slice(from)) };
  return {
    first,
    end,
    texts: splitLines(text.slice(from, old.starts[end] + text.length - old.text.length)).slice(0, -1),
  };
}

function relex(old: LexedText, text: string, file: string, blanks: string): LexedText | undefined {
  const { first, end, texts } = changedLines(old, text);
  const added = texts.length - (end - first);
  if (old.lines.length + added > LIMITS.lines) return undefined;
  const starts = new Int32Array(old.lines.length + added);
  starts.set(old.starts.subarray(0, first));
  let { tokenCount } = old;
  for (let line = first; line < end; line++) tokenCount -= old.lines[line].tokens.length;

  const fresh: LexedLine[] = [];
  let offset = old.starts.at(first) ?? 0;
  for (const typed of texts) {
    // Copy the line, because in V8 a slice keeps its whole parent string alive, which would be an old version of the
    // file.
    const lexed = lexLine(` ${typed}`.slice(1), file, first + fresh.length, blanks);
    tokenCount += lexed.tokens.length;
    if (tokenCount > LIMITS.tokens) return undefined;
    fresh.push(lexed);
    starts[lexed.line] = offset;
    offset += typed.length + (text.startsWith('\r\n', offset + typed.length) ? 2 : 1);
  }
  for (let line = end; line < old.lines.length; line++) {
    starts[line + added] = old.starts[line] + text.length - old.text.length;
    if (added !== 0) moveTo(old.lines[line], line + added);
  }
  return { text, blanks, lines: old.lines.slice(0, first).concat(fresh, old.lines.slice(end)), starts, tokenCount };
}

/**
 * Lets an editor lex only the lines that changed since a file was last assembled. Lines that moved are renumbered in
 * place, so an assembly made with a cache must be dropped once one of its files has changed.
 */
export class LineCache {
  private readonly files = new Map<string, LexedText>();

  /** Every line of `text`, as `lexLine` gives it. Undefined if the text passes the limit on lines or on tokens. */
  linesOf(file: string, text: string, blanks: string): readonly LexedLine[] | undefined {
    const earlier = this.files.get(file);
    const old = earlier?.blanks === blanks ? earlier : NOTHING;
    const lexed = old === earlier && old.text === text ? old : relex(old, text, file, blanks);
    if (lexed) this.files.set(file, lexed);
    return lexed?.lines;
  }

  clear(): void {
    this.files.clear();
  }
}
