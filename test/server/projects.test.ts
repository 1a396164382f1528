import { rmSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startServer } from '../support/language-client';
import { fixture } from '../support/programs';

const PROGRAM = { 'main.asm': 'K .equ 1 / .input "lib\\part.inc" / .byte P', 'LIB/PART.INC': 'P .equ K+1' };

describe('diagnostics', () => {
  it('follow each change, with its version and the exact token', async () => {
    const client = await startServer({}, { capabilities: {} });
    await client.open('main.asm', '\t.ascii "a" ; 😀\n\t.byte 1,oops');
    expect(client.diagnostics()).toMatchObject([
      {
        code: 'undefined-symbol',
        severity: 1,
        source: 'st6',
        range: { start: { line: 1, character: 9 }, end: { character: 13 } },
      },
    ]);
    await client.open('main.asm', '\t.byte 1');
    expect(client.diagnostics()).toEqual([]);
  });

  it('count columns in UTF-16 units', async () => {
    const client = await startServer();
    await client.open('main.asm', '\t.ascii "😀",oops');
    expect(client.diagnostics().map(({ range }) => client.textAt('main.asm', range))).toEqual(['😀', 'oops']);
  });

  it('fade what is unused, and carry the chain of a macro', async () => {
    const client = await startServer();
    await client.open('main.asm', fixture('sums.asm').toString());
    expect(client.diagnostics()).toMatchObject([{ code: 'unused-symbol', severity: 4, tags: [1] }]);
    await client.open('main.asm', '\t.macro m / ld 1,2 / .endm / m');
    expect(client.diagnostics()[0].relatedInformation).toMatchObject([
      { location: { range: { start: { line: 3 } } }, message: "in macro 'm', called here" },
    ]);
  });

  it('count a single-byte string as the build does', async () => {
    const client = await startServer({ 'main.asm': Buffer.from('\t.ascii "\x82"', 'latin1') });
    expect((await client.ask('hover', '\t.asc|ii "é"')).contents.value).toContain('`82` at 000h');
    expect(client.codes()).toEqual([]);
  });

  it.each(['untitled:Untitled-1', 'vscode-vfs://host/repo/a.asm'])('work for %s', async (uri) => {
    const client = await startServer();
    await client.open(uri, '\t.input "x.inc" / ld 1,2');
    expect(client.codes(uri)).toEqual(['missing-include', 'bad-operands']);
  });
});

it.each(['git:/a/b.asm?%7B%7D', 'debug:b.asm?ref=1'])(
  'the copy %s can be read, but has no diagnostics or tests',
  async (uri) => {
    const client = await startServer();
    const params = await client.open(uri, '\t.input "x.inc"\nt r|et ; @test one');
    expect([client.codes(uri), await client.connection.sendRequest('st6/tests', {})]).toEqual([[], []]);
    expect((await client.connection.sendRequest('textDocument/hover', params)).contents.value).toContain('RET');
  },
);

describe('a program', () => {
  it('follows a folder of includes that was replaced', async () => {
    const client = await startServer(PROGRAM);
    await client.open('main.asm');
    rmSync(client.at('LIB'), { recursive: true });
    client.write('LIB/PART.INC', 'Q .equ 1');
    await client.expectCodes('main.asm', ['undefined-symbol']);
    client.write('LIB/PART.INC', 'P .equ 1');
    await client.expectCodes('main.asm', []);
  });

  it.skipIf(process.platform === 'win32')(
    'edits the text that was asked about, when a file is open twice',
    async () => {
      const client = await startServer({ 'main.asm': '' });
      symlinkSync(client.at('main.asm'), client.at('link.asm'));
      const params = await client.open('main.asm', '\tldi  a,1');
      await client.open('link.asm', '\tldi  a,2');
      expect((await client.connection.sendRequest('textDocument/formatting', params))[0].newText).toBe('\tldi a,1');
    },
  );

  it('holds an include that is opened alone', async () => {
    const client = await startServer(PROGRAM);
    await client.open('LIB/PART.INC');
    expect(client.codes('LIB/PART.INC')).toEqual([]);
    expect(await client.connection.sendRequest('st6/program', { uri: client.uri('LIB/PART.INC') })).toMatchObject({
      rootUri: client.uri('main.asm'),
      rom: { used: 1 },
    });
  });

  it('does so without a workspace folder, and for a root in the folder above', async () => {
    const client = await startServer(PROGRAM, { folders: [] });
    await client.open('LIB/PART.INC');
    expect(client.codes('LIB/PART.INC')).toEqual([]);
  });

  it('is quiet about a file that only a skipped branch includes', async () => {
    const client = await startServer({ 'main.asm': '\t.ifc ne 0 / .input "b.asm" / .endc', 'b.asm': '\t.byte K' });
    await client.open('b.asm');
    expect(client.codes('b.asm')).toEqual([]);
  });

  it('counts unsaved buffers, until they are closed', async () => {
    const client = await startServer(PROGRAM);
    await client.open('main.asm');
    await client.open('LIB/PART.INC', 'Q .equ 1');
    await client.expectCodes('main.asm', ['undefined-symbol']);
    await client.close('LIB/PART.INC');
    await client.expectCodes('main.asm', []);
  });

  it('clears the errors of a file that drops out', async () => {
    const client = await startServer({ 'main.asm': '\t.input "a.inc"', 'a.inc': '\tld 1,2' });
    await client.open('main.asm');
    await client.expectCodes('a.inc', ['bad-operands']);
    await client.open('main.asm', '');
    await client.expectCodes('a.inc', []);
  });

  it('follows the disk', async () => {
    const client = await startServer(PROGRAM);
    await client.open('main.asm');
    client.write('LIB/PART.INC', 'Q .equ 1');
    await client.expectCodes('main.asm', ['undefined-symbol']);
    rmSync(client.at('LIB/PART.INC'));
    await client.expectCodes('main.asm', ['missing-include', 'undefined-symbol']);
    client.write('LIB/PART.INC', 'P .equ 1');
    await client.expectCodes('main.asm', []);
  });

  it("keeps the client's own spelling of a URI", async () => {
    const client = await startServer(PROGRAM);
    const spelt = client.uri('main.asm').replace('main.asm', 'm%61in.asm');
    await client.open(spelt, 'K .equ 1 / .input "lib/part.inc" / ld 1,2');
    expect([client.codes(spelt), client.codes('main.asm')]).toEqual([['bad-operands'], undefined]);
  });
});

describe('settings', () => {
  it('apply, and a wrong one is named', async () => {
    const settings = {
      device: '6260',
      includePaths: ['inc'],
      defines: { N: '10h' },
      jumpMargin: 'wide',
      diagnostics: { 'write-only': 'error', 'missing-vector': 'off' },
    };
    const client = await startServer({ 'inc/a.inc': '' }, { settings });
    await client.open('main.asm', '\t.org 880h / .input "a.inc" / ldi armc,N / inc ior / jp $');
    expect([client.diagnostics().map(({ code, severity }) => [code, severity]), client.messages]).toEqual([
      [['write-only', 1]],
      [expect.stringContaining('st6.jumpMargin')],
    ]);
    await client.connection.sendNotification('workspace/didChangeConfiguration', {
      settings: { st6: { ...settings, device: '' } },
    });
    await client.expectCodes('main.asm', ['undefined-symbol', 'write-only']);
  });

  it('belong to their workspace folder', async () => {
    const files = { 'one/m.asm': '\t.byte ONE', 'two/m.asm': '\t.byte ONE' };
    const configuration = (uri) => (uri?.endsWith('one') ? { defines: { ONE: 1 } } : {});
    const client = await startServer(files, {
      folders: ['one', 'two'],
      capabilities: { workspace: { configuration: true } },
      configuration,
    });
    for (const name of Object.keys(files)) await client.open(name);
    expect(Object.keys(files).map(client.codes)).toEqual([[], ['undefined-symbol']]);
  });
});

it('answers the requests of the status bar and the Test Explorer', async () => {
  const client = await startServer({
    'main.asm':
      '\t.vers "st6210" / .org 880h\nt ldi a,1 ; @test one / jrz t / .ifc ne 0 / nop / nop / .endc / .input "a.def"',
    'a.def': '',
  });
  const ask = (method, name, more = {}) =>
    client.connection.sendRequest(`st6/${method}`, { uri: client.uri(name), ...more });
  expect(await ask('program', 'main.asm')).toMatchObject({
    device: 'ST6210',
    deviceAt: { line: 0, start: 7 },
    rom: { used: 3, size: 1836 },
    skipped: [{ first: 5, last: 6 }],
  });
  expect(await ask('selection', 'main.asm', { lines: [{ first: 0, last: 6 }] })).toEqual({
    instructions: 2,
    bytes: 3,
    cycles: 6,
    time: '9.75 µs',
    branches: true,
  });
  expect(await ask('tests', '')).toEqual([
    { rootUri: client.uri('main.asm'), tests: [{ name: 'one', uri: client.uri('main.asm'), line: 2 }] },
  ]);
  expect([await ask('isIncluded', 'a.def'), await ask('isIncluded', 'other.txt')]).toEqual([true, false]);
});
