import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { explodingSources } from '../support/exploding-sources';
import { firmwareText } from '../support/firmware';
import { startServer, WHOLE } from '../support/language-client';
import { completed } from '../support/marked';
import { ROOT } from '../support/programs';

// The client takes ` / ` for a line break, and `|` for the cursor.
const read = (name) => readFileSync(path.join(ROOT, name), 'utf8').replaceAll(' / ', '/').replaceAll('|', '+');
const CLOCK = read('test/fixtures/firmware/clock.asm');
const BROKEN = CLOCK.replace("ldi a,'C'", "ld a,'C'");

const lenses = async (source, options = {}) =>
  (await (await startServer({}, options)).ask('codeLens', source)).map(({ command }) => command.title);

describe('the lens', () => {
  it('gives the time of the delay in blink.asm, and proves its watchdog', async () =>
    expect(await lenses(read('examples/blink.asm'))).toEqual([
      expect.stringMatching(
        /^reset · 23 bytes · stack 1 of 6 at worst · watchdog proved: up to 2\.\d+ ms between feeds, of 24\.57 ms$/,
      ),
      '14 bytes · stack 1 · 310,006 cycles (503.8 ms)',
    ]));

  it('names the line that is in the way', async () =>
    expect(
      await lenses(completed('\nreset reti\nmain ldi wdgr,0ffh / call key / jp main\nkey jrs 0,drb,key / ret')),
    ).toEqual([
      expect.stringMatching(/watchdog not proved \(line 7: the loop at key waits for PB0\)$/),
      expect.stringMatching(/at least 7 cycles \(.*\), has a loop at line 7$/),
    ]));

  it('says of each stack figure that it is incomplete', async () =>
    expect(await lenses(read('test/fixtures/analysis/falls-into-data.asm'))).toEqual([
      expect.stringMatching(/stack at least 1 of 6, not proved \(line 7: control may leave the code\)$/),
      expect.stringMatching(/stack at least 1 · /),
    ]));

  it('says so when the program is too intricate', async () =>
    expect((await lenses(explodingSources['jumps from everywhere to everywhere']))[0]).toMatch(/not proved/));
});

describe('what a proof takes on trust', () => {
  const WAITING = completed('\nreset reti\nmain ldi wdgr,0ffh\nkey jrs 0,drb,key\n\tjp main');

  it('is in the hover of reset and of its lens', async () => {
    const client = await startServer();
    const text = WAITING.replace('drb,key', '$& ; @loop 20ms').replace('reset reti', 'res|et reti');
    const params = await client.open('main.asm', text);
    const [{ command }] = await client.connection.sendRequest('textDocument/codeLens', params);
    const { contents } = await client.connection.sendRequest('textDocument/hover', params);
    for (const shown of [command.tooltip, contents.value])
      expect(shown).toMatch(/Assumes[^]*line 5\\?: The loop at key takes at most 20 ms[^]*NMI pin is tied high/);
  });

  it('is started by a quick fix at the line that is in the way', async () => {
    const client = await startServer();
    await client.ask('codeLens', WAITING);
    const line = { start: { line: 4, character: 0 }, end: { line: 4, character: 0 } };
    const [fix] = await client.connection.sendRequest('textDocument/codeAction', {
      textDocument: { uri: client.uri('main.asm') },
      range: line,
      context: { diagnostics: [] },
    });
    expect(client.edited('main.asm', fix.edit.changes[client.uri('main.asm')])).toContain('drb,key ; @loop ?');
  });
});

it('a large program gets the warnings of the coarse pass before its figures', async () => {
  const client = await startServer();
  const text = firmwareText('vending.asm').replace('int9    ld a,save_a', 'int9    nop');
  const params = await client.open('main.asm', text.replaceAll(' / ', '/').replaceAll('|', '+'));
  const figures = client.connection.sendRequest('textDocument/codeLens', params).then(() => 'figures');
  const warning = client.expectCodes('main.asm', ['handler-clobber']).then(() => 'warning');
  expect(await Promise.race([figures, warning])).toBe('warning');
  await figures;
});

describe('hints', () => {
  const hints = async (inlayHints) => {
    const client = await startServer({}, { settings: { inlayHints: { reach: 'off', ...inlayHints } } });
    const found = await client.ask('inlayHint', CLOCK, { range: WHOLE });
    return found.map(
      ({ position, label }) => `${CLOCK.split('\n')[position.line].replace(/\s+/g, ' ').trim()}: ${label}`,
    );
  };

  it('give the time of each call that runs a loop', async () => {
    const found = await hints({});
    expect(found.filter((hint) => hint.startsWith('call msec'))).toEqual([
      'call msec: takes 24,646 cycles (40.05 ms)',
      'call msec: takes 3,086 cycles (5.015 ms)',
    ]);
    expect(found.filter((hint) => hint.startsWith('call keys'))).toEqual([]);
  });

  it('give the turns of a loop, if asked', async () => {
    expect(await hints({ calls: false })).toEqual([]);
    expect(await hints({ calls: false, loops: true })).toEqual(
      expect.arrayContaining([
        'us1 dec dly1: 10 turns of 6 cycles (9.75 µs)',
        'ms1 ldi wdgr,0ffh: 2-40 turns of 616 cycles (1.001 ms)',
      ]),
    );
  });
});

describe('hover', () => {
  async function hover(find, marked) {
    const client = await startServer();
    const params = await client.open('main.asm', CLOCK.replace(find, marked));
    await client.connection.sendRequest('textDocument/codeLens', params);
    return (await client.connection.sendRequest('textDocument/hover', params)).contents.value;
  }

  it.each([
    ['ld digit,a', 'ld dig|it,a', 'Here **digit** becomes 00h-03h.'],
    ['ld digit,a', 'ld digit,|a', 'Here **a** holds 00h-03h.'],
    ['add a,(x)', 'add a,(|x)', 'Here **\\(x\\)** is at 4Ah-4Dh; holds 07h, 0Bh, 0Dh-0Eh.'],
    ['call split', 'call spl|it', '**Takes** A  \n**Changes** A, V, Z, C'],
  ])('on %j as %j', async (find, marked, text) => expect(await hover(find, marked)).toContain(text));

  it('says nothing of a value that is not known', async () =>
    expect(await hover('ld a,adr', 'ld a,a|dr')).not.toContain('Here'));
});

describe('while the user types', () => {
  async function typing() {
    const client = await startServer();
    await client.open('main.asm', BROKEN);
    await client.expectCodes('main.asm', ['constant-as-address']);
    return client;
  }
  const shown = (client) => client.diagnostics().map(({ code, range }) => `${range.start.line + 1} ${code}`);

  it("the assembler's errors come first, and the warnings stay and move along", async () => {
    const client = await typing();
    await client.open('main.asm', `; one more line\n${BROKEN}`);
    expect(shown(client)).toEqual(['162 constant-as-address']);
    await client.open('main.asm', `; one more line\nN .equ 1+\n${BROKEN}`);
    expect(shown(client)).toEqual(['2 syntax', '163 constant-as-address']);
  });

  it('a warning goes when its cause is mended elsewhere', async () => {
    const client = await startServer();
    await client.open('main.asm', CLOCK.replace('ms1     ldi wdgr,0ffh', 'ms1     nop'));
    await client.expectCodes('main.asm', ['watchdog-timeout']);
    await client.open('main.asm', CLOCK);
    await client.expectCodes('main.asm', []);
  });

  it('requests are answered during a long analysis, and an edit ends it', async () => {
    const client = await startServer();
    const params = await client.open(
      'main.asm',
      `${explodingSources['a tree of calls that never repeats a state']}${'\n'.repeat(50)}`,
    );
    const lens = client.connection.sendRequest('textDocument/codeLens', params);
    const symbols = client.connection.sendRequest('textDocument/documentSymbol', params).then(() => 'symbols');
    expect(await Promise.race([lens, symbols])).toBe('symbols');
    await client.open('main.asm', read('examples/blink.asm'));
    expect((await lens)[1].command.title).toContain('310,006 cycles');
  });
});

it('offers the fix that restores A', async () => {
  const client = await startServer();
  const text = CLOCK.replace('        ld a,save_a\nunused', 'unused');
  const [fix] = await client.ask('codeAction', text, { range: WHOLE, context: { diagnostics: [] } });
  expect([fix.title, client.edited('main.asm', fix.edit.changes[client.uri('main.asm')])]).toEqual([
    'Restore A before reti',
    CLOCK,
  ]);
});
