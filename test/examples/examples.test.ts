import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { formatSource } from '../../core/editing/format';
import { runTest } from '../../core/testing/run-test';
import { analyse, boot, ROOT } from '../support/programs';

const example = (name) => readFileSync(path.join(ROOT, 'examples', name));
const json = (name) => JSON.parse(example(name).toString());
const partsOf = (name) =>
  existsSync(path.join(ROOT, 'examples', `${name}.circuit.json`)) ? json(`${name}.circuit.json`).parts : [];
const wired = (name, options = {}) => boot(example(`${name}.asm`), { parts: partsOf(name), ...options });
const [PA0, PB7] = [0, 15];
const edges = ({ changes }, pin) =>
  changes
    .filter(({ signal, time }) => signal === pin && time > 1000)
    .map(({ time, level }) => ({ ms: time / 8e3, level }));

it.each(readdirSync(path.join(ROOT, 'examples')).filter((name) => name.endsWith('.asm')))(
  '%s is formatted, has no diagnostic, and runs without a notice',
  (name) => {
    const { analysis, all } = analyse(example(name));
    const edits = formatSource(analysis.assembly.files.get('main.asm'), analysis.assembly);
    expect([
      all,
      edits,
      wired(path.parse(name).name, { watchdog: name === 'button.asm' ? 'software' : 'hardware' }).runFor(2).notices,
    ]).toEqual([[], [], []]);
  },
);

it('blink.asm changes its LED every half second', () => {
  expect(
    edges(boot(example('blink.asm')).runFor(1.6), PA0).map(({ ms, level }) => [Math.round(ms / 100), level]),
  ).toEqual([
    [5, 0],
    [10, 1],
    [15, 0],
  ]);
});

it('button.asm toggles once for a press that bounces', () => {
  expect(edges(wired('button', { stimulus: json('button.stimulus.json') }).runFor(1), PA0)).toEqual([
    { ms: expect.closeTo(122, 0), level: 1 },
  ]);
});

it.each([1.25, 2.5, 3.75])('dimmer.asm turns %d V into its share of high time', (volts) => {
  const chip = boot(example('dimmer.asm'), { stimulus: [{ at: '0ms', pin: 'PA0', volts }] }).runFor(0.01);
  const pulses = edges(chip, PB7).slice(-4);
  const [rise, fall, nextRise] = pulses.slice(pulses.findIndex(({ level }) => level === 1)).map(({ ms }) => ms);
  expect([(fall - rise) / (nextRise - rise), nextRise - rise]).toEqual([
    expect.closeTo(volts / 5, 6),
    expect.closeTo(0.512, 6),
  ]);
});

it('digits.asm shows 0 to 9, and starts again', () => {
  const chip = boot(example('digits.asm')).runFor(0.2);
  const shown = Array.from({ length: 11 }, () => [chip.peek('drb') & 0x7f, chip.runFor(0.49)][0]);
  expect(shown).toEqual([0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f, 0x3f]);
});

it('the LEDs and the digit of the examples show what their programs do', () => {
  expect([
    wired('blink').runFor(0.2).part('lamp'),
    wired('dimmer').runFor(0.1).part('lamp'),
    wired('digits').runFor(1.7).part('digit'),
  ]).toEqual([{ brightness: 1 }, { brightness: expect.closeTo(0.5, 1) }, { text: '3' }]);
});

it.each(['button', 'clock', 'console'])('%s.asm meets the expectations of its scenario, without a notice', (name) => {
  const { verdicts, notices } = wired(name, { stimulus: json(`${name}.stimulus.json`) }).runFor(1.5);
  expect([new Set(verdicts), notices]).toEqual([new Set(['holds']), []]);
});

it('arithmetic.asm passes its four tests', () => {
  const { analysis } = analyse(example('arithmetic.asm'));
  expect(analysis.annotations.tests.map((test) => runTest(analysis, test).failure)).toEqual([
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});
