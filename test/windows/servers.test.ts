import assert from 'node:assert/strict';
import path from 'node:path';
import { describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { eventually, scratch, startServer } from './support';

const MAIN =
  '\t.org 880h\r\nreset\tcall sub\r\nidle\tjp idle\r\n\t.input "LIB\\sub.inc"\r\n\t.org 0ffeh\r\n\tjp reset\r\n';
const PROGRAM = { 'main.asm': MAIN, 'lib/sub.inc': 'sub\tldi a,5\r\n\tret\r\n' };
const DRIVE = process.env.MAPPED_DRIVE;
const PLACES = [['a local disk', undefined], ...(DRIVE ? [['a mapped drive', DRIVE]] : [])];

async function openInEditor(test, rootUri, uri, text) {
  const published = new Map();
  const connection = await startServer(test, 'lsp', async ({ stdin, stdout }) => {
    const started = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    started.listen();
    await started.sendRequest('initialize', { processId: null, rootUri, capabilities: {} });
    return started;
  });
  connection.onNotification('textDocument/publishDiagnostics', (params) => {
    published.set(
      params.uri,
      params.diagnostics.map(({ code }) => code),
    );
  });
  await connection.sendNotification('initialized', {});
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'st6', version: 1, text },
  });
  return { connection, expectCodes: (codes) => eventually(() => assert.deepEqual(published.get(uri), codes)) };
}

describe('the language server', () => {
  // VS Code writes file:///c%3A/, and other editors file:///C:/.
  const SPELLINGS = [
    ['VS Code', (file) => URI.file(file).toString()],
    ['other editors', (file) => pathToFileURL(file).href],
  ];
  for (const [place, parent] of PLACES) {
    for (const [client, uriOf] of SPELLINGS) {
      it(`answers in the spelling of ${client}, on ${place}`, async (test) => {
        const { at, folder } = scratch(PROGRAM, parent);
        const uri = uriOf(at('main.asm'));
        const { connection, expectCodes } = await openInEditor(test, uriOf(parent ?? folder), uri, MAIN);
        await expectCodes([]);
        const place = { textDocument: { uri }, position: { line: 1, character: 12 } };
        assert.equal((await connection.sendRequest('textDocument/definition', place)).uri, uriOf(at('lib/sub.inc')));
      });
    }
  }

  it('sees a missing include appear', async (test) => {
    const { at, folder, write } = scratch({ 'main.asm': MAIN });
    const [root, main] = [folder, at('main.asm')].map((file) => URI.file(file).toString());
    const { expectCodes } = await openInEditor(test, root, main, MAIN);
    await expectCodes(['undefined-symbol', 'missing-include']);
    write('lib/sub.inc', PROGRAM['lib/sub.inc']);
    await expectCodes([]);
  });
});

describe('the debug adapter', () => {
  for (const [place, parent] of PLACES) {
    it(`stops at a breakpoint in an include, on ${place}`, async (test) => {
      const { at } = scratch(PROGRAM, parent);
      const client = await startServer(test, 'dap', async ({ stdin, stdout }) => {
        const started = new DebugClient('', '', 'st6');
        started.defaultTimeout = 20_000;
        started.connect(stdout, stdin);
        await started.send('initialize', { adapterID: 'st6', pathFormat: 'path' });
        return started;
      });
      await client.send('launch', { program: at('main.asm'), stopOnEntry: false });
      const source = { path: at(path.join('LIB', 'SUB.INC')).toLowerCase() };
      await client.send('setBreakpoints', { source, breakpoints: [{ line: 2 }] });
      await Promise.all([client.waitForEvent('stopped'), client.send('configurationDone')]);
      const [frame] = (await client.send('stackTrace', { threadId: 1 })).body.stackFrames;
      assert.deepEqual([frame.source.path, frame.line], [at('lib/sub.inc'), 2]);
      assert.equal((await client.send('evaluate', { expression: 'a' })).body.result, '05h (5)');
    });
  }
});
