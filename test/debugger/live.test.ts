import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { inOwnProcess } from '../support/debug-client';
import { ROOT, withVectors } from '../support/programs';

const { debug } = inOwnProcess;

const example = (name) => readFileSync(path.join(ROOT, 'examples', name));
const board = (session, values = undefined) =>
  session.request('st6/board', { span: null, end: null, columns: 4000, allLanes: false, values });
const plotOf = ({ plots }, name) => plots.find((plot) => plot.name === name);
const pointsOf = ({ points }) => points.flatMap((time, index) => (index % 3 === 0 ? [[time, points[index + 2]]] : []));
const COUNTER = `n .def 84h\nhigh .def 85h\n${withVectors('clr n / clr high / reti\nl inc v / jrnz l / inc n\nmark jp l')}`;

async function runTo(session, name, hits = 1) {
  await session.request('setFunctionBreakpoints', { breakpoints: [{ name }] });
  await session.walk('continue', hits);
}

it('shows any watch expression, and says why one has no value', async () => {
  const session = await debug(COUNTER);
  const texts = async () => (await board(session, ['n', 'n,le16', 'n,2', 'nn'])).values.map(({ text }) => text);
  expect((await texts()).slice(0, 3)).toEqual(Array(3).fill('never written'));
  await runTo(session, 'mark', 3);
  expect(await texts()).toEqual(['03h (3)', '0003h (3)', '03h 00h', expect.stringContaining("Did you mean 'n'")]);
  expect((await board(session)).plots.map(({ name, value }) => [name, value])).toEqual([
    ['n', 3],
    ['n,le16', 3],
  ]);
  await expect(board(session, Array(17).fill('n'))).rejects.toThrow(/up to 16/);
});

it('plots the past of a value that is added late, and travels to a moment of it', async () => {
  const session = await debug(COUNTER);
  await runTo(session, 'mark', 2);
  await session.evaluate('n = 100', 'repl');
  await runTo(session, 'mark', 2);
  const cycles = await session.evaluate('cycles');
  const points = pointsOf(plotOf(await board(session, ['n']), 'n'));
  expect([points.map(([, value]) => value), await session.evaluate('cycles')]).toEqual([
    [null, 0, 1, 2, 100, 101, 102],
    cycles,
  ]);
  expect(await session.go('st6/travel', { seconds: points[5][0] })).toMatchObject({
    reason: 'goto',
    line: 'mark jp l',
  });
  expect(await session.evaluate('n')).toBe('65h (101)');
  await session.go('stepBack');
  expect(plotOf(await board(session), 'n')).toMatchObject({ value: 100, points: { length: 15 } });
});

it('says that it has moved before it answers a travel, so that an editor drops the last stop', async () => {
  const session = await debug(COUNTER);
  await runTo(session, 'mark', 2);
  const { seq } = await session.client.send('st6/travel', { seconds: 0 });
  expect(session.sequence('continued')).toBeLessThan(seq);
});

it('plots a lag and an analog pin by themselves, and travel stops a running program', async () => {
  const session = await debug(
    example('motor.asm'),
    { stimulus: 's.json' },
    {
      'main.circuit.json': example('motor.circuit.json'),
      's.json': '[{"at": "0s", "part": "run", "press": true}, {"at": "0s", "part": "knob", "volts": 4, "over": "1s"}]',
    },
  );
  await runTo(session, 'ctl', 25);
  const state = await board(session);
  expect(state.plots.map(({ name, unit }) => `${name} ${unit}`)).toEqual(['motor Hz', 'PB4 V']);
  expect(state.lanes.filter(({ name, label }) => name.startsWith('INT') && label !== '')).toEqual([]);
  expect(pointsOf(plotOf(state, 'PB4')).find(([time]) => time >= 0.5)[1]).toBeCloseTo(3, 1);
  const [time, speed] = pointsOf(plotOf(state, 'motor')).find(([at]) => at >= 1.5);
  await session.request('setFunctionBreakpoints', { breakpoints: [] });
  await session.request('continue', { threadId: 1 });
  await session.go('st6/travel', { seconds: time });
  const then = await board(session);
  expect([then.running, then.now, plotOf(then, 'motor').value]).toEqual([
    false,
    expect.closeTo(time, 4),
    expect.closeTo(speed, -1),
  ]);
  expect(speed).toBeGreaterThan(300);
});

it('stops where @always or always is broken, in either direction', async () => {
  const session = await debug(
    `; @always n != 2\n${COUNTER}`,
    { stimulus: 's.json' },
    { 's.json': '[{"at": "0s", "always": "n != 4"}]' },
  );
  await session.request('setExceptionBreakpoints', { filters: ['assertion'] });
  const broken = { reason: 'exception', line: 'mark jp l', text: expect.stringMatching(/@always n != 2.*main.asm:10/) };
  expect(await session.go('continue')).toMatchObject(broken);
  expect((await session.go('continue')).text).toMatch(/Expected n != 4 to hold.*s.json:1/);
  expect(await session.go('reverseContinue')).toMatchObject(broken);
  expect((await session.go('continue')).text).toMatch(/Expected n != 4/);
});

it.each([
  ['count": 100', null],
  ['count": 99', expect.stringContaining('there are 100 pulses')],
])('debugs a scenario over time to its end, with %s', async (count, failure) => {
  const stimulus = example('motor.stimulus.json').toString().replace('count": 100', count);
  const session = await debug(
    example('motor.asm'),
    { test: 'motor.stimulus.json' },
    { 'main.circuit.json': example('motor.circuit.json'), 'motor.stimulus.json': stimulus },
  );
  await session.request('setExceptionBreakpoints', { filters: [] });
  await session.request('continue', { threadId: 1 });
  await session.until(() => expect(session.events('st6/testEnded')).toMatchObject([{ failure }]));
});

it.each([
  ['nothing stops at assertions', [], []],
  ['a data breakpoint stops first', ['assertion'], ['n']],
])('a broken @always fails a scenario though %s', async (_, filters, watched) => {
  const session = await debug(
    `n .def 84h ; @always n == 0\n; @scenario s.json\n${withVectors('reti / inc n\nl jp l')}`,
    { test: 's.json' },
    { 's.json': '[{"at": "1ms", "pin": "PA0", "level": 0}]' },
  );
  await session.request('setExceptionBreakpoints', { filters });
  for (const name of watched) {
    const { dataId } = await session.request('dataBreakpointInfo', { name });
    await session.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
    expect(await session.go('continue')).toMatchObject({ reason: 'data breakpoint' });
  }
  await session.request('continue', { threadId: 1 });
  await session.until(() => expect(session.events('st6/testEnded')).toHaveLength(1));
  expect(session.events('st6/testEnded')).toMatchObject([{ failure: expect.stringContaining('@always n == 0') }]);
});
