import type { InlayHint, Range } from 'vscode-languageserver/node';
import { spareReach } from '../../core/editing/far-branches';
import { hex, hexBytes, plural } from '../../core/text/numbers';
import { type Feature, type View, viewOf } from './feature';
import { codeOnLine, cyclesOf, sizeOf } from './line-cost';

/** With no more than this to spare, one more instruction may break a branch. */
const TIGHT_BYTES = 3;
const MOST_BYTES_SHOWN = 4;

function hintText(view: View, line: number): string {
  const shown = view.project.settings.inlayHints;
  const code = codeOnLine(view, line);
  if (code.length === 0) return '';
  const [bytes, cycles] = [code.flatMap((statement) => statement.bytes), cyclesOf(code)];
  const spare = code[0].line === line ? (spareReach(code[0]) ?? -1) : -1;
  return [
    shown.address && hex(code[0].address, 3),
    shown.bytes && (bytes.length > MOST_BYTES_SHOWN ? plural(sizeOf(code), 'byte') : hexBytes(bytes)),
    shown.cycles && cycles > 0 && plural(cycles, 'cycle'),
    spare >= 0 &&
      (shown.reach === 'all' || (shown.reach === 'tight' && spare <= TIGHT_BYTES)) &&
      `${plural(spare, 'byte')} to spare`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Hints go at the end of the line, where they push no column out of place. */
export function hintsIn(view: View, { start, end }: Range): InlayHint[] {
  const hints: InlayHint[] = [];
  for (let line = start.line; line <= end.line && line < view.project.analysis.map.lineCount(view.file); line++) {
    const label = hintText(view, line);
    if (label) hints.push({ position: { line, character: view.lineText(line).length }, label, paddingLeft: true });
  }
  return hints;
}

export const inlayHints: Feature = ({ connection, workspace }) => {
  connection.languages.inlayHint.on(({ textDocument, range }) => hintsIn(viewOf(workspace, textDocument), range));
  return { inlayHintProvider: true };
};
