import { describe, expect, it } from 'vitest';
import { MNEMONICS } from '../../core/isa/form';
import { startServer, WHOLE } from '../support/language-client';
import { fixture, withVectors } from '../support/programs';

const ask = async (method, marked, extra = {}, options = {}) =>
  (await startServer({}, options)).ask(method, marked, extra);

describe('hover', () => {
  const hover = async (marked) => (await ask('hover', marked))?.contents.value;

  it('explains every mnemonic', async () => {
    const client = await startServer();
    for (const mnemonic of MNEMONICS)
      expect((await client.ask('hover', `\t|${mnemonic}`)).contents.value).toMatch(
        new RegExp(`^\\*\\*${mnemonic.toUpperCase()}\\*\\*[^]*Operation[^]*Z:[^]*C:[^]*Cycles[^]*\`\`\`st6`),
      );
  });

  it.each([
    [
      '\t.org 100h / c|p a,84h',
      [
        '`3F 84` at 100h, 4 cycles (6.5 µs)',
        '| ▶ **`cp a,rr`** | direct | `3F rr` | 2 | 4 |',
        '| `cp a,(x)` | indirect | `27` | 1 | 4 |',
        'set if A is less',
        'ST60/61',
      ],
    ],
    ['\tj|rz $+10', ['6 bytes of reach to spare']],
    ['\tl|di x,1', ['`ldi a,nn`: set if the result is zero', '`ldi rr,nn`: unchanged']],
    [
      '; Doubles A\n; twice\nfour sla a ; and more / ret / call fo|ur',
      ['ROM address 000h', 'Doubles A  \ntwice  \nand more'],
    ],
    ['n .def 84h ; a count / inc |n', ['Data address 84h: RAM', 'a count']],
    ['n .set 1 / .byte n|\nn .set 2', ['1 = 01h']],
    ['n .set 0\n|n .set n+7', ['7 = 07h']],
    ['n .set 2\nn .set |n+7', ['2 = 02h']],
    ['\t.macro out r,val / ldi r,val / .endm / out tscr,7|ah', ['divide by 4', '122 = 7Ah']],
    [
      '\t.macro t ps / ldi tscr,7|8h+ps / .endm / t 2 / t 7',
      ['divide by 4', 'first of 2 uses, from main\\.asm, line 4'],
    ],
    ['\t.macro t / n|op / .endm / t / t', ['at 000h', 'first of 2 uses']],
    ['\tldi a,|7ah', ["122 = 7Ah = 01111010b = 'z'"]],
    ['\t.bl|ock 2', ['.block size', 'unprogrammed']],
    ['\tld a,ts|cr', ['read-write', '| 7 | TMZ |', '| 2-0 | PS |']],
    ['\tldi i|or,0', ['write-only']],
    ['\tldi tscr,0111|1010b', ['| 6 | ETI | 1 | Timer interrupt: **on** |', 'divide by 4', 'one count every 6 µs']],
    ['\tldi wdr,|0feh', ['resets after 24.58 ms']],
    ['\tres T|MZ,tscr', ['Bit 7 of TSCR']],
    ['\t.org 1c5h\nt .byte t.|w', ['DRWR: 7 = 07h']],
    ['res jp r|es', ['ROM address']],
    ['n .def 84h / nop ; @assert |n', ['Data address 84h']],
  ])('%j', async (marked, parts) => {
    const text = await hover(marked);
    for (const part of parts) expect(text).toContain(part);
  });

  it("keeps the user's text as text", async () => {
    expect(await hover('n .equ 1 ; [x](command:a) <b>*c*</b> / .byte |n')).toContain(
      '\\[x\\]\\(command\\:a\\) \\<b\\>\\*c\\*',
    );
  });

  it('says nothing in a comment, and gives plain text to a plain client', async () => {
    expect(await hover('\tnop ; l|d')).toBeUndefined();
    expect((await ask('hover', '\tn|op', {}, { capabilities: {} })).contents).toEqual({
      kind: 'plaintext',
      value: expect.stringMatching(/^NOP: [^`*]*$/),
    });
  });
});

describe('completion', () => {
  const HEAD =
    '\t.vers "st6210"\ncount .def 84h\nBIG .equ 300\nLED .equ 1 / .macro blink / .endm / .org 880h\nfar nop\ntext .ascii "twenty bytes of text"\nnear nop\n';
  const labels = async (line) =>
    (await ask('completion', HEAD + line))
      .sort((left, right) => (left.sortText < right.sortText ? -1 : 1))
      .map(({ label }) => label);

  it.each([
    ['\t|', ['ld', 'blink', '.org'], ['count', 'far']],
    ['here l|', ['ld'], ['count']],
    ['\tld a,|', ['x', '(x)', 'count', 'tcr', 'adr'], ['ior', 'drc', 'LED', 'far', 'ld']],
    ['\tinc |', ['x', '(y)', 'count'], ['adr', 'drwr']],
    ['\tldi a,|', ['LED', 'text.d'], ['BIG', 'far', '(x)', 'tcr']],
    ['\tset |', ['LED', 'GEN', 'TMZ', 'PA0'], ['BIG', 'count', 'PA7']],
    ['\tset |,tscr', ['TMZ', 'PS2'], ['GEN']],
    ['\tldi tscr,1<<|', ['ETI', 'PSI', 'LED'], ['GEN', 'BIG', 'text.d']],
    ['\tandi a,1<<E|', ['ETI', 'EAI'], ['count']],
    ['\tblink |', ['count', 'tscr', 'x', 'ETI'], ['ld', 'drc']],
    ['\t.ifc df |', ['LED'], ['tscr', 'ETI']],
    ['\tcall |', ['far', 'near'], ['count', 'x']],
    ['\t.vers "|', ['st6265'], ['count']],
    ['\tnop ; @allow |', ['port-rmw'], ['syntax']],
  ])('%j', async (line, present, absent) => {
    const offered = await labels(line);
    expect([
      present.filter((label) => !offered.includes(label)),
      absent.filter((label) => offered.includes(label)),
    ]).toEqual([[], []]);
  });

  it.each([
    ['\tadd |', ['a']],
    ['\tld count,|', ['a']],
    ['\tld a,(|)', ['(x)', '(y)']],
    ['\tldi x,text.|', ['d', 'p', 'w']],
    ['\tjrz |', ['near', 'far', 'text']],
    ['\tret |', []],
    ['\tldi a,1|', []],
    ['la|', []],
    ['\tnop ; wor|', []],
  ])('%j gives just %j', async (line, expected) => expect(await labels(line)).toEqual(expected));

  it.each([
    ['\tres TMZ,|', 'tscr'],
    ['\tldi drwr,|', 'text.w'],
  ])('%j puts %s first', async (line, first) => expect((await labels(line))[0]).toBe(first));

  it('replaces what was typed, in its case, and documents on demand', async () => {
    const client = await startServer();
    const item = (await client.ask('completion', '\t.OR|')).find(({ label }) => label === '.org');
    expect(client.edited('main.asm', [item.textEdit])).toBe('\t.ORG');
    expect((await client.connection.sendRequest('completionItem/resolve', item)).documentation.value).toContain(
      'offset',
    );
  });
});

it.each([
  ['\tjrr 1,|', 'jrr b,rr,ee', 'rr'],
  ['\tld a,(x)|', 'ld a,(x)', '(x)'],
  ['\tadd |', 'add a,(x)', 'a'],
  ['\t.macro m pin,level / .endm / m 1,|', 'm pin,level', 'level'],
])('signature help for %j', async (marked, label, parameter) => {
  const { signatures, activeSignature, activeParameter } = await ask('signatureHelp', marked);
  const signature = signatures[activeSignature];
  expect([signature.label, signature.label.slice(...signature.parameters[activeParameter].label)]).toEqual([
    label,
    parameter,
  ]);
});

describe('figures in the text', () => {
  const titles = async (source, options = {}) =>
    (await ask('codeLens', source, {}, options)).map(
      ({ range, command }) => `${range.start.line + 1} ${command.title}`,
    );

  it('a lens on each routine and handler', async () => {
    expect(
      await titles(
        withVectors(
          'ldi tscr,48h / ldi ior,10h / reti / call p / jp $\np jrz out / inc x\nout ret\nh dec x / jrnz h / reti',
          { '0ff2h': 'jp h' },
        ),
      ),
    ).toEqual([
      '2 reset · 11 bytes · stack 2 of 6 at worst',
      '7 3 bytes · stack 1 · 4-8 cycles (6.5 µs - 13 µs)',
      '10 interrupt #3 (timer) · 3 bytes · stack 1 · 8-1,538 cycles (13 µs - 2.499 ms)',
    ]);
  });

  it('lenses stay while a line is broken, and can be switched off', async () => {
    expect(await titles(fixture('sums.asm').toString().replace('ldi y,8', 'ldi y'))).toHaveLength(6);
    expect(await titles(fixture('sums.asm').toString(), { settings: { codeLens: false } })).toEqual([]);
  });

  it.each([
    [{}, ['2 bytes to spare']],
    [{ reach: 'off' }, []],
    [{ reach: 'all' }, ['2 bytes to spare', '14 bytes to spare']],
    [
      { reach: 'off', address: true, bytes: true, cycles: true },
      ['000h · 17 01 · 4 cycles', '002h · 6C · 2 cycles', '003h · 0C · 2 cycles'],
    ],
  ])('inlay hints with %j', async (inlayHints, expected) => {
    expect(
      (await ask('inlayHint', '\tldi a,1 / jrz $+14 / jrz $+2', { range: WHOLE }, { settings: { inlayHints } })).map(
        ({ label }) => label,
      ),
    ).toEqual(expected);
  });

  it('inline values name the data of the last lines', async () => {
    const stoppedLocation = { start: { line: 3, character: 0 }, end: { line: 3, character: 0 } };
    const values = await ask('inlineValue', 'n .def 84h / ld a,n / ldi v,1 / ld (x),a / inc w', {
      range: WHOLE,
      context: { frameId: 1, stoppedLocation },
    });
    expect(values.map(({ range, expression }) => `${range.start.line} ${expression}`)).toEqual([
      '3 [x]',
      '3 a',
      '2 v',
      '1 n',
    ]);
  });
});

describe('quick fixes', () => {
  async function fix(source, title) {
    // These are fragments, with no set-up before them and no end.
    const settings = { diagnostics: { 'unwritten-read': 'off', 'runs-into-data': 'off' } };
    const client = await startServer({}, { settings });
    const actions = await client.ask('codeAction', source, { range: WHOLE, context: { diagnostics: [] } });
    const text = client.edited(
      'main.asm',
      actions.find((action) => action.title.includes(title)).edit.changes[client.uri('main.asm')],
    );
    await client.open('main.asm', text);
    return { text: text.replaceAll('\n\t', ' / '), codes: client.codes() };
  }

  it.each([
    ['ld 84h,5', 'ldi', 'ldi 84h,5'],
    ['LD A,#5', 'LDI', 'LDI A,#5'],
    ['ldi a,(x)', 'ld', 'ld a,(x)'],
    ['ldi 84h,a', "'ld'", 'ld 84h,a'],
    ['ld 84h,n / jp $\nn .def 85h', 'through A', 'ld a,n\n     \tld 84h,a / jp $\nn .def 85h'],
    ['ld x,n / jp $\nn .def 85h', 'ldi', 'ldi x,n / jp $\nn .def 85h'],
    ['LD V,(X)', 'through A', 'LD A,(X)\n     \tLD V,A'],
    ['ld 84h,x', 'through A', 'ld a,x\n     \tld 84h,a'],
    ['jp strat', 'start', 'jp start'],
    ['ldi a,AFh', '0AFh', 'ldi a,0AFh'],
    ['nop\nreti', 'Indent', 'nop / reti'],
    ['nop\nret', 'colon', 'nop\nret:'],
    ['inc ior ; note', 'Allow', 'inc ior ; note @allow write-only'],
    ['jrc far / .block 20\nfar nop', 'opposite', 'jrnc $+3\n     \tjp far / .block 20\nfar nop'],
    [
      'jrc near / jrz far / .block 13\nnear .block 20\nfar nop',
      'Fix all',
      'jrnc $+3\n     \tjp near / jrnz $+3 / jp far / .block 13\nnear .block 20\nfar nop',
    ],
  ])('%j', async (code, title, expected) =>
    expect(await fix(withVectors(code), title)).toEqual({
      text: withVectors(expected).replaceAll('\n\t', ' / '),
      codes: [],
    }),
  );

  it.each([
    [withVectors('jrc far / .block 20\nfar nop'), ['Rewrite']],
    [withVectors('ld 84h,n / jp $\nn .def 85h'), ['Copy']],
    [withVectors('jrc far / jrz far / .block 20\nfar nop'), ['Rewrite', 'Rewrite', 'Fix']],
    ['\t.org 880h\ngo nop / ldi tscr,48h / ldi ior,10h / reti / jp $', ['Add', 'Allow', 'Allow']],
  ])('offers each cure once in a selection of %j', async (source, verbs) => {
    const client = await startServer();
    const actions = await client.ask('codeAction', source, { range: WHOLE, context: { diagnostics: [] } });
    expect(actions.map(({ title }) => title.split(' ')[0])).toEqual(verbs);
  });

  /** A `*` marks a preferred fix. */
  async function cures(source) {
    const client = await startServer();
    const actions = await client.ask('codeAction', source, { range: WHOLE, context: { diagnostics: [] } });
    return actions
      .filter(({ title }) => !title.startsWith('Allow'))
      .map(({ title, isPreferred }) => (isPreferred ? '*' : '') + title);
  }

  it.each([
    ['jz start', ["*Change to 'jrz'"]],
    ['JNC start', ["*Change to 'JRNC'"]],
    ['bne start', ["*Change to 'jrnz'"]],
    ['jb 0,a,start', []],
    ['jp end3\nend1 nop\nend2 jp $', ["Change to 'end1'", "Change to 'end2'"]],
    ['jp END\nend nop\nEnd jp $', ["Change to 'end'", "Change to 'End'"]],
  ])('prefers a spelling for %j only when it has no rival', async (code, expected) =>
    expect(await cures(withVectors(code))).toEqual(expected),
  );

  it.each([
    ['ld 84h,from', 'put a / put 5', []],
    ['ld 84h,from', 'put 4 / put 5', ["*Change to 'ldi'"]],
    ['ldi 84h,from', 'put 5 / put a', []],
    ['ld a,from', 'put 84h / put 5', []],
    ['ld a,from / jrz strat', 'put 84h / put 85h', ["*Change to 'start'"]],
    ['.ifc ne from / jp strat / .endc', 'put 1 / put 0', ["*Change to 'start'"]],
    [
      'nop',
      'nop / .macro go to,on / .ifc ne on / jp to / .endc / .endm / .macro step on / go strat,on / .endm / step 1 / step 0',
      ["*Change to 'start'"],
    ],
    [
      'ld a,from',
      'put 5 / .ifc ne 0 / put 84h / .endc',
      ["Change to 'ldi', but the skipped call at main.asm:8 uses this line too"],
    ],
    ['call from', 'put start / put strat', ["*Change to 'start'"]],
  ])('changes the macro line %j, used by %j, only if that suits every use', async (body, calls, expected) =>
    expect(await cures(`\t.vers "st6210" / .macro put from / ${body} / .endm\n${withVectors(calls)}`)).toEqual(
      expected,
    ),
  );

  it.each([
    ['jrz $+4 / ldi 84h,a / inc x', /^Change to 'ld', but the jump at main.asm:2 may count across it$/],
    ['ldi 84h,a / jrz $-3', /^Change to 'ld', but the jump at main.asm:3/],
    ['jrz $+4 / ld 84h,(x) / nop / nop / nop', /^Copy through A.*, but the jump at main.asm:2/],
    ['nop\nskip .equ $+4 / jrz skip / ldi 84h,a / inc x', /^Change to 'ld', but the jump at main.asm:4/],
    ['jrz $+2 / nop / ldi 84h,a', /^\*Change to 'ld'$/],
    ['jrz $+4 / ld 84h,5 / inc x', /^\*Change to 'ldi'$/],
  ])('says when a change of length in %j may upset a counted jump', async (code, title) =>
    expect(await cures(withVectors(code))).toEqual([expect.stringMatching(title)]),
  );

  it.each([
    ['nop', ["*Change to 'reti'"]],
    ['call work', []],
    ['nop / .ifc ne 0 / call work / .endc', []],
  ])("turns a handler's ret into reti only if no call needs it: %s", async (code, expected) => {
    const source = `\t.org 880h\nstart ${code} / reti / jp $\ntick jp work\nwork inc x / ret / .org 0ff2h / jp tick / .org 0ffeh / jp start`;
    expect(await cures(source)).toEqual(expected);
  });

  it('adds no reset vector for a start that a jp cannot reach', async () => {
    const inSection = (number) => cures(`\t.vers "st6228" / .section ${number} / .org 80h\nreset jp $`);
    expect([await inSection(0), await inSection(2)]).toEqual([['*Add the missing vectors, with reset at reset'], []]);
  });

  it('warns of a hazard in the title, and keeps that fix from running on save', async () => {
    const client = await startServer();
    const source = withVectors('nop / .ifc df DEBUG / jrc $+2 / .endc / jrz far / .block 20\nfar nop');
    const ask = (only) => client.ask('codeAction', source, { range: WHOLE, context: { diagnostics: [], only } });
    expect([await ask(['quickfix']), await ask(['source.fixAll'])]).toMatchObject([
      [{ title: expect.stringMatching(/over a jp, but the skipped jump at main.asm:\d/), isPreferred: false }],
      [],
    ]);
  });

  it.each([
    ['go call init / reti\nmain jp main\ninit ret', 'go'],
    ['delay ret\nmain call delay / jp main', 'main'],
    ['tick reti\nstart inc x / jp start', 'start'],
    ['init clr x / reti\nstart inc x / jp start', 'init'],
    ['\tclr x\nmain jp main', '880h'],
    ['start clr x\ninit clr y / reti / jp start', 'start'],
    ['go clr x / reti\nmain jp $', 'go'],
  ])('points reset in %j at %s', async (code, start) => {
    const { text } = await fix(`\t.org 880h\n${code}`, `reset at ${start}`);
    expect(
      text
        .trimEnd()
        .split(/\n| \/ /)
        .at(-1)
        .trim(),
    ).toBe(`jp ${start}`);
  });

  it.each(['\t.org 880h', '\t.section 1 / .org 80h'])(
    'adds the missing vectors after %j, before .end',
    async (placement) => {
      const { text, codes } = await fix(`${placement}\ngo ldi tscr,68h / ldi ior,10h / reti / jp $ / .end`, 'vectors');
      // The timer's slot still needs a handler that clears TMZ.
      expect([text, codes]).toEqual([expect.stringMatching(/reti ; timer.* \/ jp go \/ \.end$/), ['flag-not-cleared']]);
    },
  );
});

it('formats a document, or just a range', async () => {
  const client = await startServer();
  const text = '\tld  a,x\n\tld  a,y\n\tld  a,v';
  const edits = await client.ask('formatting', text);
  expect(client.edited('main.asm', edits)).toBe(text.replaceAll('  ', ' '));
  const range = { start: { line: 1, character: 0 }, end: { line: 2, character: 0 } };
  expect(client.edited('main.asm', await client.ask('rangeFormatting', text, { range }))).toBe(
    text.replace('  a,y', ' a,y'),
  );
});
