import * as vscode from 'vscode';
import { PROJECT_FILE } from '../platform/project-file';
import { LANGUAGE } from './language';
import { ActiveProgram } from './program/active-program';
import { registerBoard } from './board/panel';
import { registerBuild } from './commands/build';
import { registerCompare } from './commands/compare';
import { registerInspect } from './commands/inspect';
import { registerDisassemble } from './commands/disassemble';
import { registerFlowChart } from './flow-chart/command';
import { registerAddPart } from './circuit/add-part';
import { registerCircuitErrors } from './circuit/live-errors';
import { Cli } from './cli';
import { registerDebugging } from './debugging/debugging';
import { registerDevicePicker } from './program/device-picker';
import { registerDocumentation } from './commands/documentation';
import { registerNewProgram } from './commands/documents';
import { registerExploring } from './exploring/command';
import { registerIncludedFiles } from './editing/included-files';
import { LanguageServer } from './language-server';
import { repairTabSize } from './editing/tab-size';
import { registerOpening } from './encodings/opening';
import { registerRescue } from './encodings/rescue';
import { registerUnsavable } from './encodings/unsavable';
import { registerProgramPicker } from './program/program-picker';
import { registerMemoryView } from './debugging/memory-view';
import { registerOtherProcessors } from './editing/other-processors';
import { registerSkippedLines } from './editing/skipped-lines';
import { registerStatusBar } from './program/status-bar';
import { registerTestExplorer, type TestExplorer } from './testing/explorer';

/** Resolves once an ST6 source is open, or the workspace has a `.st6` file or st6.json. */
function st6Work(): Promise<void> {
  return new Promise((resolve) => {
    const listener = vscode.workspace.onDidOpenTextDocument(({ languageId }) => languageId === LANGUAGE && begin());
    const begin = (): void => {
      listener.dispose();
      resolve();
    };
    if (vscode.workspace.textDocuments.some(({ languageId }) => languageId === LANGUAGE)) begin();
    else void vscode.workspace.findFiles(`**/{*.st6,${PROJECT_FILE}}`, undefined, 1).then(([file]) => file && begin());
  });
}

/**
 * The extension also activates on any search, which waits for it, because Replace in Files may save a source that was
 * never opened.
 */
export function activate(context: vscode.ExtensionContext): void {
  const cli = new Cli(context.asAbsolutePath('dist/cli.js'));
  const server = new LanguageServer(cli.script, context.workspaceState);
  const active = new ActiveProgram(server);
  let tests: TestExplorer | undefined;
  const testExplorer = (): TestExplorer => (tests ??= registerTestExplorer(cli, server));
  context.subscriptions.push(
    { dispose: () => tests?.dispose() },
    server,
    active,
    ...registerOpening(server.codePageOf),
    ...registerRescue(server),
    ...registerUnsavable(),
    ...registerProgramPicker(active, server),
    ...registerStatusBar(active, server),
    ...registerDevicePicker(active, server),
    ...registerSkippedLines(server),
    ...registerOtherProcessors(active),
    ...registerBuild(cli, server),
    registerNewProgram(),
    ...registerDocumentation(context.extensionUri),
    ...registerDisassemble(cli),
    ...registerCompare(cli),
    ...registerInspect(cli),
    ...registerFlowChart(cli, server, context.extensionUri),
    ...registerDebugging(server),
    ...registerExploring(cli, server, testExplorer),
    ...registerMemoryView(),
    ...registerBoard(context.extensionUri, context.workspaceState),
    registerAddPart(server),
    ...registerCircuitErrors(server),
  );
  repairTabSize();
  void st6Work().then(() => {
    context.subscriptions.push(...registerIncludedFiles(server));
    testExplorer();
    return server.start();
  });
}
