import * as vscode from 'vscode';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';

/** Semantic tokens can take the colour out of a skipped branch, but only a decoration can fade it. */
export function registerSkippedLines(server: LanguageServer): vscode.Disposable[] {
  const faded = vscode.window.createTextEditorDecorationType({ opacity: '0.55' });
  const update = async (): Promise<void> => {
    for (const editor of vscode.window.visibleTextEditors) {
      const { languageId, uri } = editor.document;
      const program = languageId === LANGUAGE ? await server.ask('st6/program', { uri: uri.toString() }) : undefined;
      editor.setDecorations(
        faded,
        (program?.skipped ?? []).map(({ first, last }) => new vscode.Range(first, 0, last + 1, 0)),
      );
    }
  };
  return [faded, server.onDidChangePrograms(update), vscode.window.onDidChangeVisibleTextEditors(update)];
}
