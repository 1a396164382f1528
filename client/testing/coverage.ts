import * as vscode from 'vscode';
import { type FileCoverage, type LineCoverage, mergeCoverage } from '../../core/testing/coverage';

function statementOf({ line, count, branch }: LineCoverage): vscode.StatementCoverage {
  const place = new vscode.Position(line - 1, 0);
  const branches = branch
    ? [
        new vscode.BranchCoverage(branch.taken, place, 'taken'),
        new vscode.BranchCoverage(branch.notTaken, place, 'not taken'),
      ]
    : [];
  return new vscode.StatementCoverage(count, place, branches);
}

/** VS Code takes a summary for each file first, and asks for its lines later. */
export class CoverageDetails {
  private readonly details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

  summarize(coverage: readonly FileCoverage[]): vscode.FileCoverage[] {
    return mergeCoverage(coverage).map(({ file, lines }) => {
      const statements = lines.map(statementOf);
      const summary = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), statements);
      this.details.set(summary, statements);
      return summary;
    });
  }

  of(summary: vscode.FileCoverage): vscode.StatementCoverage[] {
    return this.details.get(summary) ?? [];
  }
}
