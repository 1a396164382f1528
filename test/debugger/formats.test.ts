import { describe, expect, it } from 'vitest';
import { debuggingFixture, results, stoppedAt } from '../support/debugging-fixtures';
import { ROOT, withVectors } from '../support/programs';
import { readFileSync } from 'node:fs';

const VALUES = debuggingFixture('values.asm');
const atDone = () => stoppedAt(VALUES, 'jp done');

async function expectResults(session, expected) {
  expect(await results(session, Object.keys(expected))).toEqual(expected);
}

describe('formats', () => {
  it('show one value', async () =>
    expectResults(await atDone(), {
      'n,x': 'FEh',
      'n,d': '254',
      'n,s': '-2',
      'lo,s': '52',
      'n,b': '11111110b',
      'status,B': '00001000b',
      'buf,c': "'S'",
      'n,c': "'\\xFE'",
      "',',x": '2Ch',
      'lo + hi , d': '70',
    }));

  it('agree on a negative number', async () =>
    expectResults(await atDone(), {
      'lo-lo-1,x': 'FFh',
      'lo-lo-1,b': '11111111b',
      'lo-lo-1,c': "'\\xFF'",
      'lo-lo-1,d': '-1',
      'lo-lo-128,x': '80h',
      'lo-lo-128,b': '10000000b',
      'lo-lo-129,x': '-81h',
      'lo-lo-129,b': '-10000001b',
    }));

  it('show numbers of several bytes', async () =>
    expectResults(await atDone(), {
      'lo,le16': '1234h (4660)',
      'lo,be16': '3412h (13330)',
      'n,le24': '1234FEh (1193214)',
      'n,be24': 'FE3412h (16659474)',
      'n,le32': '081234FEh (135410942)',
      'n,be32': 'FE341208h (4264825352)',
      'buf,2,be16': '5354h (21332) 3600h (13824)',
      'segs,le16': '063Fh (1599)',
    }));

  it('show bytes and text, from RAM and ROM', async () =>
    expectResults(await atDone(), {
      'buf,4': '53h 54h 36h 00h',
      'buf,SIZE': '53h 54h 36h 00h',
      'buf,4,c': '"ST6\\x00"',
      'buf,3,d': '83 84 54',
      'buf,text': '"ST6"',
      'buf,2,text': '"ST"',
      '[x],2': '36h 00h',
      '&buf+1,2': '54h 36h',
      '84h,2': '53h 54h',
      'hello,text': '"Hi \\"ST6\\"\\x0A"',
      'segs,4': '3Fh 06h 5Bh 4Fh',
      'segs+2,2': '5Bh 4Fh',
    }));

  it('read a label in its own ROM page', async () => {
    const source = `        .org 80h
near    .asciz "zero"
        .org 1080h
far     .asciz "two"
${withVectors('nop\nend jp $')}`;
    const session = await stoppedAt(source, 'end jp', { device: '6228' });
    await expectResults(session, { 'far,text': '"two"', 'near,text': '"zero"' });
  });

  it.each([
    ['n,hex', /'hex' is not a count or a format\. Did you mean n,x\?/],
    ['lo,w', /Did you mean lo,le16\?/],
    ['lo,le61', /Did you mean lo,le16\?/],
    ['buf,4c', /Did you mean buf,4,c\?/],
    ['buf,4,char', /'char' is not a format\. Did you mean buf,4,c\?/],
    ['buf,c,4', /count comes before the format: buf,4,c/],
    ['buf,', /Write buf,4 or buf,x or buf,4,x\. The formats are x, d, s, b, c, le16/],
    ['buf,0', /1 to 256, not 0\. Write it as in buf,4/],
    ['buf,4,c,x', /as in buf,4,x/],
    ['buf+1,2', /Write \[&buf\+1\] before the comma/],
    ['segs.d,2', /Write segs before the comma/],
    ['segs,5', /ROM is not programmed at/],
    ['a,le16', /256 is not a data address/],
  ])('%s gets a message that helps', async (text, message) =>
    expect((await atDone()).evaluate(text)).rejects.toThrow(message),
  );

  it('open into children, which can be set and watched', async () => {
    const session = await atDone();
    const { variablesReference } = await session.request('evaluate', { expression: 'buf,3,c' });
    expect((await session.items(variablesReference)).map((item) => [item.name, item.value, item.evaluateName])).toEqual(
      [
        ['[0]', "'S'", 'buf,c'],
        ['[1]', "'T'", '[&buf+1],c'],
        ['[2]', "'6'", '[&buf+2],c'],
      ],
    );
    await session.request('setVariable', { variablesReference, name: '[2]', value: "'7'" });
    expect(await session.evaluate('buf,text')).toBe('"ST7"');
    expect(await session.request('dataBreakpointInfo', { variablesReference, name: '[1]' })).toMatchObject({
      description: 'buf+1 (85h)',
    });
  });

  it('set a number of several bytes', async () => {
    const session = await atDone();
    await session.evaluate('lo,le16 = 500', 'repl');
    await session.request('setExpression', { expression: 'buf,be24', value: '-2' });
    await expectResults(session, { 'lo,2': 'F4h 01h', 'buf,4': 'FFh FFh FEh 00h' });
    await expect(session.evaluate('lo,le16 = 65536', 'repl')).rejects.toThrow(/range is -32768 to 65535/);
    await expect(session.evaluate('segs,le16 = 1', 'repl')).rejects.toThrow(/ROM at \w+ cannot be written/);
  });

  it('work in a hover, the console and a log point', async () => {
    const session = await stoppedAt(VALUES, 'set READY');
    expect([await session.evaluate('lo,le16', 'hover'), await session.evaluate('n,s', 'repl')]).toEqual([
      '1234h (4660)',
      '-2',
    ]);
    await session.breakAt([{ at: 'res ERROR', logMessage: '{buf,text} {status,b} {status.READY}' }, 'jp done']);
    await session.go('continue');
    expect(session.output()).toContain('"ST6" 00001000b 1\n');
  });

  it('are completed, and so are bit names', async () => {
    const session = await atDone();
    const complete = async (text) =>
      (await session.request('completions', { text, column: text.length + 1 })).targets.map(({ label }) => label);
    expect([await complete('lo,le'), await complete('buf,4,t'), await complete('status.')]).toEqual([
      ['le16', 'le24', 'le32'],
      ['text'],
      ['status.READY', 'status.ERROR'],
    ]);
  });
});

describe('Variables', () => {
  it('opens a name as an array if the program uses the bytes after it, but not for clearing the RAM', async () => {
    const session = await atDone();
    expect(Object.values(await session.values(await session.open('Variables', 'buf')))).toEqual([
      '53h (83)',
      '54h (84)',
      '36h (54)',
      '00h (0)',
    ]);
    expect(await session.values(await session.open('Variables', 'queue'))).toEqual({
      '[0]': '03h (3)',
      '[1]': '16h (22)',
      '[2]': '01h (1)',
    });
    expect(await session.open('Variables', 'last')).toBe(0);
  });

  it('opens a byte of flags into its bit names, which work in expressions', async () => {
    const session = await atDone();
    const variablesReference = await session.open('Variables', 'status');
    expect(await session.values(variablesReference)).toEqual({ READY: '1', ERROR: '0' });
    await session.request('setVariable', { variablesReference, name: 'ERROR', value: '1' });
    await session.evaluate('status.READY = 0', 'repl');
    await expectResults(session, {
      status: '80h (128)',
      'status.ERROR': '1',
      'status.REDY': "There is no bit named REDY here. Did you mean 'READY'?",
    });
  });

  it.each([
    ['clock.asm', 'call keys', { disp: 4, events: 1, pc_: 1 }],
    ['lamp.asm', 'call pause', { log: 16 }],
  ])('finds just the arrays and flags of %s', async (name, line, expected) => {
    const session = await stoppedAt(readFileSync(`${ROOT}/test/fixtures/firmware/${name}`), line);
    const opened = {};
    for (const { name: variable, variablesReference } of await session.items(await session.scope('Variables')))
      if (variablesReference) opened[variable] = (await session.items(variablesReference)).length;
    expect(opened).toEqual(expected);
  });
});
