import { setTimeout } from 'node:timers/promises';
import {
  type Connection,
  DidChangeConfigurationNotification,
  type InitializeParams,
  MessageType,
  ShowMessageNotification,
} from 'vscode-languageserver/node';
import { member, readSettings, type Settings } from './settings';
import type { Workspace } from './workspace';

/** How long the first diagnostics wait for settings, so that wrong ones do not flash up. */
const SETTINGS_PATIENCE_MS = 1000;

/** Keeps the workspace's folders and settings in step with the client, in whichever ways it offers. */
export function followClient(connection: Connection, workspace: Workspace, params: InitializeParams): void {
  const offered = params.capabilities.workspace;
  let folders = params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []);
  let given: unknown = member(params.initializationOptions, 'st6') ?? params.initializationOptions;
  const shownProblems = new Set<string>();

  const read = (section: unknown): Settings => {
    const { settings, problems } = readSettings(section ?? given);
    for (const message of problems) {
      if (!shownProblems.has(message))
        void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message });
      shownProblems.add(message);
    }
    return settings;
  };

  const loadSettings = async (): Promise<void> => {
    const scopes = [undefined, ...folders];
    const items = scopes.map((scopeUri) => ({ scopeUri, section: 'st6' }));
    const sections: unknown[] = offered?.configuration
      ? ((await connection.workspace.getConfiguration(items).catch(() => [])) ?? [])
      : [];
    workspace.setSettings(
      read(sections[0]),
      new Map(scopes.flatMap((uri, index) => (uri ? [[uri, read(sections[index] ?? sections[0])] as const] : []))),
    );
  };

  workspace.setFolders(folders);
  connection.onInitialized(() => {
    const loading = loadSettings();
    workspace.ready = Promise.race([loading, setTimeout(SETTINGS_PATIENCE_MS, undefined, { ref: false })]);
    if (offered?.didChangeConfiguration?.dynamicRegistration)
      connection.client.register(DidChangeConfigurationNotification.type, { section: 'st6' }).catch(() => undefined);
    if (!offered?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      folders = [
        ...folders.filter((uri) => !removed.some((folder) => folder.uri === uri)),
        ...added.map(({ uri }) => uri),
      ];
      workspace.setFolders(folders);
      void loadSettings();
    });
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    given = member(settings, 'st6') ?? given;
    void loadSettings();
  });
}
