import type { Assembly } from '../assembler/assembly';
import { DIRECTIVES, isDirective } from '../assembler/parse/directive-table';
import { lexFile } from '../assembler/parse/lexer';
import { type MacroTest, parseLine } from '../assembler/parse/parse-line';
import type { LexedLine, ParsedLine } from '../assembler/parse/syntax';
import { isMnemonic } from '../isa/table';
import { LIMITS } from '../text/limits';
import type { SourceFile } from '../text/source-file';
import type { TextEdit } from './text-edit';

/** DOS editors, and so these files, have a tab stop every eight columns. */
const TAB_WIDTH = 8;
const COMMENT_OFFSET = 24;
const WIDEST_ALIGNED_CODE = 56;

interface Layout {
  readonly tabs: boolean;
  readonly operationColumn: number;
}

function width(text: string): number {
  let column = 0;
  for (const character of text) column = character === '\t' ? column + TAB_WIDTH - (column % TAB_WIDTH) : column + 1;
  return column;
}

function padTo(text: string, column: number, { tabs }: Layout): string {
  const gap = column - width(text);
  return text + (gap <= 0 ? ' ' : tabs ? '\t'.repeat(Math.ceil(gap / TAB_WIDTH)) : ' '.repeat(gap));
}

function indentOf(column: number, { tabs }: Layout): string {
  return tabs ? '\t'.repeat(Math.floor(column / TAB_WIDTH)) + ' '.repeat(column % TAB_WIDTH) : ' '.repeat(column);
}

const toTabStop = (column: number): number => Math.ceil(column / TAB_WIDTH) * TAB_WIDTH;

/** The indent that most of the file's instructions already have. */
function layoutOf(lines: readonly (LexedLine | undefined)[]): Layout {
  const counts = new Map<string, number>();
  for (const line of lines) {
    if (!line || line.startsInColumnOne || !isMnemonic(line.tokens[0].lower) || line.tokens[1]?.text === ':') continue;
    const indent = line.text.slice(0, line.tokens[0].start);
    counts.set(indent, (counts.get(indent) ?? 0) + 1);
  }
  const [indent] = [...counts].sort((left, right) => right[1] - left[1])[0] ?? [' '.repeat(TAB_WIDTH)];
  const tabs = indent.includes('\t');
  return { tabs, operationColumn: tabs ? toTabStop(width(indent)) : width(indent) };
}

/** Parses a line for formatting. Undefined if a change of blanks might alter the line's meaning. */
function safeReading(line: LexedLine, mayBeMacro: MacroTest): ParsedLine | undefined {
  if (
    line.tokens.length === 0 ||
    line.text.includes('\f') ||
    line.tokens.some(({ kind }) => kind === 'bad' || kind === 'join')
  )
    return undefined;
  const syntax = parseLine(line, () => false);
  const { label, colon, operation } = syntax;
  if (operation && operation.kind !== 'word' && operation.kind !== 'directive') return undefined;
  if (label && !colon && !line.startsInColumnOne) return undefined;
  // `move from,to` in column 1 parses as a label, but is a call of a macro that this file does not define.
  if (label && !colon && operation?.kind === 'word' && syntax.operands[0]?.tokens.length === 0) return undefined;
  // `call delay` in column 1 is a label and a macro call if `delay` is a macro, so it must not be indented.
  const staysPut =
    line.startsInColumnOne &&
    !label &&
    operation?.kind === 'word' &&
    line.tokens[1]?.kind === 'word' &&
    mayBeMacro(line.tokens[1]);
  return staysPut ? undefined : syntax;
}

function formatCode(line: LexedLine, { label, colon, operation, operands }: ParsedLine, layout: Layout): string {
  const head = (label?.text ?? '') + (colon ? ':' : '');
  if (!operation) return head;
  const isText = isDirective(operation.lower) && DIRECTIVES[operation.lower].operands === 'text';
  const first = line.tokens[line.tokens.indexOf(operation) + 1];
  const pieces = operands.map(({ tokens, start, end }) => (tokens.length > 0 ? line.text.slice(start, end) : ''));
  const rest =
    first && isText ? line.text.slice(first.start, line.tokens[line.tokens.length - 1].end) : pieces.join(',');
  return padTo(head, layout.operationColumn, layout) + operation.text + (rest ? ` ${rest}` : '');
}

/** Comments share a column within each run of lines. */
function commentColumns(codes: readonly (string | undefined)[], lines: readonly LexedLine[], layout: Layout): number[] {
  const columns: number[] = [];
  for (let start = 0; start < codes.length;) {
    let [end, column] = [start, layout.operationColumn + COMMENT_OFFSET];
    do {
      const needed = lines[end].commentStart < 0 ? 0 : width(codes[end] ?? '') + 1;
      if (needed <= WIDEST_ALIGNED_CODE) column = Math.max(column, needed);
    } while (codes[end++] !== undefined && end < codes.length);
    for (; start < end; start++) columns.push(layout.tabs ? toTabStop(column) : column);
  }
  return columns;
}

/**
 * The column for each comment-only line that continues the trailing comment above it, so that the two stay lined up.
 */
function continuationColumns(
  codes: readonly (string | undefined)[],
  lines: readonly LexedLine[],
  columns: readonly number[],
  layout: Layout,
): (number | undefined)[] {
  const columnOf = ({ text, commentStart }: LexedLine): number => width(text.slice(0, commentStart));
  let above: { typed: number; formatted: number } | undefined;
  return lines.map((line, index) => {
    const code = codes[index];
    if (line.commentStart < 0 || line.text.includes('\f')) above = undefined;
    else if (line.tokens.length > 0)
      above =
        code === undefined
          ? undefined
          : { typed: columnOf(line), formatted: width(padTo(code, columns[index], layout)) };
    // A comment that starts within a tab stop of the operations is about the lines that follow, and is no continuation.
    else if (
      above &&
      columnOf(line) >= Math.min(above.typed, layout.operationColumn + TAB_WIDTH + 1) &&
      columnOf(line) > layout.operationColumn
    )
      return above.formatted;
    else above = undefined;
    return undefined;
  });
}

/** Lines up labels, operations and comments. Only blanks change, and never where they carry meaning. */
export function formatSource(file: SourceFile, program: Pick<Assembly, 'lookup' | 'symbols'>): TextEdit[] {
  const lines = lexFile(file);
  const macros = new Set(program.symbols.filter(({ kind }) => kind === 'macro').map(({ name }) => name.toLowerCase()));
  const readings = lines.map((line) =>
    safeReading(line, ({ text, lower }) => macros.has(lower) || !program.lookup(text)),
  );
  const layout = layoutOf(lines.map((line, index) => readings[index] && line));
  const codes = readings.map((syntax, index) => syntax && formatCode(lines[index], syntax, layout));
  const columns = commentColumns(codes, lines, layout);
  const continued = continuationColumns(codes, lines, columns, layout);

  return lines.flatMap(({ text, line, commentStart, tokens }) => {
    const [code, continuedAt] = [codes[line], continued[line]];
    const untouched = code === undefined && tokens.length > 0;
    const beforeComment =
      continuedAt === undefined ? code && padTo(code, columns[line], layout) : indentOf(continuedAt, layout);
    const whole = commentStart < 0 || !beforeComment ? (code ?? text) : beforeComment + text.slice(commentStart);
    const formatted = untouched ? text : whole.replace(/(?<![ \t])[ \t]+$/, '');
    return formatted === text || formatted.length > LIMITS.lineLength
      ? []
      : [{ span: { file: file.path, line, start: 0, end: text.length }, text: formatted }];
  });
}
