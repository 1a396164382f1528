import { constants, copyFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { scenarioLine, scenarioNames } from '../../core/editing/scenarios';
import { messageOf } from '../../core/text/input-error';
import { FileError } from '../../platform/file-errors';
import { type CodePageFinder, prepareFilesOf } from '../encodings/opening';
import { showError, showInformation } from '../messages';
import { hasStimulus } from './debug';
import type { ShownFinding, ShownFindings } from './findings';

const SHOW_TESTS = 'Show Tests';

/** Copies the file under the first of the names that is free. */
function copyInto(folder: string, names: Iterator<string, never>, file: string): string {
  for (;;) {
    const copy = path.join(folder, names.next().value);
    try {
      copyFileSync(file, copy, constants.COPYFILE_EXCL);
      return copy;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw new FileError('write', copy, error);
    }
  }
}

/** Returns whether the source has the line now. */
async function nameInSource(source: vscode.TextDocument, name: string, codePageOf: CodePageFinder): Promise<boolean> {
  const { line, text } = scenarioLine(source.getText(), name);
  const edit = new vscode.WorkspaceEdit();
  edit.insert(source.uri, new vscode.Position(line, 0), text);
  return !(await prepareFilesOf(edit, codePageOf)) && vscode.workspace.applyEdit(edit);
}

async function keep(finding: ShownFinding, codePageOf: CodePageFinder): Promise<vscode.Uri | undefined> {
  const { root } = finding.target;
  const { dir, name, base } = path.parse(root.fsPath);
  if (!(await hasStimulus(finding))) return undefined;
  const source = await vscode.workspace.openTextDocument(root);
  const copy = copyInto(
    dir,
    scenarioNames(source.getText(), `${name}-${finding.reported.code}`),
    finding.stimulus.fsPath,
  );
  if (!(await nameInSource(source, path.basename(copy), codePageOf))) {
    rmSync(copy);
    return showError(`${base} cannot be edited now, so the scenario was not kept.`);
  }
  // Tests run from disk. If this fails, VS Code says why.
  await source.save();
  return vscode.Uri.file(copy);
}

/** Gives the command that makes a test of a finding: a copy of its file beside the source, and a `@scenario`. */
export function keepCommand(
  findings: ShownFindings,
  codePageOf: CodePageFinder,
): (finding: ShownFinding) => Promise<void> {
  // A double click must not make two.
  const underWay = new Set<ShownFinding>();
  return async (finding) => {
    if (finding.kept || underWay.has(finding)) return;
    underWay.add(finding);
    const scenario = await keep(finding, codePageOf).catch((error: unknown) => showError(messageOf(error)));
    underWay.delete(finding);
    if (!scenario) return;
    findings.markKept(finding, scenario);
    const message = `${path.basename(scenario.fsPath)} is now a test. It fails until the bug is mended.`;
    void showInformation(message, SHOW_TESTS).then(
      (choice) => choice && vscode.commands.executeCommand('workbench.view.testing.focus'),
    );
  };
}
