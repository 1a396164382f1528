import { describe, expect, it } from 'vitest';
import { debug } from '../support/debug-client';
import { romOf } from '../support/dumps';
import { buildClean, fixture, withVectors } from '../support/programs';

async function thermoInHandler() {
  const session = await debug(fixture('THERMO.ASM'));
  await session.breakAt(['ld save_a,a']);
  await session.go('continue');
  return session;
}

describe('variables', () => {
  it('show named bits, meanings and the last write to a write-only register', async () => {
    const session = await thermoInHandler();
    const registers = await session.items(await session.scope('Peripherals'));
    const open = (name) => session.values(registers.find((register) => register.name === name).variablesReference);
    expect(await session.values('Peripherals')).toMatchObject({ IOR: '10h (16)', TSCR: 'FAh (250)' });
    expect(await open('TSCR')).toMatchObject({ TMZ: '1', PS: '2 (divide by 4)', 'One count': '6 µs' });
    expect([(await open('DRA')).PA0, (await open('ORB')).PB0]).toEqual(['0 (push-pull output)', '1 (analog input)']);
    expect(await session.values('Stack')).toEqual({ Depth: '1 of 6', 'Level 1': '8A7h' });
    expect((await session.frames()).map(({ name }) => name)).toEqual(['tick: interrupt #3 (timer)', 'reset']);
  });

  it('looking changes nothing', async () => {
    const session = await thermoInHandler();
    const lookAtAll = async () => {
      const { scopes } = await session.request('scopes', { frameId: 1 });
      return [
        await Promise.all(scopes.map(({ variablesReference }) => session.items(variablesReference))),
        await session.request('st6/memory'),
        await session.evaluate('tscr + adcr + ior + [40h]', 'hover'),
      ];
    };
    const output = session.output();
    expect([await lookAtAll(), session.output()]).toEqual([await lookAtAll(), output]);
    await expect(session.evaluate('ticks = 1', 'hover')).rejects.toThrow(/'==' to compare/);
  });

  it('can be edited, and every view follows', async () => {
    const session = await thermoInHandler();
    const edits = [
      ['Registers', 'A', '2Ah (42)', '2Ah (42)'],
      ['Registers', 'A', '2Ah (43)', '2Bh (43)'],
      ['Variables', 'ticks', 'T_ON+1', '3Dh (61)'],
      ['Flags', 'C', '1', '1'],
      ['Flags', 'Z (normal)', '1', '1'],
      // PA4 to PA7 are inputs with pull-ups, though the device has no pins for them.
      ['Peripherals', 'DRA', '3', 'F3h (243)'],
      ['Pins', 'PB0', '2.5V', '1 (analog input, driven at 2.5 V)'],
      ['Stack', 'Level 1', 'show', '8BEh'],
      ['Timing', 'Stopwatch', '0', '0'],
      ['Registers', 'PC', 'busy', '8ADh'],
    ];
    for (const [scope, name, value, shown] of edits) expect(await session.set(scope, name, value)).toBe(shown);
    expect([
      await session.evaluate('[0ffh]'),
      await session.evaluate('pins.PA1'),
      (await session.frames())[0].line,
    ]).toEqual(['2Bh (43)', '1', session.lineOf('busy\t')]);
    expect(session.events('invalidated').length).toBeGreaterThan(0);
  });

  it.each([
    ['Registers', 'A', '256', /range is -128 to 255/],
    ['Flags', 'Z', '2', /range is 0 to 1/],
    ['Flags', 'Mode', 'fast', /"normal", "interrupt", "nmi"/],
    ['Peripherals', 'ADR', '1', /cannot be changed/],
    ['Variables', 'ticks', '{tikcs}', /Unexpected character '\{'/],
  ])('refuse %s %s = %s', async (scope, name, value, message) =>
    expect((await thermoInHandler()).set(scope, name, value)).rejects.toThrow(message),
  );

  it('come in pages', async () => {
    const session = await thermoInHandler();
    expect(
      (
        await session.request('variables', { variablesReference: await session.scope('Registers'), start: 1, count: 2 })
      ).variables.map(({ name }) => name),
    ).toEqual(['X', 'Y']);
    expect(await session.request('stackTrace', { threadId: 1, startFrame: 1, levels: 5 })).toMatchObject({
      totalFrames: 2,
      stackFrames: [{ name: 'reset' }],
    });
  });
});

it('the console assigns, dumps and completes', async () => {
  const session = await thermoInHandler();
  expect([
    await session.evaluate('[&ticks] = 41h', 'repl'),
    await session.evaluate('tscr.TMZ = 0', 'repl'),
    await session.evaluate('tscr'),
  ]).toEqual(['41h (65)', '0', '7Ah (122)']);
  expect(await session.evaluate('.dump', 'repl')).toContain('80  -- -- -- -- -- 41 -- 00');
  expect(await session.evaluate('.dump rom', 'repl')).toMatch(/0880 {2}54 48 3B 32 .*TH;2/);
  const complete = async (text) =>
    (await session.request('completions', { text, column: text.length + 1 })).targets.map(({ label }) => label);
  expect([await complete('1+tic'), await complete('flags.')]).toEqual([
    ['ticks', 'tick'],
    ['flags.z', 'flags.c'],
  ]);
});

it('memory can be read and written in the data space, the banks and ROM', async () => {
  const session = await debug(withVectors('ldi drbr,10h / ld a,1 / ldi v,1\nend jp $'), { device: '6265' });
  const write = (memoryReference, offset, ...bytes) =>
    session.request('writeMemory', { memoryReference, offset, data: Buffer.from(bytes).toString('base64') });
  const read = async (memoryReference, offset, count) => [
    ...Buffer.from((await session.request('readMemory', { memoryReference, offset, count })).data, 'base64'),
  ];
  await write('bank10:0x00', 1, 77);
  await write('bank02:0x00', 63, 5);
  await write('0x0880', 7, 9);
  await expect(write('data:0x7F', 0, 1, 2)).rejects.toThrow(/7Fh cannot be written/);
  await session.walk('next', 3);
  expect([
    await read('data:0x00', 255, 9),
    await read('data:0x82', 0, 1),
    await read('bank02:0x00', 62, 2),
    await read('0x0885', 0, 3),
  ]).toEqual([[77], [9], [255, 5], [0x0d, 0x82, 9]]);
  await session.go('reverseContinue');
  expect(await read('0x0887', 0, 1)).toEqual([1]);
});

describe('disassembly', () => {
  const rows = async (session, memoryReference, instructionOffset, instructionCount) =>
    (await session.request('disassemble', { memoryReference, instructionOffset, instructionCount })).instructions;

  it('scrolls upwards, with names and lines', async () => {
    const session = await debug(fixture('sums.asm'));
    expect(
      (await rows(session, '0x010F', -3, 5)).map(
        ({ address, instruction, line }) => `${address} ${instruction} ${line}`,
      ),
    ).toEqual([
      '0x0109 call multiply 23',
      '0x010B ld a,crc 24',
      '0x010D call decimal 25',
      '0x010F jp again 26',
      '0x0111 ldi drwr,7 29',
    ]);
  });

  it('gives as many rows as were asked for, beyond both ends too', async () => {
    const session = await debug(fixture('sums.asm'));
    const [top, bottom] = [await rows(session, '0x0100', -300, 400), await rows(session, '0x0FFE', 0, 3)];
    expect([top.length, top[0].presentationHint, top[300].symbol]).toEqual([400, 'invalid', 'start']);
    expect(bottom.map(({ address, presentationHint }) => [address, presentationHint])).toEqual([
      ['0x0FFE', undefined],
      ['0x1000', 'invalid'],
      ['0x1001', 'invalid'],
    ]);
  });

  it('a HEX file gets a source of its own, with breakpoints', async () => {
    const session = await debug(fixture('sums.hex'), { program: 'sums.hex' });
    const { source } = session.entry.frame;
    const text = (await session.request('source', { source, sourceReference: source.sourceReference })).content.split(
      '\n',
    );
    await session.request('setBreakpoints', {
      source,
      breakpoints: [{ line: text.findIndex((line) => line.includes('; 010F')) + 1 }],
    });
    await session.go('continue');
    expect([await session.evaluate('[84h]'), (await rows(session, '0x010F', -1, 1))[0].instruction]).toEqual([
      'F4h (244)',
      'call sub_16C',
    ]);
  });

  it('a dump is known by its content, and placed by base', async () => {
    const dump = Buffer.from([...romOf(buildClean(fixture('sums.asm')), 0xff), ...new Uint8Array(40).fill(0xff)]);
    const session = await debug(dump, { program: 'CHIP.1', base: '80h' });
    expect((await rows(session, '0x010F', -1, 1))[0].instruction).toBe('call sub_16C');
  });
});

describe('the board', () => {
  const TOGGLE = withVectors('ldi ddra,1 / ldi ora,1\nl ld a,drb / ld dra,a / inc v / jp l');
  const board = (session) => session.request('st6/board', { span: 0.001, end: null, columns: 1000, allLanes: false });
  const levelsOf = ({ lanes }, name) =>
    lanes.find((lane) => lane.name === name)?.points.filter((_, index) => index % 2 === 1);

  it('shows pins and traces, and rewinds with the machine', async () => {
    const session = await debug(TOGGLE);
    await session.walk('next', 6);
    await session.request('st6/drive', { pin: 'PB0', volts: 0 });
    await session.walk('next', 2);
    const state = await board(session);
    expect([state.pins[0], levelsOf(state, 'PA0'), levelsOf(state, 'PB0'), levelsOf(state, 'PB1')]).toMatchObject([
      { name: 'PA0', mode: 'push-pull output', level: 0 },
      [1, 0, 1, 0],
      [1, 0],
      undefined,
    ]);
    await session.walk('stepBack', 3);
    expect([levelsOf(await board(session), 'PA0'), levelsOf(await board(session), 'PB0')]).toEqual([
      [1, 0, 1],
      undefined,
    ]);
  });

  it('shows the whole run when it is given no span', async () => {
    const session = await debug(TOGGLE);
    const wholeRun = () => session.request('st6/board', { span: null, end: null, columns: 1000, allLanes: false });
    const atPowerOn = await wholeRun();
    expect([atPowerOn.from, atPowerOn.to > 0]).toEqual([0, true]);
    await session.walk('next', 8);
    // PA0 is pulled up, becomes a low output, and then copies PB0, which is pulled up.
    const state = await wholeRun();
    expect([state.from, state.to, levelsOf(state, 'PA0')]).toEqual([0, state.now, [1, 0, 1]]);
  });

  it('saves a stimulus file that replays the same run, down to the VCD', async () => {
    const session = await debug(
      withVectors('ldi orb,1 / ldi ddra,1 / ldi ior,10h / reti\nl wait / jp l\nh inc v / ld a,v / ld dra,a / reti', {
        '0ff4h': 'jp h',
        '0ffch': 'jp h',
      }),
      { speed: 'realtime' },
    );
    await session.request('continue', { threadId: 1 });
    for (const [pin, volts] of [
      ['PB0', 0],
      ['PB0', null],
      ['NMI', 0],
      ['RESET', 0],
      ['RESET', null],
      ['PB0', 1.5],
    ]) {
      const before = await session.evaluate('cycles');
      await session.request('st6/drive', { pin, volts });
      await session.until(async () => expect(await session.evaluate('cycles')).not.toBe(before));
    }
    await session.go('pause');
    session.write('s.json', (await session.request('st6/stimulus')).text);
    const replay = session.st6(
      'run',
      'main.asm',
      '--stimulus',
      's.json',
      '--cycles',
      await session.evaluate('cycles'),
      '--vcd',
      '-',
    );
    expect(replay.stdout).toBe((await session.request('st6/vcd')).text);
    expect([await session.evaluate('v'), (await session.values('Timing')).Resets]).toEqual([
      expect.not.stringContaining('00h'),
      '1',
    ]);
  });
});
