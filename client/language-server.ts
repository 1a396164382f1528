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
import { DOS_CODE_PAGE } from '../core/text/code-pages';
import { type LanguageRequests, type ProgramId, PROGRAMS_CHANGED } from '../server/protocol';
import { LANGUAGE } from './language';
import { type CodePageFinder, prepareFilesOf } from './encodings/opening';

const keepAccents = (codePageOf: CodePageFinder): Middleware => ({
  async provideRenameEdits(document, position, name, token, next) {
    const edit = await next(document, position, name, token);
    const endangered = await prepareFilesOf(edit ?? undefined, codePageOf);
    if (endangered)
      throw new Error(
        `Revert ${vscode.workspace.asRelativePath(endangered)} first: saving it as it is decoded now would destroy its accents.`,
      );
    return edit;
  },
  async provideCodeActions(document, range, context, token, next) {
    const actions = (await next(document, range, context, token)) ?? [];
    const endangered = await Promise.all(
      actions.map((action) => prepareFilesOf('edit' in action ? action.edit : undefined, codePageOf)),
    );
    return actions.filter((_, index) => !endangered[index]);
  },
});

const CHOSEN_PROGRAMS = 'chosenPrograms';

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
  private started: Promise<void> | undefined;
  /**
   * Asks the server for a file's code page. While the server is down, this gives the DOS code page, which at least
   * keeps every byte.
   */
  readonly codePageOf: CodePageFinder = async (bytes) =>
    (await this.ask('st6/codePage', { base64: Buffer.from(bytes).toString('base64') })) ?? DOS_CODE_PAGE;

  constructor(
    script: string,
    private readonly memory: vscode.Memento,
  ) {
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
      {
        documentSelector,
        diagnosticCollectionName: LANGUAGE,
        middleware: keepAccents(this.codePageOf),
        errorHandler,
        initializationOptions: () => ({ chosenPrograms: this.chosen }),
      },
    );
    const standard = this.client.createDefaultErrorHandler();
    this.client.registerFeature(ASK_FOR_NOTIFICATIONS);
    this.client.onNotification(PROGRAMS_CHANGED, () => this.changes.fire());
    this.client.onDidChangeState(({ newState }) => newState === State.Running && this.changes.fire());
    this.restartCommand = vscode.commands.registerCommand('st6.restartServer', () =>
      this.started ? this.client.restart() : this.start(),
    );
  }

  /** Starts the server. Later calls return the same promise. */
  start(): Promise<void> {
    return (this.started ??= this.client.start());
  }

  /**
   * Sends a custom request. The result is undefined while the server is down, which the client has already told the
   * user.
   */
  async ask<Method extends keyof LanguageRequests>(
    method: Method,
    params: LanguageRequests[Method][0],
  ): Promise<LanguageRequests[Method][1] | undefined> {
    await this.start().catch(() => undefined);
    if (this.client.state === State.Stopped) return undefined;
    return this.client.sendRequest<LanguageRequests[Method][1]>(method, params).catch(() => undefined);
  }

  /** The program that a document belongs to: its root file, and its name in st6.json. */
  async programOf(uri: vscode.Uri): Promise<{ root: vscode.Uri; name: string | undefined }> {
    const program = await this.ask('st6/program', { uri: uri.toString() });
    return { root: program ? vscode.Uri.parse(program.rootUri) : uri, name: program?.name };
  }

  /** Picks a program, and remembers the choice in the workspace's state. */
  async choose(program: ProgramId): Promise<void> {
    const programs = [program, ...this.chosen.filter(({ rootUri }) => rootUri !== program.rootUri)];
    await this.memory.update(CHOSEN_PROGRAMS, programs);
    await this.ask('st6/choosePrograms', { programs });
  }

  private get chosen(): readonly ProgramId[] {
    return this.memory.get<ProgramId[]>(CHOSEN_PROGRAMS, []);
  }

  dispose(): void {
    this.restartCommand.dispose();
    this.changes.dispose();
    this.client.dispose().catch(() => undefined);
  }
}
