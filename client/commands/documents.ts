import * as vscode from 'vscode';
import { programSkeleton } from '../../core/editing/skeleton';
import { isImageFile } from '../../platform/image-file';
import { pickDevice } from '../program/device-picker';
import { LANGUAGE } from '../language';

/** The file of the active tab, also when that is binary and has no text editor. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom
    ? input.uri
    : vscode.window.activeTextEditor?.document.uri;
}

export function isImage({ scheme, fsPath }: vscode.Uri): boolean {
  return scheme === 'file' && isImageFile(fsPath);
}

export async function showUntitled(content: string): Promise<vscode.TextDocument> {
  const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  await vscode.window.showTextDocument(document);
  return document;
}

export async function exists(file: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(file).then(
    () => true,
    () => false,
  );
}

async function newProgram(): Promise<void> {
  const device = await pickDevice('The device for the new program');
  if (!device) return;
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (!folder) return void (await showUntitled(programSkeleton(device)));
  const fileNamed = (name: string): vscode.Uri =>
    vscode.Uri.joinPath(folder, /\.(asm|st6)$/i.test(name) ? name : `${name}.asm`);
  const validateInput = async (name: string): Promise<string | undefined> =>
    name.trim() === ''
      ? 'Give a name.'
      : (await exists(fileNamed(name.trim())))
        ? 'That file exists already.'
        : undefined;
  const name = await vscode.window.showInputBox({
    prompt: 'The name of the new file',
    value: 'main.asm',
    valueSelection: [0, 4],
    validateInput,
  });
  if (!name) return;
  await vscode.workspace.fs.writeFile(fileNamed(name.trim()), Buffer.from(programSkeleton(device)));
  await vscode.window.showTextDocument(fileNamed(name.trim()));
}

export function registerNewProgram(): vscode.Disposable {
  return vscode.commands.registerCommand('st6.newProgram', newProgram);
}
