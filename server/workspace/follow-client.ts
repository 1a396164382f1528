import { setTimeout } from 'node:timers/promises';
import {
  type Connection,
  DidChangeConfigurationNotification,
  type InitializeParams,
  MessageType,
  ShowMessageNotification,
} from 'vscode-languageserver/node';
import { fileName } from '../../core/text/source-file';
import { MOST_ENTRIES } from './scan';
import { member, readSettings, type Settings } from './settings';
import type { Workspace } from './workspace';

/** How long the first diagnostics wait for settings, so that wrong ones do not flash up. */
const SETTINGS_TIMEOUT_MS = 1000;

/** Keeps the workspace's folders and settings in step with the client, in whichever ways it offers. */
export function followClient(connection: Connection, workspace: Workspace, params: InitializeParams): void {
  const offered = params.capabilities.workspace;
  let folders = params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []);
  let given: unknown = member(params.initializationOptions, 'st6') ?? params.initializationOptions;
  const shownProblems = new Set<string>();

  const warnOnce = (message: string): void => {
    if (!shownProblems.has(message))
      void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message });
    shownProblems.add(message);
  };

  const read = (section: unknown): Settings => {
    const { settings, problems } = readSettings(section ?? given);
    problems.forEach(warnOnce);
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
  const chosen = member(params.initializationOptions, 'chosenPrograms');
  if (Array.isArray(chosen)) workspace.choose(chosen);
  workspace.scanStopped.event((folder) =>
    warnOnce(
      `The search for ST6 programs in ${fileName(folder)} stopped after ${MOST_ENTRIES} files. An include may show false errors, and rename may miss a program. Open a smaller folder, or list the programs in st6.json.`,
    ),
  );
  connection.onInitialized(() => {
    const loading = loadSettings();
    workspace.ready = Promise.race([loading, setTimeout(SETTINGS_TIMEOUT_MS, undefined, { ref: false })]);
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
