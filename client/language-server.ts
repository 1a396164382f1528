import * as vscode from 'vscode';
import {
  ErrorAction,
  type ErrorHandler,
  LanguageClient,
  type Middleware,
  State,
  type StaticFeature,
  TransportKind,
} from 'vscode-languageclient/node';
import { type CustomRequests, PROGRAMS_CHANGED } from '../server/protocol';
import { LANGUAGE } from './language';
import { prepareFilesOf } from './editing/late-defaults';

const KEEP_ACCENTS: Middleware = {
  async provideRenameEdits(document, position, name, token, next) {
    const edit = await next(document, position, name, token);
    const endangered = await prepareFilesOf(edit ?? undefined);
    if (endangered)
      throw new Error(
        `Open ${vscode.workspace.asRelativePath(endangered)} first: saving it as it is decoded now would destroy its accents.`,
      );
    return edit;
  },
  async provideCodeActions(document, range, context, token, next) {
    const actions = (await next(document, range, context, token)) ?? [];
    const endangered = await Promise.all(
      actions.map((action) => prepareFilesOf('edit' in action ? action.edit : undefined)),
    );
    return actions.filter((_, index) => !endangered[index]);
  },
};

const ASK_FOR_NOTIFICATIONS: StaticFeature = {
  fillClientCapabilities: (capabilities) => void (capabilities.experimental = { st6: true }),
  initialize: () => undefined,
  getState: () => ({ kind: 'static' }),
  clear: () => undefined,
};

/** The language client. It starts the server again if that dies. */
export class LanguageServer implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  /** Fires when programs were checked anew, and each time the server has started. */
  readonly onDidChangePrograms = this.changes.event;
  private readonly client: LanguageClient;
  private readonly restartCommand: vscode.Disposable;

  constructor(script: string) {
    const documentSelector = [{ language: LANGUAGE }];
    const errorHandler: ErrorHandler = {
      // The standard handler gives up for good when four writes fail before the server's death is noticed.
      error: () => ({ action: ErrorAction.Continue, handled: true }),
      closed: () => standard.closed(),
    };
    this.client = new LanguageClient(
      LANGUAGE,
      'ST6',
      { module: script, args: ['lsp'], transport: TransportKind.stdio },
      { documentSelector, diagnosticCollectionName: LANGUAGE, middleware: KEEP_ACCENTS, errorHandler },
    );
    const standard = this.client.createDefaultErrorHandler();
    this.client.registerFeature(ASK_FOR_NOTIFICATIONS);
    this.client.onNotification(PROGRAMS_CHANGED, () => this.changes.fire());
    this.client.onDidChangeState(({ newState }) => newState === State.Running && this.changes.fire());
    this.restartCommand = vscode.commands.registerCommand('st6.restartServer', () => this.client.restart());
  }

  start(): Promise<void> {
    return this.client.start();
  }

  /** Undefined while the server is down; the client has told the user of that. */
  async ask<Method extends keyof CustomRequests>(
    method: Method,
    params: CustomRequests[Method][0],
  ): Promise<CustomRequests[Method][1] | undefined> {
    if (this.client.state === State.Stopped) return undefined;
    return this.client.sendRequest<CustomRequests[Method][1]>(method, params).catch(() => undefined);
  }

  /** The root file of the program that a document belongs to. */
  async rootOf(uri: vscode.Uri): Promise<vscode.Uri> {
    const program = await this.ask('st6/program', { uri: uri.toString() });
    return program ? vscode.Uri.parse(program.rootUri) : uri;
  }

  dispose(): void {
    this.restartCommand.dispose();
    this.changes.dispose();
    this.client.dispose().catch(() => undefined);
  }
}
