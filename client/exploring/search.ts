import path from 'node:path';
import * as vscode from 'vscode';
import { lexLine } from '../../core/assembler/parse/lexer';
import type { ExplorationEvent, ReportedFinding } from '../../core/exploration/report';
import type { FileCoverage } from '../../core/testing/coverage';
import { plural } from '../../core/text/numbers';
import type { Cli } from '../cli';
import { complaintOf } from '../commands/disassemble';
import { withoutLinks } from '../messages';
import { baseFolder, programFlags } from '../settings';
import { Baseline } from './baseline';
import type { ShownFinding, ShownFindings } from './findings';
import type { SearchedProgram } from './target';

export interface SearchOptions {
  /** Of chip time. */
  readonly seconds: number;
  readonly seed: number;
}

export interface SearchOutcome {
  readonly found: readonly ShownFinding[];
  /** Undefined if the search could not start, or broke off. */
  readonly summary: string | undefined;
  /** With absolute paths, and the lines as they are now. */
  readonly coverage: readonly FileCoverage[];
  readonly complaint: string;
}

type EventOf<Name> = Extract<ExplorationEvent, { event: Name }>;

/** A line is cut short if the child is killed. */
function eventOf(line: string): ExplorationEvent | undefined {
  try {
    return JSON.parse(line) as ExplorationEvent;
  } catch {
    return undefined;
  }
}

/** Up to the end of the code, or of the line if it starts in the comment. */
function rangeFrom(start: vscode.Position, line: string): vscode.Range {
  const codeEnd = lexLine(line).tokens.at(-1)?.end ?? 0;
  return new vscode.Range(start, start.with({ character: codeEnd > start.character ? codeEnd : line.length }));
}

function progressText({ seconds, coverage }: EventOf<'progress'>, findings: number): string {
  const share = Math.floor((100 * coverage.reached) / Math.max(coverage.instructions, 1));
  return `${Math.floor(seconds)} s of chip time, ${share}% of the code reached, ${plural(findings, 'finding')}`;
}

/** One run of `st6 explore`. It takes the place of the program's earlier findings with its own, as they come. */
export class Search {
  private readonly cancellation = new vscode.CancellationTokenSource();
  private readonly baseline = new Baseline();
  private readonly found: ShownFinding[] = [];
  private readonly folder: string;
  private share = 0;
  private hasBegun = false;
  private end: EventOf<'end'> | undefined;
  /** Findings are placed one after the other, to keep their order. */
  private placing = Promise.resolve();

  constructor(
    readonly target: SearchedProgram,
    readonly effort: SearchOptions,
    private readonly findings: ShownFindings,
  ) {
    this.folder = baseFolder(target.root);
  }

  get isCancelled(): boolean {
    return this.cancellation.token.isCancellationRequested;
  }

  cancel(): void {
    this.cancellation.cancel();
  }

  async run(cli: Cli): Promise<SearchOutcome> {
    const { root, name, sources } = this.target;
    await Promise.all(sources.map((source) => this.baseline.add(source)));
    const { seconds, seed } = this.effort;
    const flags = ['--events', `--time=${seconds}s`, `--seed=${seed}`, ...programFlags(root, name)];
    const title = withoutLinks(`Searching ${name ?? path.basename(root.fsPath)}`);
    const ended = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      (progress, button) => {
        button.onCancellationRequested(() => this.cancel());
        return cli.stream(['explore', ...flags, '--', root.fsPath], this.folder, this.cancellation.token, (line) =>
          this.hear(eventOf(line), progress),
        );
      },
    );
    await this.placing;
    await this.baseline.catchUp();
    const coverage = this.end?.files.map((covered) => this.coverageNow(covered)) ?? [];
    return { found: this.found, summary: this.end?.summary, coverage, complaint: complaintOf(ended) };
  }

  private hear(
    event: ExplorationEvent | undefined,
    progress: vscode.Progress<{ message: string; increment: number }>,
  ): void {
    if (!event) return;
    // A source that does not build keeps its findings.
    if (!this.hasBegun) this.findings.clear(this.target.root);
    this.hasBegun = true;
    if (event.event === 'end') this.end = event;
    else if (event.event === 'finding') this.placing = this.placing.then(() => this.place(event.finding));
    else {
      progress.report({ message: progressText(event, this.found.length), increment: 100 * (event.share - this.share) });
      this.share = event.share;
    }
  }

  private uriOf(file: string): vscode.Uri {
    return vscode.Uri.file(path.resolve(this.folder, file));
  }

  private async place(reported: ReportedFinding): Promise<void> {
    const { target, baseline } = this;
    const stimulus = this.uriOf(reported.stimulus);
    const { file, line, column } = reported.listing ?? reported;
    // Unprogrammed ROM has no line. That finding heads the source, or its own file, since a dump may not be text.
    const uri = line === null && target.sources.length === 0 ? stimulus : this.uriOf(file);
    await baseline.add(uri);
    const start = new vscode.Position((line ?? 1) - 1, (column ?? 1) - 1);
    const location = new vscode.Location(uri, rangeFrom(start, baseline.lineText(uri, start.line)));
    const finding = { reported, target, baseline, location, stimulus };
    this.found.push(finding);
    this.findings.add(finding);
  }

  private coverageNow({ file, lines }: FileCoverage): FileCoverage {
    const uri = this.uriOf(file);
    return {
      file: uri.fsPath,
      lines: lines.flatMap((covered) => {
        const line = this.baseline.lineNow(uri, covered.line - 1);
        return line === undefined ? [] : { ...covered, line: line + 1 };
      }),
    };
  }
}
