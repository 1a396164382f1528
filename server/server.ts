import { type Connection, type ServerCapabilities, TextDocumentSyncKind } from 'vscode-languageserver/node';
import { version } from '../package.json';
import { FEATURES } from './features/all';
import { followClient } from './workspace/follow-client';
import { Workspace } from './workspace/workspace';

export function serve(connection: Connection): void {
  const workspace = new Workspace();
  workspace.documents.listen(connection);

  connection.onInitialize((params) => {
    followClient(connection, workspace, params);
    const capabilities: ServerCapabilities = {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    };
    for (const feature of FEATURES)
      Object.assign(capabilities, feature({ connection, workspace, client: params.capabilities }));
    return { capabilities, serverInfo: { name: 'st6', version } };
  });
}
