import * as vscode from 'vscode';
import type { ProgramInfo } from '../../server/protocol';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';

export function activeSource(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document?.languageId === LANGUAGE ? document : undefined;
}

/** The active source, or any visible source if something else, such as the board, has the focus. */
export function sourceInSight(): vscode.TextDocument | undefined {
  return (
    activeSource() ??
    vscode.window.visibleTextEditors.find(({ document }) => document.languageId === LANGUAGE)?.document
  );
}

/** The program of the editor that has the focus. */
export class ActiveProgram implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<ProgramInfo | undefined>();
  readonly onDidChange = this.changes.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: LanguageServer) {
    const update = async (): Promise<void> => {
      const document = activeSource();
      const info = await this.current();
      if (document === activeSource()) this.changes.fire(info);
    };
    this.subscriptions = vscode.Disposable.from(
      this.changes,
      vscode.window.onDidChangeActiveTextEditor(update),
      server.onDidChangePrograms(update),
    );
  }

  async current(): Promise<ProgramInfo | undefined> {
    const document = activeSource();
    return (document && (await this.server.ask('st6/program', { uri: document.uri.toString() }))) ?? undefined;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
