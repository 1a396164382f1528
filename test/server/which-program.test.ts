import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { findSources } from '../../server/workspace/scan';
import { startServer } from '../support/language-client';

const MAIN = `
        .input "part.inc"
        .org 880h
reset   jp reset
        .ifc ndf DEBUG
        ld 1,2
        .endc
        .org 0ffeh
        jp reset
`;
const TESTS = `
DEBUG   .equ 1
        .input "main.asm"
`;
const programOf = (client, name) => client.connection.sendRequest('st6/program', { uri: client.uri(name) });
const choose = (client, name, entry) =>
  client.connection.sendRequest('st6/choosePrograms', { programs: [{ rootUri: client.uri(name), name: entry }] });

describe('without st6.json', () => {
  const files = { 'main.asm': MAIN, 'tests.asm': TESTS, 'part.inc': '' };

  it('a whole program is its own root, also for its includes, until another is chosen', async () => {
    const client = await startServer(files);
    await client.open('main.asm');
    expect(client.codes()).toEqual(['bad-operands']);
    const choices = ['main.asm', 'tests.asm'].map((name) => ({ rootUri: client.uri(name) }));
    for (const name of ['main.asm', 'part.inc'])
      expect(await programOf(client, name)).toMatchObject({ ...choices[0], choices });
    await choose(client, 'tests.asm');
    await client.expectCodes('main.asm', []);
    expect(await programOf(client, 'main.asm')).toMatchObject(choices[1]);
  });

  const BORROWING = '\t.org 880h\nreset\tldi a,DEBUG\n\t.org 0ffeh\n\tjp reset';
  it.each([
    ['only the vectors', 'tests.asm', { 'main.asm': '\t.org 0ffeh\n\tjp DEBUG' }],
    ['a name from its includer', 'tests.asm', { 'main.asm': BORROWING }],
    ['such a name and a device', 'main.asm', { 'main.asm': `\t.vers "st6210"\n${BORROWING}` }],
    ['such a name and a HEX file', 'main.asm', { 'main.asm': BORROWING, 'main.hex': '' }],
    ['a misspelt name', 'main.asm', { 'main.asm': BORROWING.replace('DEBUG', 'oops') }],
  ])('a file with %s belongs to %s', async (_, root, own) => {
    const client = await startServer({ ...files, ...own });
    await client.open('main.asm');
    expect((await programOf(client, 'main.asm')).rootUri).toBe(client.uri(root));
  });

  it('rename still reaches the program that wraps it', async () => {
    const client = await startServer({ ...files, 'tests.asm': `${TESTS}        .org 900h\n        jp reset` });
    const { changes } = await client.ask('rename', MAIN.replace('reset', 're|set'), { newName: 'start' });
    expect(Object.keys(changes).map(client.nameOf)).toEqual(['main.asm', 'tests.asm']);
  });
});

describe('st6.json', () => {
  const programs = [
    { name: 'debug', main: 'src/main.asm', includePaths: ['inc'], defines: { DEBUG: 1 }, device: 'st6220' },
    { name: 'release', main: 'src/main.asm', includePaths: ['inc'] },
  ];
  const files = { 'st6.json': JSON.stringify({ programs }), 'src/main.asm': MAIN, 'inc/part.inc': '' };

  it('wins over the settings, and its configurations can be switched', async () => {
    const client = await startServer(files, { settings: { device: 'st6210' } });
    await client.open('src/main.asm');
    expect(client.codes('src/main.asm')).toEqual([]);
    expect(await programOf(client, 'inc/part.inc')).toMatchObject({
      name: 'debug',
      device: 'ST6220',
      deviceAt: { uri: client.uri('st6.json') },
      choices: [{ name: 'debug' }, { name: 'release' }],
    });
    await choose(client, 'src/main.asm', 'release');
    await client.expectCodes('src/main.asm', ['bad-operands']);
    expect(await programOf(client, 'src/main.asm')).toMatchObject({ name: 'release', device: 'ST6210' });
  });

  it('is found with no workspace folder, from an include', async () => {
    const client = await startServer(files, { folders: [] });
    await client.open('inc/part.inc');
    expect((await programOf(client, 'inc/part.inc')).rootUri).toBe(client.uri('src/main.asm'));
  });

  it('when broken has an error at its line, and editing goes on without it', async () => {
    const client = await startServer({ 'src/main.asm': MAIN, 'inc/part.inc': '' });
    await client.open('src/main.asm');
    client.write('st6.json', '{"programs": [\n{"main": 3}]}');
    await client.expectCodes('st6.json', ['bad-project']);
    expect(client.diagnostics('st6.json')[0].range.start).toEqual({ line: 1, character: 9 });
    expect(client.codes('src/main.asm')).toEqual(['missing-include', 'bad-operands']);
    client.write('st6.json', files['st6.json']);
    await client.expectCodes('st6.json', []);
    await client.expectCodes('src/main.asm', []);
  });
});

describe('a large workspace', () => {
  it('leaves the symbols of other processors out', async () => {
    const x86 = `main:\n${'\tmov eax,1\n\tpush eax\n\tcall f\n'.repeat(20)}`;
    const macros = `\t.macro mov\n\t.endm\nmine\tjrz mine\n${'\tmov\n'.repeat(20)}`;
    const client = await startServer({ 'x86.asm': x86, 'st6.asm': macros });
    const found = await client.connection.sendRequest('workspace/symbol', { query: 'in' });
    expect(found.map(({ name }) => name)).toEqual(['mine']);
  });

  it('has its symbols follow an edit', async () => {
    const client = await startServer({ 'main.asm': '\t.input "a.inc"', 'a.inc': 'old\tnop' });
    const names = async () =>
      (await client.connection.sendRequest('workspace/symbol', { query: '' })).map(({ name }) => name);
    expect(await names()).toEqual(['old']);
    await client.open('a.inc', 'new\tnop');
    expect(await names()).toEqual(['new']);
  });

  it('is searched to its end', async () => {
    const user = (value) => `K\t.equ ${value}\n\t.input "../../shared.inc"`;
    const client = await startServer({ 'shared.inc': 'here\t.byte K', 'z/z/one.asm': user(1), 'z/z/two.asm': user(2) });
    mkdirSync(client.at('a'));
    for (let index = 0; index < 21_000; index++) writeFileSync(client.at(`a/${index}.txt`), '');
    const place = await client.open('shared.inc', 'here\t.byte |K');
    expect(client.codes('shared.inc')).toEqual([]);
    const { changes } = await client.connection.sendRequest('textDocument/rename', { ...place, newName: 'L' });
    expect(Object.keys(changes)).toHaveLength(3);
    expect([findSources(client.folder).isComplete, findSources(client.folder, Infinity, 1000).isComplete]).toEqual([
      true,
      false,
    ]);
  });
});

it.each([
  ['an empty folder', 'inc/a.inc', { 'inc/other.txt': '' }, undefined],
  ['a folder in another case', 'INC/A.INC', { 'INC/other.txt': '' }, undefined],
  ['a new folder on an include path', 'lib/v2/inc/a.inc', { 'lib/other.txt': '' }, { includePaths: ['lib/v2'] }],
])('the errors of a missing include clear when it appears in %s', async (_, name, files, settings) => {
  const client = await startServer(files, { settings });
  await client.open('main.asm', '\t.input "inc/a.inc"\n\t.byte K');
  expect(client.codes()).toEqual(['missing-include', 'undefined-symbol']);
  client.write(name, 'K .equ 1');
  await client.expectCodes('main.asm', []);
});

describe("the user's spelling", () => {
  const SOURCE = '\t.input "lib/sub.inc"\n\t.byte |K';
  const definition = async (client, name) =>
    (await client.connection.sendRequest('textDocument/definition', await client.open(name, SOURCE))).uri;

  it('stays when the workspace URI ends in a slash', async () => {
    const client = await startServer({ 'p/lib/sub.inc': 'K .equ 1' }, { folders: ['p/'] });
    expect(await definition(client, 'p/main.asm')).toBe(client.uri('p/lib/sub.inc'));
  });

  it.skipIf(process.platform === 'win32')('stays when a folder is a link', async () => {
    const client = await startServer({ 'p/main.asm': '', 'elsewhere/sub.inc': 'K .equ 1' }, { folders: ['p'] });
    symlinkSync(client.at('elsewhere'), client.at('p/lib'));
    expect(await definition(client, 'p/main.asm')).toBe(client.uri('p/lib/sub.inc'));
  });

  it('keeps the error of an include for a client that escapes less, as Neovim does', async () => {
    const client = await startServer({ 'proj (old)/a.inc': '\tld 1,2' });
    const shown = new Map();
    client.connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics, version }) => {
      shown.set(decodeURIComponent(uri), { count: diagnostics.length, version });
    });
    const open = async (name, text) => {
      const uri = client.uri(name).replace('%28old%29', '(old)');
      await client.connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, languageId: 'st6', version: 1, text },
      });
      await vi.waitFor(() => expect(shown.has(decodeURIComponent(uri))).toBe(true));
      await client.connection.sendRequest('st6/tests', {});
      return () => shown.get(decodeURIComponent(uri));
    };
    await open('proj (old)/main.asm', '\t.input "a.inc"');
    const include = await open('proj (old)/a.inc', '\tld 1,2');
    await vi.waitFor(() => expect(include()).toEqual({ count: 1, version: 1 }));
  });
});
