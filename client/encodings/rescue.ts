import path from 'node:path';
import * as vscode from 'vscode';
import { encodeSource, isUtf8 } from '../../core/text/encoding';
import { restoreCharacters, UNDECODED } from '../../core/text/misreading';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { showWarning } from '../messages';
import { exists } from '../commands/documents';
import { reopen, savedBytes } from './opening';

async function keepBeside({ uri }: vscode.TextDocument, original: Uint8Array, outcome: string): Promise<void> {
  let copy = uri.with({ path: `${uri.path}.orig` });
  for (let number = 2; await exists(copy); number++) copy = uri.with({ path: `${uri.path}.orig${number}` });
  await vscode.workspace.fs.writeFile(copy, original);
  void showWarning(
    `${path.posix.basename(uri.path)} was saved in an encoding that is not its own. ${outcome} The file as it was is kept in ${path.posix.basename(copy.path)}.`,
  );
}

interface Endangered {
  readonly original: Uint8Array;
  readonly encoding: string;
}

async function rescue(
  document: vscode.TextDocument,
  saved: string,
  before: Endangered,
  encoding: string,
): Promise<void> {
  const { original } = before;
  // Also try UTF-8: an edit that arrives while the file is being reopened leaves text decoded as UTF-8 under the new
  // encoding.
  const restored =
    restoreCharacters(saved, original, before.encoding, encoding) ??
    restoreCharacters(saved, original, 'utf8', encoding);
  if (!restored) return keepBeside(document, original, 'That destroyed its accents.');
  const { text, isCertain } = restored;
  if (!isCertain) await keepBeside(document, original, 'Its accents were put back, but check those in its strings.');
  await vscode.workspace.fs.writeFile(document.uri, encodeSource({ text, encoding, byteOrderMark: false }));
  if (!document.isClosed) await reopen(document, encoding).catch(() => undefined);
}

/**
 * Repairs accents after a save has destroyed them. Replace in Files edits and saves a closed file before it can be
 * reopened in its own encoding, and no extension can stop a save.
 */
export function registerRescue(server: LanguageServer): vscode.Disposable[] {
  const endangered = new WeakMap<vscode.TextDocument, Endangered>();
  const remember = async (document: vscode.TextDocument): Promise<void> => {
    const original = await savedBytes(document);
    if (original && !isUtf8(original)) endangered.set(document, { original, encoding: document.encoding });
  };
  const isOurs = async ({ languageId, uri }: vscode.TextDocument): Promise<boolean | undefined> =>
    languageId === LANGUAGE || server.ask('st6/isIncluded', { uri: uri.toString() });
  return [
    vscode.workspace.onWillSaveTextDocument((event) => {
      const { document } = event;
      endangered.delete(document);
      if (!document.encoding.startsWith('utf16') && document.getText().includes(UNDECODED))
        event.waitUntil(remember(document));
    }),
    vscode.workspace.onDidSaveTextDocument(async (document) => {
      const [before, saved] = [endangered.get(document), document.getText()];
      if (before && (await isOurs(document)))
        await rescue(document, saved, before, await server.codePageOf(before.original));
    }),
  ];
}
