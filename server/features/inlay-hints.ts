import type { InlayHint, Range } from 'vscode-languageserver/node';
import { describeCount, describeCycles } from '../../core/analysis';
import type { Statement } from '../../core/assembler/assembly';
import { spareReach } from '../../core/editing/far-branches';
import { hex, hexBytes, plural } from '../../core/text/numbers';
import { lineName } from './code-lens';
import { type Feature, analysedViewOf, type View } from './feature';
import { codeOnLine, cyclesOf, sizeOf } from './line-cost';

/** With no more than this to spare, one more instruction may break a branch. */
const TIGHT_BYTES = 3;
const MOST_BYTES_SHOWN = 4;

/** The time of a call, if the callee has a loop. Without a loop, the user can easily add up the cycles. */
function callHint({ project, file }: View, code: readonly Statement[]): string | undefined {
  const { findings, clock } = project.analysis;
  const calls = code.filter(({ form }) => form?.flow === 'call');
  const time =
    calls.length === 1 && findings.callsLoop(calls[0].address) ? findings.callTime(calls[0].address) : undefined;
  return time && `takes ${describeCycles(time, clock, (address) => lineName(project, file, address))}`;
}

function loopHints({ project }: View, code: readonly Statement[]): string[] {
  const { findings, clock } = project.analysis;
  return findings.loops
    .filter(({ firstLine }) => firstLine === code[0].address)
    .flatMap(({ turns, turnTime }) =>
      turnTime
        ? `${turns ? describeCount(turns, 'turn') : 'each turn'}${turns ? ' of' : ''} ${describeCycles(turnTime, clock)}`
        : [],
    );
}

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
    shown.calls && callHint(view, code),
    ...(shown.loops ? loopHints(view, code) : []),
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
  connection.languages.inlayHint.on(async ({ textDocument, range }) =>
    hintsIn(await analysedViewOf(workspace, textDocument), range),
  );
  return { inlayHintProvider: true };
};
