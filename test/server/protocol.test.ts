import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  CancellationTokenSource,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { startServer, WHOLE } from '../support/language-client';
import { fixture } from '../support/programs';
import { CLI } from '../support/scratch';

describe('st6 lsp', () => {
  function spawnServer() {
    const child = spawn(process.execPath, [CLI, 'lsp'], { stdio: ['pipe', 'pipe', 'inherit'] });
    const connection = createMessageConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
    connection.listen();
    onTestFinished(() => void child.kill());
    const initialize = () =>
      connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
    return { child, connection, initialize, status: once(child, 'exit').then(([status]) => status) };
  }

  it('keeps to the life cycle', async () => {
    const { connection, initialize, status } = spawnServer();
    const symbols = () => connection.sendRequest('workspace/symbol', { query: '' });
    await expect(symbols()).rejects.toMatchObject({ code: -32002 });
    expect((await initialize()).serverInfo.name).toBe('st6');
    await expect(initialize()).rejects.toMatchObject({ code: -32600 });
    await expect(connection.sendRequest('no/such')).rejects.toMatchObject({ code: -32601 });
    expect([await symbols(), await connection.sendRequest('shutdown')]).toEqual([[], null]);
    await expect(symbols()).rejects.toMatchObject({ code: -32600 });
    await connection.sendNotification('exit');
    expect(await status).toBe(0);
  });

  it('can be initialized after a first try failed', async () => {
    const { connection, initialize } = spawnServer();
    await expect(connection.sendRequest('initialize', { processId: null })).rejects.toThrow();
    expect((await initialize()).serverInfo.name).toBe('st6');
  });

  it.each(['exit', 'end of input'])('ends with status 1 at %s without a shutdown', async (how) => {
    const { child, connection, initialize, status } = spawnServer();
    await initialize();
    if (how === 'exit') await connection.sendNotification('exit');
    else child.stdin.end();
    expect(await status).toBe(1);
  });
});

it('a long search can be cancelled', async () => {
  const client = await startServer(
    Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`p${index}.asm`, 'l nop'])),
  );
  const cancellation = new CancellationTokenSource();
  const answer = client.connection.sendRequest('workspace/symbol', { query: '' }, cancellation.token);
  cancellation.cancel();
  await expect(answer).rejects.toMatchObject({ code: -32800 });
});

it.each(['hover', 'definition', 'prepareRename', 'documentHighlight'])(
  '%s takes a column past the end of a line as its end',
  async (method) => {
    const client = await startServer();
    const atEnd = await client.ask(method, 'idle\tjp idle|\n');
    expect(atEnd).toBeTruthy();
    expect(await client.ask(method, 'idle\tjp idle\n', { position: { line: 0, character: 99 } })).toEqual(atEnd);
  },
);

it('sends no related information to a client that did not ask for it', async () => {
  const client = await startServer({}, { capabilities: {} });
  await client.open('main.asm', '\t.macro m\n\tld 1,2\n\t.endm\n\tm');
  expect(client.diagnostics().map(({ code, relatedInformation }) => [code, relatedInformation])).toEqual([
    ['bad-operands', undefined],
  ]);
});

it('applies edits that come as ranges', async () => {
  const client = await startServer();
  const { textDocument } = await client.open('main.asm', '; 😀\r\n\t.byte 1');
  const range = { start: { line: 1, character: 7 }, end: { line: 1, character: 8 } };
  await client.connection.sendNotification('textDocument/didChange', {
    textDocument: { ...textDocument, version: 2 },
    contentChanges: [{ range, text: '300' }],
  });
  await client.expectCodes('main.asm', ['value-range']);
});

it('every request is answered at any place of a half-typed program', async () => {
  const client = await startServer();
  const text =
    `${fixture('THERMO.ASM').toString('latin1').replace('.END', '')}\n\t.macro m p,?l\nl\tjrr p,dr'p,l ; @assert [x]\n\t.endm\n\tm a`.replace(
      '\x1a',
      '',
    );
  const methods = [
    'hover',
    'completion',
    'signatureHelp',
    'definition',
    'references',
    'documentHighlight',
    'prepareCallHierarchy',
    'documentSymbol',
    'foldingRange',
    'semanticTokens/full',
    'codeLens',
    'inlayHint',
    'inlineValue',
    'codeAction',
    'formatting',
    'documentLink',
  ];
  const check = async (at, removed) => {
    const params = await client.open('main.asm', `${text.slice(0, at)}|${text.slice(at + removed)}`);
    const context = {
      diagnostics: [],
      includeDeclaration: true,
      stoppedLocation: { start: params.position, end: params.position },
    };
    const answers = await Promise.allSettled(
      methods.map((method) =>
        client.connection.sendRequest(`textDocument/${method}`, { ...params, range: WHOLE, context }),
      ),
    );
    expect(answers.filter(({ status }) => status === 'rejected')).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(fc.noBias(fc.nat(text.length)), fc.nat(12), check), { numRuns: 150 });
});
