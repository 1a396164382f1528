import path from 'node:path';
import * as vscode from 'vscode';
import { textForUnicode } from '../../core/editing/to-unicode';
import { isSingleByte, unsavableCharacters } from '../../core/text/encoding';
import { activeSource } from '../program/active-program';
import { LANGUAGE } from '../language';
import { showError, showWarning } from '../messages';

const CONVERT = { title: 'Convert to UTF-8', command: 'st6.convertToUtf8' };
const MOST_MARKS = 100;

/**
 * Converts a file to UTF-8. It is written first, so that the text is safe on disk before the editor reverts its buffer.
 */
async function convert(uri: vscode.Uri | undefined): Promise<void> {
  const document = uri ? await vscode.workspace.openTextDocument(uri) : activeSource();
  if (!document) return showError('Open an ST6 source to convert.');
  const { encoding } = document;
  if (encoding.startsWith('utf8')) return;
  if (document.isUntitled) return showError('A new file has no encoding to convert. Use Save with Encoding.');
  const file = { path: '', text: document.getText(), encoding, byteOrderMark: false };
  await vscode.workspace.fs.writeFile(
    document.uri,
    Buffer.from(isSingleByte(encoding) ? textForUnicode(file) : file.text),
  );
  await vscode.window.showTextDocument(document);
  await vscode.commands.executeCommand('workbench.action.files.revert');
  await vscode.workspace.openTextDocument(document.uri, { encoding: 'utf8' });
}

function marksIn(document: vscode.TextDocument): vscode.Diagnostic[] {
  const text = document.languageId === LANGUAGE && !document.isClosed ? document.getText() : '';
  const lacking = [...unsavableCharacters(text, document.encoding)].join('');
  const runs = lacking ? [...text.matchAll(new RegExp(`[${lacking}]+`, 'gu'))] : [];
  return runs.slice(0, MOST_MARKS).map(({ 0: run, index }) => {
    const range = new vscode.Range(document.positionAt(index), document.positionAt(index + run.length));
    const message = `The code page of this file, ${document.encoding}, lacks '${run}'. It is saved as '?' unless the file is converted to UTF-8.`;
    return Object.assign(new vscode.Diagnostic(range, message), { source: LANGUAGE, code: 'lost-characters' });
  });
}

/**
 * Warns as soon as the user types a character that the file's code page lacks, since VS Code would silently save it as
 * `?`.
 */
export function registerUnsavable(): vscode.Disposable[] {
  const marks = vscode.languages.createDiagnosticCollection('st6-encoding');
  const isMarked = ({ uri }: vscode.TextDocument): boolean => (marks.get(uri)?.length ?? 0) > 0;
  const offer = async (document: vscode.TextDocument, consequence: string): Promise<void> => {
    const name = path.posix.basename(document.uri.path);
    const first = document.getText(marks.get(document.uri)?.[0].range).slice(0, 20);
    if (
      await showWarning(
        `${name} is in the code page ${document.encoding}, which lacks '${first}'. ${consequence}`,
        CONVERT.title,
      )
    )
      await convert(document.uri);
  };
  const check = (document: vscode.TextDocument): void => {
    const wasMarked = isMarked(document);
    // Skip unedited documents: while a file is being reopened, its old text is briefly paired with the new encoding.
    if (!wasMarked && !document.isDirty) return;
    marks.set(document.uri, marksIn(document));
    if (!wasMarked && isMarked(document)) void offer(document, "Saving would turn that into '?'.");
  };
  const quickFix: vscode.CodeActionProvider = {
    provideCodeActions: ({ uri }, range) =>
      marks.get(uri)?.some((mark) => mark.range.intersection(range))
        ? [{ title: CONVERT.title, kind: vscode.CodeActionKind.QuickFix, command: { ...CONVERT, arguments: [uri] } }]
        : [],
  };
  vscode.workspace.textDocuments.forEach(check);
  return [
    marks,
    vscode.commands.registerCommand(CONVERT.command, convert),
    vscode.languages.registerCodeActionsProvider(LANGUAGE, quickFix),
    vscode.workspace.onDidOpenTextDocument(check),
    vscode.workspace.onDidChangeTextDocument(({ document }) => check(document)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => marks.delete(uri)),
    vscode.workspace.onDidSaveTextDocument((document) => {
      marks.set(document.uri, marksIn(document));
      if (isMarked(document)) void offer(document, "On disk it is now '?'. Convert the file before you close it.");
    }),
  ];
}
