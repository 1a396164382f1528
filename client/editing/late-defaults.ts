import * as vscode from 'vscode';
import { LANGUAGE } from '../language';

// A file that opens as the window starts, or under another suffix, is read before the defaults of its language are known.

/** From VS Code 1.100 on. */
type OpenWithEncoding = (uri: vscode.Uri, options: { encoding: string }) => Thenable<vscode.TextDocument>;

const hasLostCharacters = (document: vscode.TextDocument): boolean => document.getText().includes('\ufffd');

/** Decoded as UTF-8, a DOS file would lose its accents when saved. Returns whether it was read again. */
async function readAgain(document: vscode.TextDocument): Promise<boolean> {
  const { languageId, isDirty, isUntitled, uri } = document;
  if (languageId !== LANGUAGE || isDirty || isUntitled || !hasLostCharacters(document)) return false;
  const encoding = vscode.workspace.getConfiguration('files', document).get<string>('encoding');
  const canChoose = 'encoding' in document;
  if (!encoding || (!canChoose && document !== vscode.window.activeTextEditor?.document)) return false;
  if (canChoose) await (vscode.workspace.openTextDocument as OpenWithEncoding)(uri, { encoding });
  else await vscode.commands.executeCommand('workbench.action.files.revert');
  return true;
}

/** Each file once, so that an encoding that the user picks later stays. */
export function registerEncodingRepair(): vscode.Disposable[] {
  const repaired = new Set<string>();
  const repair = async (document: vscode.TextDocument): Promise<void> => {
    if (!repaired.has(document.uri.toString()) && (await readAgain(document))) repaired.add(document.uri.toString());
  };
  for (const document of vscode.workspace.textDocuments) void repair(document);
  return [
    vscode.workspace.onDidOpenTextDocument(repair),
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && repair(editor.document)),
  ];
}

/** An edit opens and saves closed includes by their suffix, not as ST6. Returns a file that it would damage, if any. */
export async function prepareFilesOf(edit: vscode.WorkspaceEdit | undefined): Promise<vscode.Uri | undefined> {
  for (const [uri] of edit?.entries() ?? []) {
    const document = await vscode.workspace.openTextDocument(uri);
    if (document.languageId === LANGUAGE || !hasLostCharacters(document)) continue;
    await readAgain(await vscode.languages.setTextDocumentLanguage(document, LANGUAGE));
    if (hasLostCharacters(document)) return uri;
  }
  return undefined;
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
