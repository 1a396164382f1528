import * as vscode from 'vscode';
import { LANGUAGE } from './language-server';

// A file that opens as the window starts is read before the defaults of its language are known.

/** From VS Code 1.100 on. */
type OpenWithEncoding = (uri: vscode.Uri, options: { encoding: string }) => Thenable<vscode.TextDocument>;

/** It is decoded as UTF-8 then, and saving would destroy its accents. Such a file is read again, once. */
export function registerEncodingRepair(): vscode.Disposable[] {
  const repaired = new Set<string>();
  const repair = async (document: vscode.TextDocument): Promise<void> => {
    const { languageId, isDirty, isUntitled, uri } = document;
    if (
      languageId !== LANGUAGE ||
      isDirty ||
      isUntitled ||
      repaired.has(uri.toString()) ||
      !document.getText().includes('\ufffd')
    )
      return;
    const encoding = vscode.workspace.getConfiguration('files', document).get<string>('encoding');
    const canChoose = 'encoding' in document;
    if (!encoding || (canChoose ? document.encoding !== 'utf8' : document !== vscode.window.activeTextEditor?.document))
      return;
    repaired.add(uri.toString());
    if (canChoose) await (vscode.workspace.openTextDocument as OpenWithEncoding)(uri, { encoding });
    else await vscode.commands.executeCommand('workbench.action.files.revert');
  };
  for (const document of vscode.workspace.textDocuments) void repair(document);
  return [
    vscode.workspace.onDidOpenTextDocument(repair),
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && repair(editor.document)),
  ];
}

export function repairTabSize(): void {
  for (const editor of vscode.window.visibleTextEditors.filter(({ document }) => document.languageId === LANGUAGE)) {
    const settings = vscode.workspace.getConfiguration('editor', editor.document);
    if (!settings.get('detectIndentation'))
      editor.options = {
        tabSize: settings.get<number>('tabSize'),
        insertSpaces: settings.get<boolean>('insertSpaces'),
      };
  }
}
