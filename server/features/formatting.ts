import type { Range, TextEdit } from 'vscode-languageserver/node';
import { isRefused } from '../../core/assembler/assembly';
import { formatSource } from '../../core/editing/format';
import { type Feature, rangeOf, type View, viewOf } from './feature';

export function formattingEdits({ project: { assembly }, file }: View, range?: Range): TextEdit[] {
  const source = assembly.files.get(file);
  if (!source || isRefused(assembly)) return [];
  // A selection that ends at the start of a line does not hold that line.
  const [first, last] = range
    ? [range.start.line, Math.max(range.start.line, range.end.line - Number(range.end.character === 0))]
    : [0, Infinity];
  const edits = formatSource(source, assembly).filter(({ span }) => span.line >= first && span.line <= last);
  return edits.map(({ span, text }) => ({ range: rangeOf(span), newText: text }));
}

export const formatting: Feature = ({ connection, workspace }) => {
  connection.onDocumentFormatting(({ textDocument }) => formattingEdits(viewOf(workspace, textDocument)));
  connection.onDocumentRangeFormatting(({ textDocument, range }) =>
    formattingEdits(viewOf(workspace, textDocument), range),
  );
  return { documentFormattingProvider: true, documentRangeFormattingProvider: true };
};
