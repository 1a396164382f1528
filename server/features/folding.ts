import { type FoldingRange, FoldingRangeKind } from 'vscode-languageserver/node';
import { type Feature, type View, viewOf } from './feature';
import { outlineOf } from './symbols';

const OPENERS: readonly string[] = ['.ifc', '.else', '.window'];
const CLOSERS: readonly string[] = ['.else', '.endc', '.windowend'];

/** Routines, macros, conditional branches, windows and runs of comments. */
export function foldsOf(view: View): FoldingRange[] {
  const { map } = view.project.analysis;
  const folds: FoldingRange[] = outlineOf(view).map(({ range }) => ({
    startLine: range.start.line,
    endLine: range.end.line,
  }));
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
  return folds
    .filter(({ startLine, endLine }) => endLine > startLine)
    .sort((left, right) => left.startLine - right.startLine);
}

export const folding: Feature = ({ connection, workspace }) => {
  connection.onFoldingRanges(({ textDocument }) => foldsOf(viewOf(workspace, textDocument)));
  return { foldingRangeProvider: true };
};
