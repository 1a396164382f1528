import { randomUUID } from 'node:crypto';
import path from 'node:path';
import * as vscode from 'vscode';
import { InputError, messageOf } from '../../core/text/input-error';
import { writeFiles } from '../../platform/write-file';
import { activeSession, askDebugger, onDebuggerEvent } from '../debugging/debugging';
import { showError } from '../messages';
import { BoardChoices } from './choices';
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

async function handle(message: FromWebview, choices: BoardChoices, reply: (message: ToWebview) => void): Promise<void> {
  const session = activeSession();
  if (message.kind === 'query') {
    if (!session) return reply({ state: null, open: {} });
    const { values, open } = choices.of(session);
    // A session that is starting or ending has no board.
    const state = await askDebugger(session, 'st6/board', { ...message.query, values }).then(undefined, () => null);
    return reply({ state, open });
  }
  try {
    if (!session) return;
    if (message.kind === 'drive') await askDebugger(session, 'st6/drive', message.drive);
    else if (message.kind === 'work') await askDebugger(session, 'st6/work', message.work);
    else if (message.kind === 'power') await askDebugger(session, 'st6/power', { isOn: message.isOn });
    else if (message.kind === 'travel') await askDebugger(session, 'st6/travel', { seconds: message.seconds });
    else if (message.kind === 'section') await choices.setOpen(session, message.section, message.isOpen);
    else if (message.kind === 'save') await save(session, message.what);
    else if (message.kind === 'add value') await choices.addValue(session, message.expression);
    else await choices.removeValue(session, message.expression);
  } catch (error) {
    showError(messageOf(error));
  }
}

/** What a menu of the Variables view passes to its command. */
interface VariableContext {
  readonly variable?: { readonly name: string; readonly evaluateName?: string };
}

/** Returns whether a value was chosen. */
async function addValue(choices: BoardChoices, { variable }: VariableContext = {}): Promise<boolean> {
  const session = activeSession();
  if (!session) throw new InputError('Start an ST6 program with F5 first.');
  const expression =
    variable?.evaluateName ??
    (await vscode.window.showInputBox({
      prompt: 'A watch expression, to show and plot on the board',
      placeHolder: 'speed, or total,le16',
    }));
  if (expression) await choices.addValue(session, expression);
  return Boolean(expression);
}

export function registerBoard(extension: vscode.Uri, memory: vscode.Memento): vscode.Disposable[] {
  const choices = new BoardChoices(memory);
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
      handle(message, choices, (answer) => void panel?.webview.postMessage(answer)),
    );
    panel.onDidDispose(() => (panel = undefined));
  };
  // A program with a circuit opens the board, but only once, so that the board stays closed if the user closes it.
  const shownFor = new Set<unknown>();
  const showOnce = (_: unknown, { configuration }: vscode.DebugSession): void => {
    if (configuration.test !== undefined || shownFor.has(configuration.program)) return;
    shownFor.add(configuration.program);
    show();
  };
  return [
    vscode.commands.registerCommand('st6.showBoard', show),
    vscode.commands.registerCommand('st6.addToBoard', (context?: VariableContext) =>
      addValue(choices, context).then(
        (isAdded) => isAdded && show(),
        (error: unknown) => showError(messageOf(error)),
      ),
    ),
    onDebuggerEvent('st6/hasCircuit', showOnce),
    { dispose: () => panel?.dispose() },
  ];
}
