import type * as vscode from 'vscode';
import { ActiveProgram } from './program/active-program';
import { registerBoard } from './board/panel';
import { registerBuild } from './commands/build';
import { Cli } from './cli';
import { registerDebugging } from './debugging/debugging';
import { registerDevicePicker } from './program/device-picker';
import { registerDocumentCommands } from './commands/documents';
import { registerIncludedFiles } from './editing/included-files';
import { LanguageServer } from './language-server';
import { registerEncodingRepair, repairTabSize } from './editing/late-defaults';
import { registerMemoryView } from './debugging/memory-view';
import { registerOtherProcessors } from './editing/other-processors';
import { registerSkippedLines } from './editing/skipped-lines';
import { registerStatusBar } from './program/status-bar';
import { registerTestExplorer } from './testing/explorer';

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const cli = new Cli(context.asAbsolutePath('dist/cli.js'));
  const server = new LanguageServer(cli.script);
  const active = new ActiveProgram(server);
  context.subscriptions.push(
    server,
    active,
    ...registerEncodingRepair(),
    ...registerStatusBar(active, server),
    ...registerDevicePicker(active),
    ...registerSkippedLines(server),
    ...registerIncludedFiles(server),
    ...registerOtherProcessors(active),
    ...registerBuild(cli, server),
    ...registerDocumentCommands(cli, context.extensionUri),
    ...registerDebugging(server),
    ...registerMemoryView(),
    ...registerBoard(context.extensionUri),
    ...registerTestExplorer(cli, server),
  );
  repairTabSize();
  await server.start();
}
