import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { URI } from 'vscode-uri';
import { connectDebugger, debug, inOwnProcess } from '../support/debug-client';
import { withVectors } from '../support/programs';

const SIMPLE = withVectors('ldi v,1 / ldi w,2 / jp $');

describe('launching', () => {
  it('is refused by build errors, which lead to their line', async () => {
    const session = await connectDebugger({ 'main.asm': '\tnop / ld 1,2' });
    await expect(session.launch()).rejects.toThrow(/build failed with 1 error\. main\.asm:2:5: One side/);
    expect([session.events('output'), session.events('st6/buildFailed')]).toMatchObject([
      [{ source: { path: session.at('main.asm') }, line: 2, column: 5 }],
      [{ line: 1, column: 4 }],
    ]);
  });

  it.each([
    [{ program: 'gone.asm' }, /Cannot read .*gone\.asm/],
    [{ device: '6211' }, /"device": Unknown device/],
    [{ speed: 'fast' }, /"speed": "fast" is not/],
    [{ clock: '8 MHertz' }, /"clock"/],
    [{ watchdog: true }, /"watchdog".*"software", "hardware"/],
    [{ includePaths: 'inc' }, /"includePaths": Expected a list/],
    [{ defines: { N: 'x' } }, /"defines"/],
    [{ stopOnEntry: 'yes' }, /"stopOnEntry"/],
    [{ stimulus: 'main.asm' }, /not valid JSON/],
    [{ eeprom: 'main.asm' }, /"eeprom".*is an input/],
    [{ test: 'one' }, /has no tests/],
  ])('names what is wrong with %j, and can be tried again', async (attributes, message) => {
    const session = await connectDebugger({ 'main.asm': SIMPLE });
    await expect(session.launch(attributes)).rejects.toThrow(message);
    await session.launch({ stimulis: 'x' });
    expect([(await session.go('configurationDone')).reason, session.output()]).toEqual([
      'entry',
      expect.stringContaining('Did you mean "stimulus"'),
    ]);
  });

  it('takes defines, include paths, a clock and a stimulus', async () => {
    const attributes = { defines: { N: '2ah' }, includePaths: ['inc'], clock: '1MHz', stimulus: 's.json' };
    const session = await debug(withVectors('.input "a.inc" / jp $'), attributes, {
      'inc/a.inc': '\tldi v,N',
      's.json': '[{"at": "0ms", "pin": "PA0", "level": 0}]',
    });
    await session.go('next');
    expect([
      await session.evaluate('v'),
      await session.evaluate('pins.PA0'),
      (await session.values('Timing')).Time,
    ]).toEqual(['2Ah (42)', '0', '104 µs']);
  });

  it('without debugging ignores breakpoints, and ends at an illegal opcode', async () => {
    const session = await connectDebugger({ 'main.asm': withVectors('nop / .byte 5') });
    await session.launch({ noDebug: true });
    await session.breakAt(['nop']);
    await session.request('configurationDone');
    await session.until(() => expect(session.events('terminated')).toHaveLength(1));
    expect([session.events('stopped'), session.events('exited'), session.output()]).toEqual([
      [],
      [{ exitCode: 1 }],
      expect.stringContaining('Illegal opcode 05h at 881h'),
    ]);
  });

  it.each([
    ['1', null],
    ['2', expect.stringContaining('a = 01h')],
  ])('runs a firmware test that expects %s', async (value, failure) => {
    const session = await debug(`t ldi a,1 ; @test one @assert a == ${value} / ret`, { test: 'one' });
    expect(session.entry.frame.name).toBe('one (test)');
    if (failure) await session.go('continue');
    await session.request('continue', { threadId: 1 });
    await session.until(() => expect(session.events('st6/testEnded')).toEqual([{ failure, cycles: 6 }]));
  });
});

describe('the protocol', () => {
  it('sends a response before the events that it causes', async () => {
    const session = await connectDebugger({ 'main.asm': SIMPLE });
    const launched = await session.client.send('launch', { program: session.at('main.asm') });
    const configured = await session.client.send('configurationDone');
    await session.until(() => expect(session.events('stopped')).toHaveLength(1));
    expect([launched.seq < session.sequence('initialized'), configured.seq < session.sequence('stopped')]).toEqual([
      true,
      true,
    ]);
  });

  it('counts from 0, and speaks in URIs, for a client that does', async () => {
    const session = await connectDebugger(
      { 'main.asm': SIMPLE },
      { linesStartAt1: false, columnsStartAt1: false, pathFormat: 'uri' },
    );
    const path = URI.file(session.at('main.asm')).toString();
    await session.launch({ stopOnEntry: false });
    await session.request('setBreakpoints', { source: { path }, breakpoints: [{ line: 2 }] });
    expect((await session.go('configurationDone')).frame).toMatchObject({ line: 2, column: 0, source: { path } });
    expect(await session.evaluate('v+w')).toBe('01h (1)');
  });

  it('refuses what it does not know, and ends at disconnect', async () => {
    const session = await inOwnProcess.connectDebugger({});
    await expect(session.request('restartFrame')).rejects.toThrow(/not supported/);
    await expect(session.request('next')).rejects.toThrow(/No program/);
    const exit = once(session.adapter, 'exit');
    await session.request('disconnect');
    expect((await exit)[0]).toBe(0);
  });
});

it.skipIf(process.platform === 'win32')('a program launched through a link keeps that spelling', async () => {
  const session = await connectDebugger({ 'real/src/main.asm': '\t.input "../inc/a.inc"', 'real/inc/a.inc': '\tjp $' });
  symlinkSync(session.at('real'), session.at('link'));
  await session.launch({ program: 'link/src/main.asm' });
  expect((await session.go('configurationDone')).frame.source.path).toBe(session.at('link/inc/a.inc'));
});

describe('while debugging', () => {
  it('a restart moves a data breakpoint with its variable, and drops those in the old text', async () => {
    const session = await debug(withVectors('nop / clr n / inc v / jp $\nn .def 84h'));
    await session.watch('n');
    session.write('main.asm', `; more\n${withVectors('nop / clr n / inc v / jp $\nn .def 90h')}`);
    await session.request('setBreakpoints', { source: (await session.frames())[0].source, breakpoints: [{ line: 3 }] });
    await session.go('restart');
    expect(await session.go('continue')).toMatchObject({
      reason: 'data breakpoint',
      text: expect.stringContaining('n (90h)'),
    });
  });

  it('a restart builds again and keeps the breakpoints; a broken source keeps the old run', async () => {
    const session = await debug(SIMPLE);
    await session.breakAt(['jp $']);
    session.write('main.asm', '\tld 1,2');
    await expect(session.request('restart')).rejects.toThrow(/build failed/);
    expect(await session.evaluate('cycles')).toBe('4');
    session.write('main.asm', SIMPLE.replace('v,1', 'v,9'));
    expect([
      (await session.go('restart')).reason,
      (await session.go('continue')).line,
      await session.evaluate('v'),
    ]).toEqual(['entry', 'jp $', '09h (9)']);
  });

  it('an edited source is shown as it was built, and breakpoints follow the lines that moved', async () => {
    const session = await debug(SIMPLE);
    session.write('main.asm', SIMPLE.replace('ldi w,2', 'inc x / inc y / inc x'));
    const { breakpoints } = await session.request('setBreakpoints', {
      source: { path: session.at('main.asm') },
      breakpoints: [{ line: 4 }, { line: 6 }],
    });
    expect(breakpoints).toMatchObject([
      { verified: false, message: expect.stringContaining('changed since the build') },
      { verified: true, line: 6 },
    ]);
    const { frame } = await session.go('continue');
    expect([frame.line, (await session.request('source', frame.source)).content, session.output()]).toEqual([
      4,
      expect.stringContaining('ldi w,2'),
      expect.stringContaining('Restart to build again'),
    ]);
  });

  it.each([rmSync, (file) => renameSync(file, `${file}.old`)])(
    'an include that goes away is still shown (%#)',
    async (remove) => {
      const session = await debug(withVectors('nop / .input "a.inc"'), {}, { 'a.inc': '\tinc v / jp $' });
      remove(session.at('a.inc'));
      const { frame } = await session.go('next');
      expect([(await session.request('source', frame.source)).content, session.output()]).toEqual([
        '\tinc v\n\tjp $',
        expect.stringContaining('a.inc is gone'),
      ]);
      await expect(session.request('restart')).rejects.toThrow(/Cannot find 'a\.inc'/);
    },
  );

  it('the EEPROM is saved at each stop, and a failure to save loses nothing', async () => {
    const session = await debug(withVectors('ldi drbr,1 / ldi eectl,1 / ldi 0,7 / jp $'), {
      device: '6262',
      eeprom: 'later/e.bin',
    });
    await session.walk('next', 3);
    expect(session.output().match(/Cannot write .*e\.bin/g)).toHaveLength(1);
    mkdirSync(session.at('later'));
    await session.go('next');
    await session.go('reverseContinue');
    expect(readFileSync(session.at('later/e.bin'))[0]).toBe(7);
  });
});
