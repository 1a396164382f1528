import path from 'node:path';
import * as vscode from 'vscode';
import { parseDuration } from '../../core/text/quantities';
import type { Cli } from '../cli';
import { activeFile, isImage } from '../commands/documents';
import type { LanguageServer } from '../language-server';
import { showError, showInformation } from '../messages';
import type { TestExplorer } from '../testing/explorer';
import { debugFinding } from './debug';
import { ShownFindings } from './findings';
import { keepCommand } from './keep';
import { DEBUG_FINDING, KEEP_FINDING, registerMarkers } from './markers';
import { tellFailure, tellFindings, tellNothingFound } from './outcome';
import { type SearchOptions, Search, type SearchOutcome } from './search';
import { chosenFile, prepareTarget } from './target';

function configuredEffort(file: vscode.Uri): SearchOptions | undefined {
  const settings = vscode.workspace.getConfiguration('st6.explore', file);
  const [time, seed] = [String(settings.get('time')), Number(settings.get('seed'))];
  const seconds = parseDuration(time);
  if (!seconds) return showError(`The setting st6.explore.time is "${time}". Give a time such as 90s, 10min or 1h.`);
  if (!Number.isInteger(seed) || seed < 0)
    return showError('The setting st6.explore.seed must be a whole number from 0.');
  return { seconds, seed };
}

/** It changes when the user types or moves. */
function userPlace(): string {
  const editor = vscode.window.activeTextEditor;
  return [activeFile(), editor?.document.version, editor?.selection.active.line].join();
}

/** Runs one search at a time, since each takes all cores. */
class Searches implements vscode.Disposable {
  private latest: { search: Search; result: Promise<SearchOutcome> } | undefined;
  private showsCoverage = false;

  constructor(
    private readonly cli: Cli,
    private readonly server: LanguageServer,
    private readonly findings: ShownFindings,
    private readonly testExplorer: () => TestExplorer,
  ) {}

  /** Settles when the search is over, and leaves its message open. */
  async start(file: vscode.Uri, asked?: SearchOptions): Promise<void> {
    const target = await prepareTarget(file, this.server);
    const effort = target && (asked ?? configuredEffort(target.root));
    if (!target || !effort) return;
    const [search, earlier, place] = [new Search(target, effort, this.findings), this.latest, userPlace()];
    earlier?.search.cancel();
    this.closeCoverage();
    // Both would write the same files.
    const running = Promise.allSettled([earlier?.result]).then(() => search.run(this.cli));
    this.latest = { search, result: running };
    const result = await running;
    if (this.latest?.search === search) void this.tell(search, result, place === userPlace());
  }

  clear(): void {
    this.findings.clear();
    this.closeCoverage();
  }

  dispose(): void {
    this.latest?.search.cancel();
    this.latest = undefined;
  }

  private async tell(search: Search, result: SearchOutcome, mayJump: boolean): Promise<void> {
    const { root } = search.target;
    if (result.summary === undefined) return tellFailure(result);
    // What was assumed of a dump, such as its device, bears on the result.
    if (isImage(root) && result.complaint && !search.isCancelled) void showInformation(result.complaint);
    if (result.found.length > 0) return tellFindings(search, result, mayJump);
    this.testExplorer().showCoverage(`Search of ${path.basename(root.fsPath)}`, result.summary, result.coverage);
    this.showsCoverage = true;
    const next = await tellNothingFound(search, result, mayJump);
    if (next) await this.start(root, next);
  }

  private closeCoverage(): void {
    if (this.showsCoverage) void vscode.commands.executeCommand('testing.coverage.close');
    this.showsCoverage = false;
  }
}

export function registerExploring(
  cli: Cli,
  server: LanguageServer,
  testExplorer: () => TestExplorer,
): vscode.Disposable[] {
  const findings = new ShownFindings();
  const searches = new Searches(cli, server, findings, testExplorer);
  const find = async (chosen?: unknown): Promise<void> => {
    const file = chosenFile(chosen);
    if (file) await searches.start(file);
  };
  return [
    findings,
    searches,
    ...registerMarkers(findings),
    vscode.commands.registerCommand('st6.findFailingInputs', find),
    vscode.commands.registerCommand('st6.clearFindings', () => searches.clear()),
    vscode.commands.registerCommand(DEBUG_FINDING, debugFinding),
    vscode.commands.registerCommand(KEEP_FINDING, keepCommand(findings, server.codePageOf)),
  ];
}
