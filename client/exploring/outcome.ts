import path from 'node:path';
import * as vscode from 'vscode';
import type { FileCoverage } from '../../core/testing/coverage';
import { showError, showInformation, showWarning } from '../messages';
import { debugFinding } from './debug';
import { type ShownFinding, locationOf } from './findings';
import type { SearchOptions, Search, SearchOutcome } from './search';

const [SHOW, DEBUG, SHOW_ALL] = ['Show', 'Debug', 'Show All'];
const [LONGER, OTHER_SEED] = ['Search Longer', 'Try Another Seed'];
const LONGER_BY = 4;
const SEEDS = 2 ** 31;

async function reveal({ uri, range: { start } }: vscode.Location): Promise<void> {
  const { viewColumn } =
    vscode.window.visibleTextEditors.find(({ document }) => document.fileName === uri.fsPath) ?? {};
  const editor = await vscode.window.showTextDocument(uri, { viewColumn, selection: new vscode.Range(start, start) });
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenter);
}

/** The start of the longest stretch of lines that never ran. */
function largestGap(coverage: readonly FileCoverage[]): vscode.Location | undefined {
  let best: { file: string; line: number; length: number } | undefined;
  for (const { file, lines } of coverage) {
    let length = 0;
    for (const [index, { count }] of lines.entries()) {
      length = count === 0 ? length + 1 : 0;
      if (length > (best?.length ?? 0)) best = { file, line: lines[index + 1 - length].line, length };
    }
  }
  return best && new vscode.Location(vscode.Uri.file(best.file), new vscode.Position(best.line - 1, 0));
}

/** A build's errors come with their source lines, which a notification cannot lay out. */
export function tellFailure({ complaint }: SearchOutcome): void {
  const error = /^.*: error: .*$/m.exec(complaint)?.[0];
  showError(`The search failed. ${error ?? (complaint || 'It was ended from outside.')}`);
}

const headline = ({ target: { root, name }, isCancelled }: Search, { summary }: SearchOutcome): string =>
  `${name ?? path.basename(root.fsPath)}${isCancelled ? ', cancelled' : ''}: ${summary}`;

/** `mayJump`: the user has only waited, and so loses no place. */
export async function tellFindings(search: Search, result: SearchOutcome, mayJump: boolean): Promise<void> {
  const { found } = result;
  const show = async (finding: ShownFinding): Promise<void> => reveal(locationOf(finding) ?? finding.location);
  if (mayJump) await show(found[0]);
  const buttons = found.length > 1 ? [SHOW_ALL] : [mayJump ? DEBUG : SHOW];
  const choice = await showWarning(headline(search, result), ...buttons);
  if (choice === SHOW) await show(found[0]);
  else if (choice === DEBUG) await debugFinding(found[0]);
  else if (choice === SHOW_ALL) await vscode.commands.executeCommand('workbench.panel.markers.view.focus');
}

/** Gives the search that the user wants next, if any. */
export async function tellNothingFound(
  search: Search,
  result: SearchOutcome,
  mayJump: boolean,
): Promise<SearchOptions | undefined> {
  const { seconds, seed } = search.effort;
  const gap = largestGap(result.coverage);
  if (gap && mayJump) await reveal(gap);
  const message = `${headline(search, result)}${gap ? ' The margin marks in red what never ran.' : ''}`;
  const buttons = [...(search.isCancelled ? [] : [LONGER, OTHER_SEED]), ...(gap && !mayJump ? [SHOW] : [])];
  const choice = await showInformation(message, ...buttons);
  if (gap && choice === SHOW) await reveal(gap);
  if (choice === LONGER) return { seconds: seconds * LONGER_BY, seed };
  return choice === OTHER_SEED ? { seconds, seed: (seed + 1) % SEEDS } : undefined;
}
