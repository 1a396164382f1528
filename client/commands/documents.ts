import path from 'node:path';
import * as vscode from 'vscode';
import { programSkeleton } from '../../core/editing/skeleton';
import { isImageFile } from '../../core/image/file-names';
import type { Cli } from '../cli';
import { pickDevice } from '../program/device-picker';
import { LANGUAGE } from '../language';
import { isRunnable, showError } from '../messages';

/** The file of the active tab, also when that is binary and has no text editor. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom
    ? input.uri
    : vscode.window.activeTextEditor?.document.uri;
}

export function isImage({ path: name }: vscode.Uri): boolean {
  return isImageFile(name);
}

async function showUntitled(content: string): Promise<void> {
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: LANGUAGE, content }));
}

async function disassemble(cli: Cli, chosen: vscode.Uri | undefined, deviceName: unknown): Promise<void> {
  const open = chosen ?? activeFile();
  const file =
    open && isImage(open)
      ? open
      : (
          await vscode.window.showOpenDialog({
            title: 'Disassemble',
            filters: { 'ROM images': ['hex', 'HEX', 'ihx', 'bin', 'BIN', 'rom'] },
          })
        )?.[0];
  if (!file || !isRunnable(file)) return;
  const device =
    typeof deviceName === 'string'
      ? deviceName
      : (await pickDevice('The part that the image is for; st6 if you do not know'))?.name;
  if (!device) return;
  const { stdout, stderr, status } = await cli.run(
    ['disasm', `--device=${device}`, '--', path.basename(file.fsPath)],
    path.dirname(file.fsPath),
  );
  if (status === 0) await showUntitled(stdout);
  else showError(stderr.replace(/^st6: /, ''));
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
  if (!folder) return showUntitled(programSkeleton(device));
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

/** Commands that make or show a document. */
export function registerDocumentCommands(cli: Cli, extension: vscode.Uri): vscode.Disposable[] {
  const reference = vscode.Uri.joinPath(extension, 'docs', 'instructions.md');
  return [
    vscode.commands.registerCommand('st6.disassemble', (file?: vscode.Uri, device?: unknown) =>
      disassemble(cli, file, device),
    ),
    vscode.commands.registerCommand('st6.newProgram', newProgram),
    vscode.commands.registerCommand('st6.showReference', () =>
      vscode.commands.executeCommand('markdown.showPreviewToSide', reference),
    ),
  ];
}
