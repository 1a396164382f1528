import { symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { connectDebugger, debug } from '../support/debug-client';

const MAIN = `
        .org 880h
reset   ldi a,MODEL
        .org 0ffeh
        jp reset
`;

describe('st6.json', () => {
  const programs = [
    { name: 'one', main: 'main.asm', defines: { MODEL: 1 }, device: 'st6220' },
    { name: 'two', main: 'main.asm', defines: { MODEL: 2 } },
  ];

  it.each([
    [{}, '1', 'ST6220'],
    [{ programName: 'two', editorSettings: { defaultDevice: 'st6210', defines: { MODEL: 7 } } }, '2', 'ST6210'],
    [{ defines: { MODEL: 3 }, device: 'st6260' }, '3', 'ST6260'],
  ])('with the attributes %j gives model %s on the %s', async (attributes, model, device) => {
    const session = await debug(MAIN, attributes, { 'st6.json': JSON.stringify({ programs }) });
    expect(await session.evaluate('MODEL')).toContain(`0${model}h`);
    expect((await session.request('threads')).threads[0].name).toBe(device);
  });

  it('when broken refuses the launch at its line', async () => {
    const session = await connectDebugger({ 'main.asm': MAIN, 'st6.json': '{\n"programs": 1}' });
    await expect(session.launch()).rejects.toThrow(/st6.json:2:13/);
    await session.until(() =>
      expect(session.events('st6/buildFailed')).toMatchObject([{ path: session.at('st6.json'), line: 1 }]),
    );
  });
});

it.skipIf(process.platform === 'win32')(
  'a stop in a linked folder shows the file where the user knows it',
  async () => {
    const session = await connectDebugger({
      'p/main.asm': '\t.input "lib/sub.inc"',
      'elsewhere/sub.inc': 'start\tjp start',
    });
    symlinkSync(session.at('elsewhere'), session.at('p/lib'));
    await session.launch({ program: 'p/main.asm' });
    expect((await session.go('configurationDone')).frame.source.path).toBe(session.at('p/lib/sub.inc'));
  },
);
