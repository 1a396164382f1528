import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { connectDebugger, debug } from '../support/debug-client';
import { ROOT, withVectors } from '../support/programs';

const example = (name) => readFileSync(path.join(ROOT, 'examples', name));
const filesOf = (name, change = (text) => text) => ({
  [`${name}.circuit.json`]: example(`${name}.circuit.json`),
  [`${name}.stimulus.json`]: change(example(`${name}.stimulus.json`).toString()),
});
const launch = (name, attributes = {}, files = filesOf(name)) =>
  debug(example(`${name}.asm`), { program: `${name}.asm`, ...attributes }, files);
const board = (session, columns = 1000) =>
  session.request('st6/board', { span: null, end: null, columns, allLanes: false });
const view = async (session, id) => (await board(session)).parts.find((part) => part.id === id).view;

async function runTo(session, name) {
  await session.request('setFunctionBreakpoints', { breakpoints: [{ name }] });
  return session.go('continue');
}

it('Reverse Continue takes characters off the LCD, and pins carry the names of their parts', async () => {
  const session = await launch('clock');
  await runTo(session, 'main');
  expect((await view(session, 'lcd')).text).toEqual(['ST6 CLOCK', '']);
  await session.request('setFunctionBreakpoints', { breakpoints: [{ name: 'lcddata' }] });
  await session.walk('reverseContinue', 2);
  expect((await view(session, 'lcd')).text).toEqual(['ST6 CLO', '']);
  expect((await board(session)).pins.find(({ name }) => name === 'PB7')).toMatchObject({
    labels: ['sensor'],
    measured: 1.1,
  });
});

it('decodes what is typed and stored, forgets it when going back, and saves it for st6 run', async () => {
  const session = await launch('console');
  const lane = async (name) =>
    (await board(session, 4096)).lanes.find((found) => found.name === name).frames.map(({ text }) => text);
  await runTo(session, 'readln');
  await session.request('st6/work', { part: 'terminal', action: { send: 'A\r' } });
  await runTo(session, 'readln');
  expect(await lane('terminal sent')).toEqual(['41 A', '0D']);
  expect((await lane('eeprom I2C')).join()).toMatch(/50 write,00,41,.*50 write NAK/);

  session.write('s.json', (await session.request('st6/stimulus')).text);
  const cycles = await session.evaluate('cycles');
  const { parts } = session.st6('run', 'console.asm', '--stimulus', 's.json', '--cycles', cycles, '--json').json();
  expect([parts.terminal.text, parts.eeprom.bytes[0]]).toEqual([(await view(session, 'terminal')).text, 0x41]);

  await session.go('reverseContinue');
  expect([await lane('terminal sent'), (await view(session, 'eeprom')).bytes[0]]).toEqual([[], 0xff]);
  await expect(session.request('st6/work', { part: 'eeprom', action: { send: 'A' } })).rejects.toThrow(
    /cannot be worked/,
  );
});

it.each([
  ['1302', null],
  ['1303', expect.stringMatching(/shows "1302" \(clock\.stimulus\.json:7/)],
])('debugs a scenario that expects %s to its end', async (digits, failure) => {
  const session = await launch(
    'clock',
    { test: 'clock.stimulus.json' },
    filesOf('clock', (text) => text.replace('1302', digits)),
  );
  if (failure) expect(await session.go('continue')).toMatchObject({ reason: 'exception', text: failure });
  await session.request('continue', { threadId: 1 });
  await session.until(() => expect(session.events('st6/testEnded')).toMatchObject([{ failure }]));
});

it('repeats @set when it goes back and forth in a test', async () => {
  const session = await debug(
    withVectors('jp start\n; @test t\ncheck\tclr a\n\tinc a ; @set a = a + 5\n\tnop\n\tnop\n\tret'),
    { test: 't' },
  );
  await session.walk('next', 3);
  await session.go('stepBack');
  expect(await session.evaluate('a')).toBe('06h (6)');
  await session.go('stepBack');
  expect(await session.evaluate('a')).toBe('00h (0)');
});

it('leads to the line of a mistake in the circuit that the launch names', async () => {
  const session = await connectDebugger({
    'main.asm': withVectors('stop'),
    'c.json': '{"parts": [\n{"id": "a", "type": "lamp"}]}',
  });
  await expect(session.launch({ circuit: 'c.json' })).rejects.toThrow(/"lamp" is not a type of part/);
  expect(session.events('st6/buildFailed')).toMatchObject([{ path: session.at('c.json'), line: 1 }]);
});
