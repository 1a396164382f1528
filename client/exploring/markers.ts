import path from 'node:path';
import * as vscode from 'vscode';
import { withoutIcons } from '../messages';
import type { ShownFinding, ShownFindings } from './findings';

export const DEBUG_FINDING = 'st6.debugFinding';
export const KEEP_FINDING = 'st6.keepFinding';

const ICONS = ['$(debug-alt)', '$(beaker)'];
const OUTDATED = 'Found before the latest edit';

function diagnosticOf({ reported, baseline }: ShownFinding, range: vscode.Range): vscode.Diagnostic {
  const diagnostic = baseline.isOutdated
    ? new vscode.Diagnostic(range, `${OUTDATED}: ${reported.message}`, vscode.DiagnosticSeverity.Information)
    : new vscode.Diagnostic(range, reported.message, vscode.DiagnosticSeverity.Warning);
  return Object.assign(diagnostic, { source: 'st6 explore', code: reported.code });
}

function commandsOf(finding: ShownFinding): vscode.Command[] {
  const { kept, target } = finding;
  const debug = { title: 'Debug', tooltip: 'Run to this failure', command: DEBUG_FINDING, arguments: [finding] };
  // A dump has no source to name a scenario in.
  if (target.sources.length === 0) return [debug];
  const keep = kept
    ? { title: `Open ${path.basename(kept.fsPath)}`, command: 'vscode.open', arguments: [kept] }
    : {
        title: 'Keep as Scenario',
        tooltip: 'Make a test of these inputs, which fails until this is mended',
        command: KEEP_FINDING,
        arguments: [finding],
      };
  return [debug, keep];
}

function lensesOf(finding: ShownFinding, range: vscode.Range): vscode.CodeLens[] {
  const { reported, baseline } = finding;
  const story = { title: withoutIcons(baseline.isOutdated ? OUTDATED : reported.inputs), command: '' };
  // The icons set these apart from the lens with a routine's figures.
  const actions = commandsOf(finding).map((action, index) => ({
    ...action,
    title: `${ICONS[index]}\u00a0${action.title}`,
  }));
  return [...actions, story].map((command) => new vscode.CodeLens(range, command));
}

/** `isAlone`: no other finding offers the same titles in this menu. */
function fixesOf(finding: ShownFinding, range: vscode.Range, isAlone: boolean): vscode.CodeAction[] {
  return commandsOf(finding).map((command) => {
    const title = isAlone ? command.title : `${command.title}: ${finding.reported.message}`;
    const diagnostics = [diagnosticOf(finding, range)];
    return Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), { command, diagnostics });
  });
}

/** Shows each finding as a diagnostic, with a lens and quick fixes. */
export function registerMarkers(findings: ShownFindings): vscode.Disposable[] {
  const diagnostics = vscode.languages.createDiagnosticCollection('st6-findings');
  const publish = (): void => {
    diagnostics.clear();
    diagnostics.set(
      findings.placed.map(({ finding, location }) => [location.uri, [diagnosticOf(finding, location.range)]]),
    );
  };
  const placedIn = ({ uri }: vscode.TextDocument): ShownFindings['placed'] =>
    findings.placed.filter(({ location }) => location.uri.toString() === uri.toString());
  // An include may have any language, and a scenario has JSON.
  const anyFile = { scheme: 'file' };
  return [
    diagnostics,
    findings.onDidChange(publish),
    vscode.languages.registerCodeLensProvider(anyFile, {
      onDidChangeCodeLenses: findings.onDidChange,
      provideCodeLenses: (document) =>
        placedIn(document).flatMap(({ finding, location }) => lensesOf(finding, location.range)),
    }),
    vscode.languages.registerCodeActionsProvider(
      anyFile,
      {
        provideCodeActions: (document, { start, end }) =>
          placedIn(document)
            .filter(({ location: { range } }) => range.start.line >= start.line && range.start.line <= end.line)
            .flatMap(({ finding, location }, _, all) => fixesOf(finding, location.range, all.length === 1)),
      },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
  ];
}
