import * as vscode from 'vscode';
import { DOS_CODE_PAGE } from '../../core/text/code-pages';
import { betterReading, UNDECODED } from '../../core/text/misreading';
import { LANGUAGE } from '../language';

export type CodePageFinder = (bytes: Uint8Array) => Promise<string>;

export async function savedBytes({ uri, isUntitled }: vscode.TextDocument): Promise<Uint8Array | undefined> {
  return isUntitled ? undefined : vscode.workspace.fs.readFile(uri).then(undefined, () => undefined);
}

export async function reopen(document: vscode.TextDocument, encoding: string): Promise<void> {
  await vscode.workspace.openTextDocument(document.uri, { encoding });
  // VS Code falls back to its default for a code page that it lacks. Use the DOS code page then, which at least keeps
  // every byte.
  if (document.getText().includes(UNDECODED) && document.encoding !== encoding)
    await vscode.workspace.openTextDocument(document.uri, { encoding: DOS_CODE_PAGE });
}

/** Reads a document again if its encoding is wrong for it. Returns false if it is wrong and has to stay so. */
async function settle(document: vscode.TextDocument, codePageOf: CodePageFinder): Promise<boolean> {
  const { version } = document;
  const bytes = /\P{ASCII}/u.test(document.getText()) ? await savedBytes(document) : undefined;
  const better = bytes && betterReading(bytes, document.encoding, document.getText());
  if (!better) return true;
  const encoding = better === 'utf8' ? better : await codePageOf(bytes);
  // An edited document cannot be reopened without losing the edit.
  if (!document.isDirty && document.version === version) await reopen(document, encoding).catch(() => undefined);
  return !document.getText().includes(UNDECODED);
}

/** VS Code opens a file as UTF-8, or as the user has set. An old file is then read again in its own code page. */
export function registerOpening(codePageOf: CodePageFinder): vscode.Disposable[] {
  const lastSeen = new WeakMap<vscode.TextDocument, string>();
  const pickedByUser = new WeakSet<vscode.TextDocument>();
  const settling = new WeakSet<vscode.TextDocument>();
  const follow = async (document: vscode.TextDocument): Promise<void> => {
    if (document.languageId !== LANGUAGE || settling.has(document)) return;
    if ((lastSeen.get(document) ?? document.encoding) !== document.encoding) pickedByUser.add(document);
    if (pickedByUser.has(document) || document.isDirty) return;
    settling.add(document);
    await settle(document, codePageOf).finally(() => settling.delete(document));
    lastSeen.set(document, document.encoding);
  };
  for (const document of vscode.workspace.textDocuments) void follow(document);
  return [
    vscode.workspace.onDidOpenTextDocument(follow),
    // Check again after a change, since the file may have been replaced on disk.
    vscode.workspace.onDidChangeTextDocument(({ document }) => follow(document)),
  ];
}

/**
 * Opens the files of an edit in their right encoding, since closed includes need not be recognised as ST6. Returns a
 * file that the edit would still damage, if any.
 */
export async function prepareFilesOf(
  edit: vscode.WorkspaceEdit | undefined,
  codePageOf: CodePageFinder,
): Promise<vscode.Uri | undefined> {
  for (const [uri] of edit?.entries() ?? []) {
    const document = await vscode.workspace.openTextDocument(uri);
    if (document.getText().includes(UNDECODED) && !(await settle(document, codePageOf))) return uri;
  }
  return undefined;
}
