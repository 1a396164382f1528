import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import * as vscode from 'vscode';
import { eventually } from '../eventually';

export const uriOf = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
export const run = vscode.commands.executeCommand;
export const show = async (name) => (await vscode.window.showTextDocument(uriOf(name), { preview: false })).document;
export const positionOf = (document, text) => document.positionAt(document.getText().indexOf(text));

export const expectCodes = (document, codes) =>
  eventually(() =>
    assert.deepEqual(
      vscode.languages
        .getDiagnostics(document.uri)
        .map(({ code }) => code)
        .sort(),
      codes,
    ),
  );

/** The process ids of those that this extension host has started. */
export const languageServers = () =>
  execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, parent, ...args]) => Number(parent) === process.pid && args.includes('lsp'))
    .map(([pid]) => Number(pid));

export async function replace(document, text, replacement) {
  const edit = new vscode.WorkspaceEdit();
  const start = positionOf(document, text);
  edit.replace(document.uri, new vscode.Range(start, start.translate(0, text.length)), replacement);
  await vscode.workspace.applyEdit(edit);
}

export async function closeAll() {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await run('workbench.action.revertAndCloseActiveEditor');
  }
  await run('workbench.action.closeAllEditors');
}
