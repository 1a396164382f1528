import { describe, expect, it } from 'vitest';
import { connectDebugger, debug } from '../support/debug-client';
import { fixture, withVectors } from '../support/programs';

const COUNTING = withVectors('clr n / reti\nloop inc n\n; nothing here / nop / jp loop\nn .def 84h');

describe('line breakpoints', () => {
  it('stop sums.asm at done, with its results in view', async () => {
    const session = await debug(fixture('sums.asm'));
    expect(session.entry).toMatchObject({ reason: 'entry', line: expect.stringMatching(/^start reti/) });
    const [{ id }] = await session.breakAt(['done     jp']);
    expect(await session.go('continue')).toMatchObject({
      reason: 'breakpoint',
      hitBreakpointIds: [id],
      line: 'done jp again',
    });
    expect(await session.values('Variables')).toEqual({
      crc: 'F4h (244)',
      prod_lo: 'D5h (213)',
      prod_hi: '87h (135)',
      digits: '02h (2)',
    });
    expect(await session.values('Flags')).toMatchObject({ Z: '0', C: '1', Mode: 'normal', 'Z (nmi)': '0' });
    expect(await session.values('Timing')).toMatchObject({
      Cycles: '3376',
      'Cycles since last stop': '3372',
      Time: '5.486 ms',
    });
  });

  it('move to the next instruction, or say why they cannot be set', async () => {
    const session = await debug(
      `\t.macro unused / inc w / .endm / .ifc ne 0 / inc v / .endc\n${COUNTING}; last`,
      {},
      { 'other.asm': '\tnop' },
    );
    expect(
      await session.breakAt([
        'nothing here',
        'inc v',
        'inc w',
        '; last',
        { at: 'inc n', condition: 'nn > 1' },
        { at: 'inc n', hitCondition: 'often' },
      ]),
    ).toMatchObject([
      { verified: true, line: session.lineOf('nop') },
      { verified: false, message: expect.stringMatching(/skipped branch of an \.ifc, which starts on line 4/) },
      { verified: false, message: expect.stringContaining('never used') },
      { verified: false, message: expect.stringContaining('no instruction') },
      { verified: false, message: expect.stringMatching(/condition: 'nn' is not defined/) },
      { verified: false, message: expect.stringContaining('not a hit count') },
    ]);
    expect(await session.breakAt(['nop'], 'other.asm')).toMatchObject([
      { verified: false, message: 'This file is not part of main.asm.' },
    ]);
  });

  it.each([
    [{ condition: 'n == 200 && !flags.z' }, [200, 200]],
    [{ hitCondition: '3' }, [3]],
    [{ hitCondition: '>= 3' }, [3, 4]],
    [{ hitCondition: '% 5', condition: 'n & 1' }, [9, 19]],
  ])('honour %j', async (spec, counts) => {
    const session = await debug(COUNTING);
    await session.breakAt([{ at: 'nop', ...spec }]);
    for (const count of counts) {
      await session.go('continue');
      expect(await session.evaluate('n')).toContain(`(${count})`);
    }
  });

  it('stop, and say why, when a condition cannot be evaluated', async () => {
    const session = await debug(COUNTING);
    await session.breakAt([{ at: 'nop', condition: '0/(n-2)' }]);
    expect((await session.go('continue')).text).toContain('Division by zero');
  });

  it('log without stopping', async () => {
    const session = await debug(COUNTING);
    await session.breakAt([
      { at: 'nop', logMessage: 'n is {n}, Z {flags.z}' },
      { at: 'jp loop', condition: 'n == 2' },
    ]);
    await session.go('continue');
    expect(session.output()).toBe('n is 01h (1), Z 0\nn is 02h (2), Z 0\n');
  });

  it('fire in an include, whatever the letter case, and in every expansion of a macro', async () => {
    const session = await debug(
      `\t.input "info.asm"\n${withVectors('bump 1 / bump 2 / jp $')}`,
      {},
      { 'INFO.ASM': '\t.macro bump k / nop / ldi v,k / .endm' },
    );
    await session.request('setBreakpoints', { source: { path: session.at('Info.asm') }, breakpoints: [{ line: 3 }] });
    for (const call of ['bump 1', 'bump 2']) {
      expect((await session.go('continue')).frame).toMatchObject({
        name: 'bump (macro)',
        line: 3,
        source: { path: session.at('INFO.ASM') },
      });
      expect((await session.frames())[1]).toMatchObject({ name: 'start', line: session.lineOf(call) });
    }
  });

  it('fire in their own ROM page only', async () => {
    const session = await debug(
      '\t.section 2\ntwo inc v / ret / .section 3\nthree inc w / ret / .section 1\ns ldi prpr,2 / call two / ldi prpr,3 / call three / jp $ / .section 32 / .org 0eh / jp s',
    );
    await session.breakAt(['inc w']);
    expect((await session.go('continue')).frame).toMatchObject({
      name: 'three',
      instructionPointerReference: '0x1800',
    });
  });

  it('do not stop twice when an interrupt is pending on continuing', async () => {
    const session = await debug(
      withVectors('ldi ora,1 / ldi ior,10h / reti / inc v / inc w / jp $\nh ldi x,7 / reti', { '0ff6h': 'jp h' }),
    );
    await session.breakAt(['inc v', 'inc w']);
    await session.go('continue');
    await session.evaluate('pins.PA0 = 0', 'repl');
    expect([(await session.go('continue')).line, await session.evaluate('x')]).toEqual(['inc w', '07h (7)']);
  });

  it('can be set before the launch, and on the very first instruction', async () => {
    const session = await connectDebugger({ 'main.asm': '\tinc v / jp $' });
    await session.until(() => expect(session.events('initialized')).toHaveLength(1));
    expect(await session.breakAt(['inc v'])).toMatchObject([{ verified: false, reason: 'pending' }]);
    await session.request('configurationDone');
    expect((await session.go('launch', { program: session.at('main.asm'), stopOnEntry: false })).reason).toBe(
      'breakpoint',
    );
    expect(session.events('breakpoint')).toMatchObject([{ breakpoint: { verified: true, line: 1 } }]);
  });
});

it('breakpoints by label and by instruction', async () => {
  const session = await debug(fixture('sums.asm'));
  const { breakpoints } = await session.request('setFunctionBreakpoints', {
    breakpoints: [{ name: 'xorpoly' }, { name: 'xorpol' }, { name: 'text' }],
  });
  expect(breakpoints).toMatchObject([
    { verified: true, line: 52 },
    { verified: false, message: expect.stringContaining("'xorpoly'") },
    { verified: false },
  ]);
  expect((await session.go('continue')).reason).toBe('function breakpoint');
  expect((await session.frames()).map(({ name, line }) => `${name}:${line}`)).toEqual([
    'xorpoly:52',
    'crc8:45',
    'start:20',
  ]);
  await session.request('setInstructionBreakpoints', { breakpoints: [{ instructionReference: '0x0137', offset: 1 }] });
  expect(await session.go('continue')).toMatchObject({ reason: 'instruction breakpoint', line: 'andi a,POLY' });
});

describe('data breakpoints', () => {
  const PROGRAM = withVectors('ldi x,n / ldi n,1 / ld a,(x) / inc (x) / ldi y,0 / ld a,n / nop / jp $\nn .def 84h');

  it.each([
    ['write', {}, ['ld a,(x)', 'ldi y,0']],
    ['read', {}, ['inc (x)', 'ldi y,0', 'nop']],
    ['readWrite', {}, ['ld a,(x)', 'inc (x)', 'ldi y,0', 'nop']],
    ['write', { condition: 'n == 2' }, ['ldi y,0']],
    ['readWrite', { hitCondition: '4' }, ['nop']],
  ])('on %s %j stop after the access, also through X', async (access, extra, expected) => {
    const session = await debug(PROGRAM);
    await session.watch('n', access, extra);
    expect(await session.walk('continue', expected.length)).toEqual(expected);
  });

  it('can be had for a name or an address, but not for a flag', async () => {
    const session = await debug(PROGRAM);
    const info = (args) => session.request('dataBreakpointInfo', args);
    expect([
      await info({ name: 'dra' }),
      await info({ name: '85h', asAddress: true, bytes: 2 }),
      await info({ name: 'Z', variablesReference: await session.scope('Flags') }),
    ]).toMatchObject([{ dataId: 'data:0xC0', description: 'DRA (C0h)' }, { dataId: 'data:0x85+2' }, { dataId: null }]);
  });
});

describe('exceptions', () => {
  it.each([
    ['call start', {}, /Stack overflow/, /return address of this call is lost.*main\.asm:2/],
    ['jp $', { watchdog: 'hardware' }, /Watchdog/, /ran out.*main\.asm:2/],
    ['nop / .byte 5', {}, /Illegal/, /05h at 881h/],
    ['jrs 0,drb,$ ; @loop 1..8 / jp $', {}, /Assertion/, /1-8 turns, and this is turn 9.*main\.asm:2/],
    ['ldi a,3 ; @assert a == 4 / jp $', {}, /Assertion/, /a = 03h \(3\).*main\.asm:2/],
  ])('%s stops by default', async (code, attributes, title, text) => {
    const session = await debug(withVectors(code), attributes);
    expect(await session.go('continue')).toMatchObject({
      reason: 'exception',
      description: expect.stringMatching(title),
      text: expect.stringMatching(text),
    });
    expect((await session.request('exceptionInfo', { threadId: 1 })).description).toMatch(text);
  });

  it('others are printed, or stop when their filter is on', async () => {
    const session = await debug(
      withVectors('ld a,84h / ldi tscr,0c0h / ldi ior,10h / reti / jp $\nh inc 85h / jp $', { '0ff2h': 'jp h' }),
    );
    await session.request('setExceptionBreakpoints', { filters: ['interrupt'] });
    expect(await session.go('continue')).toMatchObject({
      text: 'Entered interrupt #3 (timer).',
      frame: { name: 'h: interrupt #3 (timer)' },
    });
    expect(session.events('output')[0]).toMatchObject({
      output: expect.stringContaining('before anything was written'),
      line: 2,
    });
    await session.request('setExceptionBreakpoints', { filters: ['unwritten-read'] });
    expect((await session.go('continue')).text).toContain('85h');
  });
});
