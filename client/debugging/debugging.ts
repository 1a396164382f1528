import path from 'node:path';
import * as vscode from 'vscode';
import { hoveredColumns } from '../../core/expressions/typed-operands';
import type { CustomEvents, DebugRequests } from '../../debugger/protocol';
import { activeSource, sourceInSight } from '../program/active-program';
import { activeFile, isImage } from '../commands/documents';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { isRunnable, showError } from '../messages';
import { buildSettings } from '../settings';
import { consoleAttributes, registerConsoleOpening } from './console';

export function askDebugger<Name extends keyof DebugRequests>(
  session: vscode.DebugSession,
  name: Name,
  args: DebugRequests[Name][0],
): Thenable<DebugRequests[Name][1]> {
  return session.customRequest(name, args);
}

export function activeSession(): vscode.DebugSession | undefined {
  const session = vscode.debug.activeDebugSession;
  return session?.type === LANGUAGE ? session : undefined;
}

export function onDebuggerEvent<Name extends keyof CustomEvents>(
  name: Name,
  listener: (body: CustomEvents[Name], session: vscode.DebugSession) => void,
): vscode.Disposable {
  return vscode.debug.onDidReceiveDebugSessionCustomEvent(
    ({ session, event, body }) => session.type === LANGUAGE && event === name && listener(body, session),
  );
}

export function launchConfiguration(file: vscode.Uri, programName?: string): vscode.DebugConfiguration {
  const name = programName ?? path.basename(file.fsPath);
  return { type: LANGUAGE, request: 'launch', name, program: file.fsPath, programName };
}

async function configurationFor(file: vscode.Uri, server: LanguageServer): Promise<vscode.DebugConfiguration> {
  if (isImage(file)) return launchConfiguration(file);
  const { root, name } = await server.programOf(file);
  return launchConfiguration(root, name);
}

/**
 * Opens the Run view before the launch. VS Code does that at a breakpoint but not at the entry, and expands the first
 * scope only in a view that was open before the stop.
 */
async function showRunView({ noDebug, testRun }: vscode.DebugConfiguration): Promise<void> {
  if (noDebug || testRun || vscode.workspace.getConfiguration('debug').get('openDebug') === 'neverOpen') return;
  await vscode.commands.executeCommand('workbench.view.debug');
  await vscode.commands.executeCommand('workbench.action.focusActiveEditorGroup');
}

function configurationProvider(server: LanguageServer): vscode.DebugConfigurationProvider {
  return {
    async resolveDebugConfiguration(_, configuration) {
      if (configuration.program) return configuration;
      const open = activeFile();
      const file = open && isImage(open) ? open : sourceInSight()?.uri;
      if (!file) return showError('Open an ST6 source, or name one as "program" in launch.json.');
      return isRunnable(file) ? { ...(await configurationFor(file, server)), ...configuration } : undefined;
    },
    async resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
      // If "program" is missing or not a string, the adapter reports that.
      if (typeof configuration.program !== 'string') return configuration;
      const named = vscode.Uri.file(path.resolve(folder?.uri.fsPath ?? '', configuration.program));
      const inUse = isImage(named) ? undefined : await server.programOf(named);
      // With "program": "${file}", the open file may be an include, so use its root. A test or a finding already names
      // the root.
      const isOpenFile =
        named.fsPath === activeSource()?.uri.fsPath && !configuration.testRun && !configuration.finding;
      const file = isOpenFile && inUse ? inUse.root : named;
      const programName = configuration.programName ?? (inUse?.root.fsPath === file.fsPath ? inUse.name : undefined);
      // A launch attribute overrides the setting of the same name.
      const settings = Object.entries(buildSettings(file)).filter(([name]) => configuration[name] === undefined);
      // The launch of a finding brings the settings with which the explorer found it.
      const editorSettings = configuration.editorSettings ?? Object.fromEntries(settings);
      await showRunView(configuration);
      return {
        cwd: folder?.uri.fsPath,
        ...configuration,
        ...consoleAttributes(configuration),
        program: file.fsPath,
        programName,
        editorSettings,
      };
    },
  };
}

/**
 * The range for the debugger to evaluate on hover: an operand or a name. Anywhere else, the language server's hover
 * stays.
 */
function hoverExpression(
  document: vscode.TextDocument,
  { line, character }: vscode.Position,
): vscode.EvaluatableExpression | undefined {
  const columns = hoveredColumns(document.lineAt(line).text, character);
  return columns && new vscode.EvaluatableExpression(new vscode.Range(line, columns.start, line, columns.end));
}

async function debugFile(chosen: vscode.Uri | undefined, server: LanguageServer): Promise<void> {
  const file = chosen ?? activeFile();
  if (!file) return showError('Open an ST6 source, a HEX file or a raw dump.');
  if (isRunnable(file))
    await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), await configurationFor(file, server));
}

export function registerDebugging(server: LanguageServer): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider(LANGUAGE, configurationProvider(server)),
    registerConsoleOpening(),
    vscode.languages.registerEvaluatableExpressionProvider(LANGUAGE, { provideEvaluatableExpression: hoverExpression }),
    vscode.commands.registerCommand('st6.debugFile', (file?: vscode.Uri) => debugFile(file, server)),
    onDebuggerEvent('st6/buildFailed', ({ message, path: file, line, column }) => {
      showError(message);
      void vscode.window.showTextDocument(vscode.Uri.file(file), {
        selection: new vscode.Range(line, column, line, column),
      });
    }),
  ];
}
