import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { connectDebugger, debug } from '../support/debug-client';
import { debuggingFixture, stoppedAt } from '../support/debugging-fixtures';
import { withVectors } from '../support/programs';

const VALUES = debuggingFixture('values.asm');

it('the first scope holds the registers and the flags, and the others stay', async () => {
  const session = await stoppedAt(VALUES, 'reti');
  const { scopes } = await session.request('scopes', { frameId: 1 });
  expect(scopes.map(({ name }) => name).join()).toBe(
    'CPU,Registers,Flags,Variables,Peripherals,Stack,Timing,Pins,Memory',
  );
  // The loop has counted Y down to 0, with X past the last byte of RAM.
  expect(await session.values('CPU')).toEqual({
    A: '00h (0)',
    X: 'C0h (192)',
    Y: '00h (0)',
    V: '00h (0)',
    W: '00h (0)',
    PC: '88Ch',
    Flags: 'Z = 1  C = 0',
  });
  const variablesReference = await session.open('CPU', 'Flags');
  await session.request('setVariable', { variablesReference, name: 'C', value: '1' });
  await session.set('CPU', 'Y', '5');
  expect(await session.values('CPU')).toMatchObject({ Y: '05h (5)', Flags: 'Z = 1  C = 1' });
});

describe('after an edit', () => {
  async function breakInEdited(edit, text) {
    const session = await debug(VALUES);
    const edited = edit(VALUES);
    session.write('main.asm', edited);
    const line = edited.split('\n').findIndex((other) => other.includes(text)) + 1;
    const source = { path: session.at('main.asm') };
    const { breakpoints } = await session.request('setBreakpoints', { source, breakpoints: [{ line }] });
    return { session, line, breakpoint: breakpoints[0] };
  }

  it.each([
    ['comments above and below', (text) => `; new\n${text.replace('nop\n', 'nop\n; new too\n')}`],
    ['a comment on the line itself', (text) => `\n\n${text.replace('ldi lo,34h', 'ldi   lo, 34h ; low')}`],
    ['new code around it', (text) => text.replace('ldi n,-2', 'nop\n\tnop').replace('ldi hi,12h', 'inc v')],
    ['other line ends and 3,000 new lines', (text) => `${'; new\n'.repeat(3000)}${text}; end`.replaceAll('\n', '\r\n')],
  ])('a line keeps its breakpoint with %s', async (_, edit) => {
    const { session, line, breakpoint } = await breakInEdited(edit, '34h');
    expect(breakpoint).toMatchObject({ verified: true, line });
    expect((await session.go('continue')).line).toBe('ldi lo,34h');
  });

  it('a line whose code changed has none', async () => {
    const { breakpoint } = await breakInEdited((text) => text.replace('34h', '35h'), '35h');
    expect(breakpoint).toMatchObject({ verified: false, message: expect.stringMatching(/changed since the build/) });
  });
});

it('setting a bit of a port changes only that latch bit', async () => {
  const session = await stoppedAt(withVectors('ldi ddra,1 / ldi ora,1\nend jp $'), 'end jp');
  const variablesReference = await session.open('Peripherals', 'DRA');
  await session.request('setVariable', { variablesReference, name: 'PA0', value: '1' });
  await session.evaluate('dra.PA2 = 1', 'repl');
  expect(await session.values('Pins')).toMatchObject({
    PA0: '1 (push-pull output)',
    PA1: '1 (input with pull-up)',
    PA2: 'z (floating input)',
    PA3: '1 (input with pull-up)',
  });
});

it('setting a bit of EECTL keeps the others, which a read does not give', async () => {
  const source = withVectors('ldi drbr,1 / ldi eectl,1\nhere ldi 0,7\nend jp $');
  const session = await stoppedAt(source, 'here', { device: '6265' });
  await session.evaluate('eectl.E2OFF = 0', 'repl');
  await session.go('next');
  expect(await session.evaluate('[0],d')).toBe('7, from EEPROM bank 01h');
});

describe('the board', () => {
  const board = (session) => session.request('st6/board', { span: 1, end: null, columns: 10, allLanes: false });

  it('says that the chip is starting up after RESET is let go', async () => {
    const session = await debug(withVectors('jp $'), { speed: 0.001 });
    for (const [volts, activity] of [
      [0, 'held in reset'],
      [null, 'starting up'],
    ]) {
      await session.request('st6/drive', { pin: 'RESET', volts });
      await session.request('continue', { threadId: 1 });
      await session.until(async () => expect((await board(session)).activity).toBe(activity));
    }
  });

  it('remembers each pin that has been analog, however briefly', async () => {
    const convert = (mask) =>
      `ldi drb,${mask} / ldi orb,${mask} / ldi adcr,30h / jrr 6,adcr,$ / ld a,adr / ldi orb,0 / ldi drb,0`;
    const source = withVectors(`ldi adcr,10h / ${[1, 2, 8].map(convert).join(' / ')}\nend jp $`);
    const { pins } = await board(await stoppedAt(source, 'end jp'));
    expect(pins.filter(({ hasBeenAnalog }) => hasBeenAnalog).map(({ name, mode }) => `${name} ${mode}`)).toEqual([
      'PB0 input with pull-up',
      'PB1 input with pull-up',
      'PB3 input with pull-up',
    ]);
  });
});

describe('as the specification says', () => {
  it('an instruction breakpoint needs the start of an instruction', async () => {
    const session = await debug(withVectors('ldi v,1 / jp $\ntable .byte 1,2'));
    const { breakpoints } = await session.request('setInstructionBreakpoints', {
      breakpoints: [['0x0883'], ['0x0880', 1], ['0x0886'], ['data:0x84']].map(([instructionReference, offset]) => ({
        instructionReference,
        offset,
      })),
    });
    expect(breakpoints.map(({ verified, message }) => [verified, message])).toEqual([
      [true, undefined],
      [false, '881h is inside the instruction that starts at 880h.'],
      [false, '886h is data, not code.'],
      [false, 'Only ROM holds instructions.'],
    ]);
  });

  it('files may be URIs', async () => {
    const files = { 'my fw.asm': '\t.input "code.inc"', 'inc/code.inc': withVectors('jp $') };
    const session = await connectDebugger(files, { pathFormat: 'uri' });
    const uri = (name) => pathToFileURL(session.at(name)).href;
    await session.request('launch', { program: uri('my fw.asm'), cwd: uri('.'), includePaths: [uri('inc')] });
    expect((await session.go('configurationDone')).frame.source.path).toMatch(/^file:.*inc\/code\.inc$/);
  });

  it.each([
    [true, 6, 3],
    [false, 5, 2],
  ])('a completion says where it starts, with columnsStartAt1 %s', async (columnsStartAt1, column, start) => {
    const session = await connectDebugger({ 'main.asm': VALUES }, { columnsStartAt1 });
    await session.launch();
    expect((await session.request('completions', { text: '1+que', column })).targets).toEqual([
      { label: 'queue', type: 'variable', start, length: 3 },
    ]);
  });

  it('a partial write gives its offset', async () => {
    const session = await debug(VALUES);
    const write = { memoryReference: 'data:0xC0', offset: 2, data: 'AAAA', allowPartial: true };
    // The ST6225 has DRC at C2h, and nothing at C3h.
    expect(await session.request('writeMemory', write)).toEqual({ offset: 2, bytesWritten: 1 });
  });

  it("an error keeps the user's text out of its format, and does not mark it as free of user data", async () => {
    const session = await debug(VALUES);
    const responses = [];
    session.adapter.stdout.on('data', (data) => responses.push(data.toString()));
    for (const expression of ['secret', '{secret}']) await session.evaluate(expression).catch(() => undefined);
    await session.until(() =>
      expect(responses.join('').match(/"format":"\{text\}","variables":\{"text":/g)).toHaveLength(2),
    );
  });

  it("each row's evaluateName reads that row, whatever names the program has taken", async () => {
    const names = 'cycles .def 84h\npc .def 85h\nadr .def 86h\nTSCR .equ 9';
    const source = `${names}\n${withVectors('ldi cycles,99 / ldi pc,98 / ldi adr,97 / ldi 0d4h,42h\nbranch jrnz branch')}`;
    const session = await stoppedAt(source, 'jrnz');
    const rows = [];
    for (const scope of ['CPU', 'Registers', 'Timing', 'Variables', 'Peripherals'])
      rows.push(...(await session.items(await session.scope(scope))).filter(({ evaluateName }) => evaluateName));
    expect(rows.find(({ name }) => name === 'Cycles').value).toBe('20');
    for (const { name, value, evaluateName } of rows) expect(await session.evaluate(evaluateName), name).toBe(value);
  });
});
