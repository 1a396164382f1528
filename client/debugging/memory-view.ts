import * as vscode from 'vscode';
import { activeSession, askDebugger } from './debugging';
import { LANGUAGE } from '../language';

const DUMP = vscode.Uri.parse('st6-memory:ST6 Memory');

/** A dump that follows the debugger. VS Code's own memory view needs an extension that may not be there. */
export function registerMemoryView(): vscode.Disposable[] {
  const changes = new vscode.EventEmitter<vscode.Uri>();
  const provider: vscode.TextDocumentContentProvider = {
    onDidChange: changes.event,
    async provideTextDocumentContent() {
      const session = activeSession();
      return session
        ? (await askDebugger(session, 'st6/memory', undefined)).text
        : 'No ST6 program is being debugged.\n';
    },
  };
  const tracker: vscode.DebugAdapterTracker = {
    onDidSendMessage: ({ event }: { event?: string }) =>
      (event === 'stopped' || event === 'invalidated') && changes.fire(DUMP),
  };
  return [
    changes,
    vscode.workspace.registerTextDocumentContentProvider(DUMP.scheme, provider),
    vscode.debug.registerDebugAdapterTrackerFactory(LANGUAGE, { createDebugAdapterTracker: () => tracker }),
    vscode.debug.onDidChangeActiveDebugSession(() => changes.fire(DUMP)),
    vscode.commands.registerCommand('st6.showMemory', () =>
      vscode.window.showTextDocument(DUMP, {
        viewColumn: vscode.ViewColumn.Beside,
        preserveFocus: true,
        preview: false,
      }),
    ),
  ];
}
