import { randomUUID } from 'node:crypto';
import path from 'node:path';
import * as vscode from 'vscode';
import { messageOf } from '../../core/text/input-error';
import { writeFiles } from '../../platform/write-file';
import { activeSession, askDebugger, onDebuggerEvent } from '../debugging/debugging';
import { showError } from '../messages';
import type { FromWebview, ToWebview } from './messages';
import { boardPage } from './page';

const SAVED_AS = {
  stimulus: { suffix: '.stimulus.json', filters: { 'Stimulus file': ['json'] } },
  vcd: { suffix: '.vcd', filters: { 'Value Change Dump': ['vcd'] } },
};

async function save(session: vscode.DebugSession, what: keyof typeof SAVED_AS): Promise<void> {
  const { text } = await askDebugger(session, `st6/${what}`, undefined);
  const { dir, name } = path.parse(String(session.configuration.program));
  const { suffix, filters } = SAVED_AS[what];
  const file = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(path.join(dir, name + suffix)),
    filters,
  });
  if (file?.scheme === 'file') writeFiles([{ file: file.fsPath, content: text }]);
  else if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(text));
}

async function handle(message: FromWebview, reply: (message: ToWebview) => void): Promise<void> {
  const session = activeSession();
  if (message.kind === 'query') {
    // A session that is starting or ending has no board.
    return reply({
      state: session ? await askDebugger(session, 'st6/board', message.query).then(undefined, () => null) : null,
    });
  }
  try {
    if (!session) return;
    if (message.kind === 'drive') await askDebugger(session, 'st6/drive', message.drive);
    else if (message.kind === 'work') await askDebugger(session, 'st6/work', message.work);
    else await save(session, message.what);
  } catch (error) {
    showError(messageOf(error));
  }
}

export function registerBoard(extension: vscode.Uri): vscode.Disposable[] {
  let panel: vscode.WebviewPanel | undefined;
  const show = (): void => {
    if (panel) return panel.reveal(undefined, true);
    const assets = vscode.Uri.joinPath(extension, 'dist');
    panel = vscode.window.createWebviewPanel(
      'st6.board',
      'ST6 Board',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets] },
    );
    const { webview } = panel;
    const asset = (name: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(assets, name));
    webview.html = boardPage(webview, asset('board.js'), asset('board.css'), randomUUID());
    webview.onDidReceiveMessage((message: FromWebview) =>
      handle(message, (answer) => void panel?.webview.postMessage(answer)),
    );
    panel.onDidDispose(() => (panel = undefined));
  };
  // A program with a circuit brings up its board, once: whoever closes it wants it closed.
  const shownFor = new Set<unknown>();
  const showOnce = (_: unknown, { configuration }: vscode.DebugSession): void => {
    if (configuration.test !== undefined || shownFor.has(configuration.program)) return;
    shownFor.add(configuration.program);
    show();
  };
  return [
    vscode.commands.registerCommand('st6.showBoard', show),
    onDebuggerEvent('st6/hasCircuit', showOnce),
    { dispose: () => panel?.dispose() },
  ];
}
