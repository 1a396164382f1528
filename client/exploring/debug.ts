import path from 'node:path';
import * as vscode from 'vscode';
import type { FindingAttribute } from '../../debugger/protocol';
import { exists } from '../commands/documents';
import { launchConfiguration } from '../debugging/debugging';
import { showError } from '../messages';
import { type ShownFinding, locationOf } from './findings';

/** After an edit, only the line can still be told. A dump is not changed by an edit of its listing. */
function attributeOf(finding: ShownFinding): FindingAttribute {
  const { code, address, seconds } = finding.reported;
  if (!finding.baseline.isOutdated || finding.target.sources.length === 0) return { code, address, seconds };
  const location = finding.reported.line === null ? undefined : locationOf(finding);
  return { code, file: location?.uri.fsPath, line: location && location.range.start.line + 1 };
}

/** Says so if the file has been removed. */
export async function hasStimulus({ stimulus }: ShownFinding): Promise<boolean> {
  const isThere = await exists(stimulus);
  if (!isThere) showError(`${vscode.workspace.asRelativePath(stimulus)} is gone. Search again to get it back.`);
  return isThere;
}

/** Launches with the finding's inputs, and runs to its failure. */
export async function debugFinding(finding: ShownFinding): Promise<void> {
  const { root, name, settings } = finding.target;
  if (!(await hasStimulus(finding))) return;
  await finding.baseline.catchUp();
  // A second click means to start again, and not to have two chips.
  const running = vscode.debug.activeDebugSession;
  if (running?.configuration.finding) await vscode.debug.stopDebugging(running);
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(root), {
    ...launchConfiguration(root, name),
    name: `${name ?? path.basename(root.fsPath)}: ${finding.reported.code}`,
    stimulus: finding.stimulus.fsPath,
    finding: attributeOf(finding),
    editorSettings: settings,
  });
}
