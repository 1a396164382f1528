import { describe, expect, it } from 'vitest';
import { connectDebugger, debug } from '../support/debug-client';
import { fixture, withVectors } from '../support/programs';

const CALLS = withVectors('reti / call p / clr a / jrz far / inc w\nfar jp $\np call q / inc x / ret\nq inc y / ret');
const MACROS = `\t.macro inner / inc x / inc y / .endm / .macro outer / inner / inc v / .endm\n${withVectors('nop / outer / inc w / jp $')}`;
const TICKING = withVectors(
  'ldi tcr,1 / ldi tscr,78h / ldi ior,10h / reti / inc v / ldi tcr,200 / wait / inc w / jp $\nh res 7,tscr / inc x / reti',
  { '0ff2h': 'jp h' },
);

describe('stepping', () => {
  it.each([
    ['over calls and branches', CALLS, 'next', ['call p', 'clr a', 'jrz far', 'far jp $', 'far jp $']],
    ['into calls', CALLS, 'stepIn', ['call p', 'p call q', 'q inc y', 'ret', 'inc x']],
    ['over a macro', MACROS, 'next', ['outer', 'inc w']],
    ['into macros', MACROS, 'stepIn', ['outer', 'inner', 'inc x', 'inc y', 'inc v', 'inc w']],
    [
      'over interrupts and a WAIT',
      TICKING,
      'next',
      ['ldi tscr,78h', 'ldi ior,10h', 'reti', 'inc v', 'ldi tcr,200', 'wait', 'inc w'],
    ],
    ['into an interrupt', TICKING, 'stepIn', ['ldi tscr,78h', 'ldi ior,10h', 'reti', 'jp h', 'h res 7,tscr']],
  ])('%s', async (_, source, command, expected) => {
    const session = await debug(source);
    expect(await session.walk(command, expected.length)).toEqual(expected);
    expect(await session.walk('stepBack', expected.length)).toEqual([
      ...expected.slice(0, -1).reverse(),
      session.entry.line,
    ]);
  });

  it('by instruction goes through a macro', async () => {
    expect(await (await debug(MACROS)).walk('next', 4, { granularity: 'instruction' })).toEqual([
      'inc x',
      'inc y',
      'inc v',
      'inc w',
    ]);
  });

  it.each([
    [CALLS, 3, ['inc x', 'clr a', 'jrz far']],
    [MACROS, 3, ['inc v', 'inc w']],
    [TICKING, 5, ['inc v']],
  ])('out of a routine, a macro or a handler (%#)', async (source, stepsIn, expected) => {
    const session = await debug(source);
    await session.walk('stepIn', stepsIn);
    expect(await session.walk('stepOut', expected.length)).toEqual(expected);
  });

  it('over a call stops at a breakpoint inside', async () => {
    const session = await debug(CALLS);
    await session.breakAt(['inc y']);
    await session.go('next');
    expect(await session.go('next')).toMatchObject({ reason: 'breakpoint', line: 'q inc y' });
  });

  it('on a WAIT that nothing ends can be paused, and a pin then ends it', async () => {
    const session = await debug(
      withVectors('ldi ora,1 / ldi ior,10h / reti / wait / inc w / jp $', { '0ff6h': 'reti' }),
    );
    await session.walk('next', 3);
    await session.request('next', { threadId: 1 });
    await session.until(async () => expect(Number(await session.evaluate('cycles'))).toBeGreaterThan(1000));
    expect(await session.go('pause')).toMatchObject({ reason: 'pause', line: 'wait' });
    await session.set('Pins', 'PA0', '0');
    expect((await session.go('next')).line).toBe('inc w');
  });

  it('over a macro that starts with a loop passes the breakpoint on its call', async () => {
    const session = await debug(
      `\t.macro spin ?l\nl dec x / jrnz l / .endm\n${withVectors('ldi x,5 / spin ; here / inc w / jp start')}`,
    );
    await session.breakAt(['here']);
    expect([
      ...(await session.walk('next', 2)),
      ...(await session.walk('continue', 1)),
      await session.evaluate('x'),
    ]).toEqual(['spin ; here', 'inc w', 'spin ; here', '05h (5)']);
  });

  it('jumps to a line', async () => {
    const session = await debug(CALLS);
    const { targets } = await session.request('gotoTargets', {
      source: { path: session.at('main.asm') },
      line: session.lineOf('inc w'),
    });
    expect(await session.go('goto', { targetId: targets[0].id })).toMatchObject({ reason: 'goto', line: 'inc w' });
  });

  it.each(['max', 'realtime'])('pause answers before the first stop, at speed %s', async (speed) => {
    const session = await connectDebugger({ 'main.asm': fixture('sums.asm') });
    await session.launch({ stopOnEntry: false, speed });
    await session.request('configurationDone');
    expect((await session.go('pause')).reason).toBe('pause');
  });
});

describe('going back', () => {
  it('counts hits from before a breakpoint was set', async () => {
    const session = await debug(withVectors('clr v\nl inc v / nop / jp l'));
    await session.breakAt([{ at: 'nop', condition: 'v == 10' }]);
    await session.go('continue');
    await session.breakAt([{ at: 'nop', hitCondition: '>= 1' }]);
    await session.walk('continue', 1);
    await session.walk('reverseContinue', 3);
    expect(await session.evaluate('v')).toBe('08h (8)');
    await session.go('continue');
    expect(await session.evaluate('v')).toBe('09h (9)');
  });

  it('judges a jump to a line by where it led', async () => {
    const session = await debug(withVectors('nop / ldi a,1 / ldi a,2 / ldi a,3 / ldi a,4 / jp $'));
    await session.breakAt(['a,1']);
    await session.go('continue');
    const { targets } = await session.request('gotoTargets', {
      source: { path: session.at('main.asm') },
      line: session.lineOf('a,3'),
    });
    await session.go('goto', { targetId: targets[0].id });
    await session.go('next');
    expect((await session.go('reverseContinue')).description).toBe('Start of history');
    await session.breakAt(['a,3']);
    expect(await session.go('continue')).toMatchObject({ reason: 'breakpoint', line: 'ldi a,3' });
  });

  it('finds who wrote `outputs` in THERMO.ASM', async () => {
    const session = await debug(fixture('THERMO.ASM'));
    await session.breakAt([{ at: 'jp wait', condition: 'ticks == 200' }]);
    await session.go('continue');
    await session.watch('outputs');
    expect(await session.go('reverseContinue')).toMatchObject({ reason: 'data breakpoint', line: 'set led,outputs' });
    expect(await session.evaluate('outputs')).toBe('01h (1)');
    expect(await session.walk('reverseContinue', 2)).toEqual(['show res led,outputs', 'set heater,outputs']);
  });

  it('honours conditions and hit counts, far back, and says when it reaches the start', async () => {
    const session = await debug(fixture('sums.asm'));
    const rounds = async () => (Number(await session.evaluate('cycles')) - 3376) / 3374 + 1;
    await session.breakAt([{ at: 'done     jp', hitCondition: '% 1000' }]);
    await session.walk('continue', 3);
    await session.go('reverseContinue');
    expect(await rounds()).toBe(2000);
    await session.go('continue');
    expect(await rounds()).toBe(3000);
    await session.breakAt([{ at: 'done     jp', condition: 'cycles < 4000' }]);
    await session.go('reverseContinue');
    expect(await rounds()).toBe(1);
    expect(await session.go('reverseContinue')).toMatchObject({ description: 'Start of history', line: 'jp start' });
    expect([(await session.go('stepBack')).description, await session.evaluate('cycles')]).toEqual([
      'Start of history',
      '0',
    ]);
  });

  it('takes peripherals and pins back, through a sleep', async () => {
    const session = await debug(fixture('THERMO.ASM'));
    await session.breakAt([{ at: 'ld save_a,a', condition: 'ticks == 9' }]);
    await session.go('continue');
    const view = async () => [
      await session.values('Peripherals'),
      await session.values('Pins'),
      await session.values('Flags'),
    ];
    const before = await view();
    await session.breakAt([{ at: 'ld save_a,a', condition: 'ticks == 9 || ticks == 17' }]);
    await session.go('continue');
    expect(await view()).not.toEqual(before);
    await session.go('reverseContinue');
    expect([await view(), await session.walk('stepBack', 2)]).toEqual([before, ['jp tick', 'wait wait']]);
  });

  it('repeats an edit on the way forward, unless a new one starts another future', async () => {
    const session = await debug(withVectors('clr v / inc v / inc v / inc v / jp $'));
    await session.walk('next', 3);
    await session.set('Registers', 'V', '50');
    await session.walk('stepBack', 2);
    await session.walk('next', 3);
    expect(await session.evaluate('v')).toBe('33h (51)');
    await session.walk('stepBack', 3);
    await session.set('Registers', 'V', '10');
    await session.walk('next', 3);
    expect(await session.evaluate('v')).toBe('0Dh (13)');
  });
});
