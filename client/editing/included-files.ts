import * as vscode from 'vscode';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';

/** Gives the ST6 language to any file that a program includes, whatever its suffix. */
export function registerIncludedFiles(server: LanguageServer): vscode.Disposable[] {
  // Each file is switched only once, so that a user who picks another language for it keeps that choice.
  const claimed = new Set<string>();
  const claim = async (): Promise<void> => {
    for (const { document } of vscode.window.visibleTextEditors) {
      const uri = document.uri.toString();
      const isCandidate =
        document.languageId !== LANGUAGE && document.uri.scheme === 'file' && !/\.asm$/i.test(uri) && !claimed.has(uri);
      if (!isCandidate || !(await server.ask('st6/isIncluded', { uri }))) continue;
      claimed.add(uri);
      await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
    }
  };
  const forget = (document: vscode.TextDocument): void => {
    if (document.isClosed) claimed.delete(document.uri.toString());
  };
  return [
    vscode.window.onDidChangeVisibleTextEditors(claim),
    server.onDidChangePrograms(claim),
    vscode.workspace.onDidCloseTextDocument(forget),
  ];
}
