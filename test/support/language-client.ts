import { PassThrough } from 'node:stream';
import { expect, onTestFinished, vi } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { serve } from '../../server/server';
import { lines } from './programs';
import { scratch } from './scratch';

const RICH_CLIENT = {
  workspace: { workspaceFolders: true },
  textDocument: {
    publishDiagnostics: { relatedInformation: true },
    hover: { contentFormat: ['markdown'] },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    rename: { prepareSupport: true },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
  },
};

/** The server in this process, on a scratch folder, behind the real protocol. */
export async function startServer(
  files = {},
  { settings = undefined, capabilities = RICH_CLIENT, folders = [''], configuration = undefined } = {},
) {
  const disk = scratch(files);
  const [up, down] = [new PassThrough(), new PassThrough()];
  const server = createConnection(new StreamMessageReader(up), new StreamMessageWriter(down));
  serve(server);
  server.listen();
  const connection = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
  const [published, documents, messages] = [new Map(), new Map(), []];
  connection.onNotification('textDocument/publishDiagnostics', (params) => void published.set(params.uri, params));
  connection.onNotification('window/showMessage', ({ message }) => void messages.push(message));
  connection.onRequest('workspace/configuration', ({ items }) => items.map(({ scopeUri }) => configuration(scopeUri)));
  connection.listen();
  onTestFinished(() => connection.dispose());

  const uri = (name) => (/^\w{2,}:/.test(name) ? name : URI.file(disk.at(name)).toString());
  const workspaceFolders = folders.map((name) => ({ name, uri: uri(name) }));
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: null,
    workspaceFolders,
    capabilities,
    initializationOptions: settings,
  });
  await connection.sendNotification('initialized', {});

  const checked = (name) =>
    vi.waitFor(() => expect(published.get(uri(name))?.version).toBe(documents.get(uri(name)).version), {
      interval: 2,
      timeout: 10_000,
    });
  const client = {
    ...disk,
    connection,
    messages,
    uri,
    text: (name) => documents.get(uri(name))?.getText() ?? lines(files[name]),
    nameOf: (other) => Object.keys({ ...files, 'main.asm': '' }).find((name) => uri(name) === other),
    diagnostics: (name = 'main.asm') => published.get(uri(name))?.diagnostics,
    codes: (name = 'main.asm') =>
      client
        .diagnostics(name)
        ?.filter(({ severity }) => severity < 4)
        .map(({ code }) => code),
    /** Waits for diagnostics that no edit of that file causes. */
    expectCodes: (name, codes) =>
      vi.waitFor(() => expect(client.codes(name)).toEqual(codes), { interval: 5, timeout: 10_000 }),
    textAt: (name, range) => TextDocument.create('', '', 0, client.text(name)).getText(range),

    /** A `|` in the text marks the cursor, which is returned as request parameters. */
    async open(name, marked = files[name]) {
      const text = lines(marked).replace('|', '');
      const earlier = documents.get(uri(name));
      const document = TextDocument.create(uri(name), 'st6', (earlier?.version ?? 0) + 1, text);
      documents.set(uri(name), document);
      const textDocument = { uri: uri(name), languageId: 'st6', version: document.version, text };
      await connection.sendNotification(earlier ? 'textDocument/didChange' : 'textDocument/didOpen', {
        textDocument,
        contentChanges: [{ text }],
      });
      await checked(name);
      const position = document.positionAt(lines(marked).indexOf('|'));
      return { textDocument: { uri: uri(name) }, position };
    },
    async close(name) {
      documents.delete(uri(name));
      await connection.sendNotification('textDocument/didClose', { textDocument: { uri: uri(name) } });
    },
    ask: async (method, marked, extra = {}) =>
      connection.sendRequest(`textDocument/${method}`, { ...(await client.open('main.asm', marked)), ...extra }),
    edited: (name, edits = []) => TextDocument.applyEdits(TextDocument.create('', '', 0, client.text(name)), edits),
  };
  return client;
}

export const WHOLE = { start: { line: 0, character: 0 }, end: { line: 100_000, character: 0 } };
