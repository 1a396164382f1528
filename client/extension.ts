import type * as vscode from 'vscode';
import { ActiveProgram } from './active-program';
import { registerBoard } from './board/panel';
import { registerBuild } from './build';
import { Cli } from './cli';
import { registerDebugging } from './debugging';
import { registerDevicePicker } from './device-picker';
import { registerDocumentCommands } from './documents';
import { registerIncludedFiles } from './included-files';
import { LanguageServer } from './language-server';
import { registerEncodingRepair, repairTabSize } from './late-defaults';
import { registerMemoryView } from './memory-view';
import { registerOtherProcessors } from './other-processors';
import { registerSkippedLines } from './skipped-lines';
import { registerStatusBar } from './status-bar';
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
