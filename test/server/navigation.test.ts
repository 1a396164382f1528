import { describe, expect, it } from 'vitest';
import { startServer } from '../support/language-client';
import { bytesOf, fixture, lines } from '../support/programs';

const place = (client, { uri, range }) => `${client.nameOf(uri)}:${range.start.line + 1}:${range.start.character + 1}`;

describe('definition', () => {
  it.each([
    ['\t.input "regs.inc" / inc co|unt', 'REGS.INC:1:1'],
    ['\t.input "regs.inc" / .byte LIM|IT', 'REGS.INC:2:1'],
    ['\t.input "re|gs.inc"', 'REGS.INC:1:1'],
    ['\tjp wa|it\nwait wait', 'main.asm:2:1'],
    ['\t.macro m p / .byte |p / .endm', 'main.asm:1:11'],
    ['\t.macro m p / .endm / |m 1', 'main.asm:1:9'],
    ['n .equ 1 / ld |n,n', 'main.asm:1:1'],
  ])('%j', async (marked, expected) => {
    const client = await startServer({ 'REGS.INC': 'count .def 84h\nLIMIT .equ 9' });
    expect(place(client, await client.ask('definition', marked))).toBe(expected);
  });
});

describe('references and rename', () => {
  const FILES = {
    'lib.inc': 'count .def 84h / .macro bump / inc count / .endm / .macro never / dec COUNT / .endm',
    'other.asm': '\t.input "lib.inc" / clr count',
    'alone.asm': 'count .def 85h',
  };
  const MAIN =
    '\t.input "lib.inc" / bump / bump\ncounter ld a,co|unt ; count @assert count / .ascii "count" / .ifc ne 0 / inc count / .endc';

  it('find each use once: in macros, skipped branches, assertions and other programs', async () => {
    const client = await startServer(FILES);
    const found = await client.ask('references', MAIN, { context: { includeDeclaration: false } });
    expect(found.map((location) => place(client, location)).sort()).toEqual([
      'lib.inc:3:6',
      'lib.inc:6:6',
      'main.asm:4:14',
      'main.asm:4:36',
      'main.asm:7:6',
      'other.asm:2:6',
    ]);
  });

  it('rename changes those, and no comment, string or longer name', async () => {
    const client = await startServer(FILES);
    const { changes } = await client.ask('rename', MAIN, { newName: 'n' });
    expect(Object.keys(changes).map(client.nameOf).sort()).toEqual(['lib.inc', 'main.asm', 'other.asm']);
    expect(client.edited('main.asm', changes[client.uri('main.asm')])).toContain(
      'counter ld a,n ; count @assert n\n\t.ascii "count"\n\t.ifc ne 0\n\tinc n',
    );
    expect(client.edited('lib.inc', changes[client.uri('lib.inc')])).not.toMatch(/count/i);
  });

  it('rename reaches a file that only a skipped branch includes', async () => {
    const client = await startServer({ 'b.inc': '\tinc count' });
    const { changes } = await client.ask('rename', '|count .def 84h / .ifc ne 0 / .input "b.inc" / .endc', {
      newName: 'n',
    });
    expect(client.edited('b.inc', changes[client.uri('b.inc')])).toBe('\tinc n');
  });

  describe('rename keeps the bytes of the configuration that is not being built', () => {
    const debug = (code) => `\t.ifc df DEBUG / ${code} / .endc`;
    const STUB = debug('.macro trace val / ld a,val / .endm / .else / .macro trace val / .endm');
    const OTHER_WAY = debug('nop\ntrace .macro val / ld a,val / .endm trace / .else\ntrace .macro val / .endm');
    it.each([
      [
        'a parameter of the same name',
        `|cnt .def 84h\n${debug('.macro m cnt / inc cnt / .endm / m 90h / dec cnt')}`,
        2,
      ],
      ['one in another case', `|cnt .def 84h\n${debug('.macro m CNT / inc CNT / dec cnt / .endm / m 90h')}`, 2],
      [
        'one of a macro in a macro',
        `|cnt .def 84h / .macro o / .macro m cnt / inc cnt / .endm / dec cnt / .endm\n${debug('o / m 90h')}`,
        2,
      ],
      ['an argument that a stub drops', `|cnt .def 84h\n${STUB} / trace cnt`, 2],
      ['one that only a skipped branch defines', `${debug('nop\n|cnt .def 84h')}\n${STUB} / trace cnt`, 2],
      ['an assertion', `|cnt .def 84h\n${debug('nop ; cnt @assert cnt == 0')}`, 2],
      ['a @set', '|cnt .def 84h / nop ; @set cnt = 1', 2],
      ['an @always', '|cnt .def 84h / nop ; @always cnt < 9', 2],
      ['a skipped @always', `|cnt .def 84h\n${debug('nop ; @always cnt < 9')}`, 2],
      ['a skipped @set', `|cnt .def 84h\n${debug('nop ; @set cnt = 1')}`, 2],
      ['a @loop', '|cnt .equ 8\nkey jrs 0,drb,key ; @loop 1..cnt and no more cnt', 2],
      ['a skipped @loop', `|cnt .equ 8\n${debug('jrs 0,drb,$ ; @loop cnt..cnt')}`, 3],
      ['a call in column 1', `|cnt .def 84h\n${debug('.macro show p / inc p / .endm\nshow cnt')}`, 2],
      ['an argument that ends a joined name', "|b .equ 1 / .macro m p / clr dr'p / .endm / m b", 1],
      ['a macro with two definitions', `${STUB} / |trace 84h`, 3],
      ['those with the name first', `${OTHER_WAY} / |trace 84h`, 4],
      [
        'a label of a skipped branch',
        `${debug('jp |dump')}\n${debug('nop\ndump jp dump')} / .ifc df dump / nop / .endc`,
        4,
      ],
      ['a macro of a skipped branch', debug('.macro m / nop / .endm\nm |m / jp m'), 2],
      [
        'a file that is included there',
        `|cnt .def 84h\n${debug('.input "b.inc"')}`,
        2,
        { 'b.inc': '\t.macro m cnt / inc cnt / .endm / m 90h / dec cnt / .title cnt' },
      ],
      [
        'a program that shares a skipped include',
        `${debug('.input "v.inc" / .else / .input "w.inc"')} / clr |cnt`,
        4,
        { 'v.inc': 'cnt .def 84h', 'w.inc': 'cnt .def 85h', 'a.asm': '\t.input "v.inc" / inc cnt' },
      ],
      [
        'a program that skips a shared include',
        '\t.input "v.inc" / clr |cnt',
        3,
        { 'v.inc': 'cnt .def 84h', 'a.asm': debug('.input "v.inc" / inc cnt') },
      ],
    ])('%s', async (_, marked, count, others = {}) => {
      const client = await startServer(others);
      const { changes } = await client.ask('rename', marked, { newName: 'renamed' });
      const before = Object.entries({ ...others, 'main.asm': marked.replace('|', '') }).map(([name, text]) => [
        name,
        lines(text),
      ]);
      const after = before.map(([name]) => [name, client.edited(name, changes[client.uri(name)] ?? [])]);
      const images = (files) =>
        files
          .filter(([name]) => name.endsWith('.asm'))
          .flatMap(([, text]) =>
            [{}, { DEBUG: 1 }].map((defines) => bytesOf(text, { defines, files: Object.fromEntries(files) })),
          );
      expect([Object.values(changes).flat().length, images(after)]).toEqual([count, images(before)]);
    });
  });

  it('rename tells a label from the mnemonic that it spells', async () => {
    const client = await startServer();
    const { changes } = await client.ask('rename', 'wa|it wait / jp wait', { newName: 'idle' });
    expect(client.edited('main.asm', changes[client.uri('main.asm')])).toBe('idle wait\n\tjp idle');
  });

  it.each([
    ['|p nop\nq nop', 'Q', /already defined, in main.asm on line 2/],
    ['|p nop / .ifc ne 0\nq nop / .endc', 'q', /skipped branch/],
    ['|p nop / .ifc ne 0 / .macro q / .endm / .endc', 'q', /skipped branch/],
    ['p nop / .ifc ne 0\n|q nop / .endc', 'p', /already defined/],
    ['\t.macro m p / ld k,p / .endm\n|k .def 84h', 'p', /already means something in the macro 'm'/],
    ['\t.macro m |p / ld k,p / .endm\nk .def 84h', 'k', /already means something in the macro 'm'/],
    ['|k .def 84h / .ifc ne 0 / .vers "st6265" / clr eectl / .endc', 'eectl', /already in use, in main.asm on line 4/],
    ['|k .equ 1 / .macro var n\nn .def 84h / .endm / .ifc ne 0 / var q / .endc', 'q', /already in use/],
    ['\t.ifc ne 0\n|k .def 84h\nK .equ 5 / ldi k,K / .endc', 'q', /differ only in case/],
    ['|k .def 84h / .ifc ne 0\nK .equ 5 / ldi k,K / .endc', 'q', /differ only in case/],
    ['\tjp |nowhere', 'p', /no symbol here/],
    ['|p nop', 'ret', /instruction/],
    ['|p nop', 'x', /register/],
    ['|p nop', '1st', /not a name/],
    ['|p nop', 'tscr', /predefined/],
    ['\tld a,|tscr', 'n', /not defined in the source/],
    ['|k .equ 1 / .macro m p / .byte k,p / .endm / m 2', 'p', /would change what main.asm builds to/],
    ["|k1 .equ 1 / .macro m p / .byte k'p / .endm / m 1", 'n', /macro puts the name/],
  ])('refuses %j to %s', async (marked, newName, message) =>
    expect((await startServer()).ask('rename', marked, { newName })).rejects.toThrow(message),
  );

  it('highlights tell writes from reads', async () => {
    const highlights = await (
      await startServer()
    ).ask('documentHighlight', '|n .def 84h / ld a,n / ld n,a / set 1,n / ldi x,n');
    expect(highlights.map(({ kind }) => kind)).toEqual([3, 2, 3, 3, 2]);
  });
});

describe('structure', () => {
  const sums = fixture('sums.asm').toString();

  it('the outline puts labels inside their routine', async () => {
    const outline = await (await startServer()).ask('documentSymbol', sums);
    const labels = outline.slice(outline.findIndex(({ name }) => name === 'start'));
    expect(
      labels.map(({ name, children, range }) =>
        `${name} ${range.start.line + 1}-${range.end.line + 1} ${children.map((child) => child.name)}`.trim(),
      ),
    ).toEqual([
      'start 19-26 again,done',
      'crc8 29-50 nextchar,mix,nextbit,shifted',
      'xorpoly 52-59',
      'multiply 62-83 mulbit,mulnext,muldone',
      'decimal 86-92',
      'digit 93-103 count,counted',
      'text 106-106',
    ]);
  });

  it.each([
    [
      'send nop\nBITS .equ 8\nloop nop\nn .def 84h / ret\nAFTER .equ 1',
      'send 4-8 (BITS 5-5, loop 6-8 (n 7-7)), AFTER 9-9',
    ],
    ['send ret\ndiv dec a\ndiv1 jrnz div / ret', 'send 4-4, div 5-7 (div1 6-7)'],
    ['send ret\ndiv jrz zero / ret\nzero ret\nmul call div / ret', 'send 4-4, div 5-7 (zero 7-7), mul 8-9'],
    ['send jp go\nold ret\ngo ret\nspare ret', 'send 4-6 (old 5-5, go 6-6), spare 7-7'],
    ['send ret\nmul\ntimes ret', 'send 4-4, mul 5-6 (times 6-6)'],
  ])('the outline keeps routines whole and apart in %j', async (code, expected) => {
    const source = `\t.org 880h\nstart call send / jp start\n${code} / .org 0ffeh / jp start`;
    const shape = (symbols) =>
      symbols
        .map(({ name, range: { start, end }, children }) => {
          const inner = children?.length ? ` (${shape(children)})` : '';
          return `${name} ${start.line + 1}-${end.line + 1}${inner}`;
        })
        .join(', ');
    expect(shape(await (await startServer()).ask('documentSymbol', source))).toBe(`start 2-3, ${expected}`);
  });

  it('a plain client gets a flat outline', async () => {
    expect(await (await startServer({}, { capabilities: {} })).ask('documentSymbol', sums)).toContainEqual(
      expect.objectContaining({ name: 'mix', containerName: 'crc8' }),
    );
  });

  it('workspace symbols come from programs that are not open', async () => {
    const client = await startServer({ 'a/sums.asm': sums });
    expect(
      (await client.connection.sendRequest('workspace/symbol', { query: 'xply' })).map(({ location }) =>
        place(client, location),
      ),
    ).toEqual(['a/sums.asm:52:1']);
  });

  it('folds comments, macros, branches and routines', async () => {
    const folds = await (
      await startServer()
    ).ask('foldingRange', '; a\n; b / .macro m / nop / .endm / .ifc eq 0 / nop / .else / nop / .endc\np nop / ret');
    expect(folds.map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual([
      '0-1',
      '2-4',
      '5-6',
      '7-8',
      '10-11',
    ]);
  });

  it('ends the fold of a routine where it would cross that of a branch', async () => {
    const source = 'start nop / nop / .ifc eq 0 / jp start\nspare nop / nop / .endc / ret / .org 0ffeh / jp start';
    const folds = await (await startServer()).ask('foldingRange', source);
    expect(folds.map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual(['0-1', '2-5', '4-5']);
  });

  it('links an include by its real spelling', async () => {
    const client = await startServer({ 'INFO.ASM': '' });
    expect(
      (await client.ask('documentLink', '\t.input "Info.asm" / .input "gone.asm"')).map(({ target }) => target),
    ).toEqual([client.uri('INFO.ASM')]);
  });

  it('semantic tokens tell kinds of name apart, and fade a skipped branch', async () => {
    const { data } = await (
      await startServer()
    ).ask('semanticTokens/full', 'K .equ 1\nres res K,tscr / .ifc ne 0 / nop / .endc');
    // Line step, column step, length, type, modifiers.
    expect(data).toEqual([0, 0, 1, 1, 3, 1, 0, 3, 0, 1, 0, 8, 1, 1, 2, 0, 2, 4, 4, 4, 2, 0, 4, 6, 8]);
  });

  async function hierarchyAt(source) {
    const client = await startServer();
    const [item] = await client.ask('prepareCallHierarchy', source);
    const calls = async (direction, end) =>
      (await client.connection.sendRequest(`callHierarchy/${direction}Calls`, { item })).map((call) => [
        call[end].name,
        call.fromRanges.map(({ start }) => start.line + 1),
      ]);
    return { incoming: await calls('incoming', 'from'), outgoing: await calls('outgoing', 'to') };
  }

  it('the call hierarchy goes both ways', async () => {
    expect(await hierarchyAt(sums.replace('decimal  ldi', 'deci|mal  ldi'))).toEqual({
      incoming: [['start', [25]]],
      outgoing: [['digit', [88, 90]]],
    });
  });

  it('the call hierarchy counts a jump, a branch or a fall into a routine, and ends the caller there', async () => {
    const source = [
      '\t.org 880h',
      'start call tail / call maybe / call above / call send / jp start',
      'tail inc a / jp send',
      'maybe jrz send / ret',
      'above inc a',
      'send call pulse / dec x / jrnz send / ret',
      'pulse ret',
      '\t.org 0ffeh / jp start',
    ].join('\n');
    expect(await hierarchyAt(source.replace('send call', 'se|nd call'))).toEqual({
      incoming: [
        ['start', [5]],
        ['tail', [8]],
        ['maybe', [9]],
        ['above', [11]],
      ],
      outgoing: [['pulse', [12]]],
    });
    expect((await hierarchyAt(source.replace('pulse ret', 'pu|lse ret'))).incoming).toEqual([['send', [12]]]);
    expect((await hierarchyAt(source.replace('tail inc', 'ta|il inc'))).outgoing).toEqual([['send', [8]]]);
  });
});
