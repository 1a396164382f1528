import { type FoldingRange, FoldingRangeKind } from 'vscode-languageserver/node';
import { type Feature, type View, viewOf } from './feature';
import { outlineOf } from './outline';

const OPENERS: readonly string[] = ['.ifc', '.else', '.window'];
const CLOSERS: readonly string[] = ['.else', '.endc', '.windowend'];

/** Folds must not cross, so a routine's fold ends early where it would cross one of the `blocks`. */
function nested(startLine: number, last: number, blocks: readonly FoldingRange[]): FoldingRange {
  const around = blocks.filter((block) => block.startLine < startLine && block.endLine >= startLine);
  const limit = Math.min(last, ...around.map(({ endLine }) => endLine));
  const leaving = blocks.filter(
    (block) => block.startLine > startLine && block.startLine <= limit && block.endLine > limit,
  );
  return { startLine, endLine: Math.min(limit, ...leaving.map((block) => block.startLine - 1)) };
}

/** Routines, macros, conditional branches, windows and runs of comments. */
export function foldsOf(view: View): FoldingRange[] {
  const { map } = view.project.analysis;
  const folds: FoldingRange[] = [];
  const open: number[] = [];
  let comments: FoldingRange | undefined;
  for (let line = 0; line < map.lineCount(view.file); line++) {
    const statement = map.statementsOnLine(view.file, line).at(0);
    const { label, operation } = statement?.syntax ?? {};
    const startLine = CLOSERS.includes(operation?.lower ?? '') ? open.pop() : undefined;
    if (startLine !== undefined) folds.push({ startLine, endLine: line - 1 });
    if (OPENERS.includes(operation?.lower ?? '')) open.push(line);
    if (label ?? operation ?? (statement?.commentStart ?? -1) < 0) comments = undefined;
    else if (comments) comments.endLine = line;
    else folds.push((comments = { startLine: line, endLine: line, kind: FoldingRangeKind.Comment }));
  }
  const routines = outlineOf(view)
    .filter(({ range }) => range.end.line > range.start.line)
    .map(({ range }) => nested(range.start.line, range.end.line, folds));
  return [...routines, ...folds]
    .filter(({ startLine, endLine }) => endLine > startLine)
    .sort((left, right) => left.startLine - right.startLine);
}

export const folding: Feature = ({ connection, workspace }) => {
  connection.onFoldingRanges(({ textDocument }) => foldsOf(viewOf(workspace, textDocument)));
  return { foldingRangeProvider: true };
};
