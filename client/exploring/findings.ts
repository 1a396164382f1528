import * as vscode from 'vscode';
import type { ReportedFinding } from '../../core/exploration/report';
import type { Baseline } from './baseline';
import type { SearchedProgram } from './target';

export interface ShownFinding {
  readonly reported: ReportedFinding;
  readonly target: SearchedProgram;
  readonly baseline: Baseline;
  readonly stimulus: vscode.Uri;
  /** In a source, a listing or a scenario, as the search saw it. */
  readonly location: vscode.Location;
  /** The scenario that was made of it. */
  kept?: vscode.Uri;
}

/** Where it is now. Undefined once its line has been changed. */
export function locationOf({ baseline, location: { uri, range } }: ShownFinding): vscode.Location | undefined {
  const line = baseline.lineNow(uri, range.start.line);
  return line === undefined
    ? undefined
    : new vscode.Location(uri, new vscode.Range(range.start.with({ line }), range.end.with({ line })));
}

/** The findings of each program's latest search. */
export class ShownFindings implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private list: readonly ShownFinding[] = [];
  private readonly subscriptions: vscode.Disposable;

  constructor() {
    const follow = (document: vscode.TextDocument): void => {
      const baselines = new Set(this.list.map(({ baseline }) => baseline));
      if ([...baselines].filter((baseline) => baseline.follow(document)).length > 0) this.changes.fire();
    };
    this.subscriptions = vscode.Disposable.from(
      this.changes,
      vscode.workspace.onDidOpenTextDocument(follow),
      vscode.workspace.onDidChangeTextDocument(({ document }) => follow(document)),
    );
  }

  /** Those whose lines are still there. */
  get placed(): { finding: ShownFinding; location: vscode.Location }[] {
    return this.list.flatMap((finding) => {
      const location = locationOf(finding);
      return location ? { finding, location } : [];
    });
  }

  add(finding: ShownFinding): void {
    // The user may have typed while the search ran.
    for (const document of vscode.workspace.textDocuments) finding.baseline.follow(document);
    this.list = [...this.list, finding];
    this.changes.fire();
  }

  markKept(finding: ShownFinding, scenario: vscode.Uri): void {
    finding.kept = scenario;
    this.changes.fire();
  }

  /** Those of one program, or else all. */
  clear(root?: vscode.Uri): void {
    this.list = this.list.filter(({ target }) => root && target.root.toString() !== root.toString());
    this.changes.fire();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
