import * as vscode from 'vscode';
import { LANGUAGE } from '../language';

/**
 * Applies the language's tab size to open editors. A file that opens as the window starts is laid out before that
 * default is known.
 */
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
