import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseCircuit } from '../../../core/circuit/circuit';
import { formatStimulus } from '../../../core/circuit/format-stimulus';
import { parseStimulus } from '../../../core/circuit/stimulus';
import { WARNING_CODES } from '../../../core/emulator/notices';
import { build, ROOT } from '../../support/programs';

const names = build('count .def 84h', { device: '6210' });
const { device } = names;
const parts = [
  { id: 'go', type: 'button', pin: 'PA0' },
  { id: 'lamp', type: 'led', pin: 'PA1' },
  { id: 'keys', type: 'keypad', rows: ['PB0'], columns: ['PB1', 'PB2'], keys: ['1#'] },
  { id: 'tty', type: 'serial', toChip: 'PB3' },
  { id: 'pot', type: 'potentiometer', pin: 'PB4' },
  { id: 'triac', type: 'triac', gate: 'PA2' },
  { id: 'motor', type: 'lag', input: 'triac.On', pin: 'PB5', time: '1s', frequency: [0, 100] },
];
const circuit = parseCircuit(JSON.stringify({ parts }), 'c.json', device);
const read = (text, hertz = 8e6) => parseStimulus(text, 's.json', { names, circuit, hertz });
const parse = (text, hertz = 8e6) => read(text, hertz).inputs;
const fitsSchema = new Ajv({ strict: false }).compile(
  JSON.parse(readFileSync(`${ROOT}/syntaxes/stimulus.schema.json`, 'utf8')),
);
const GOOD = '{"at": "2ms", "pin": "PA0", "level": 0}';

it('sorts entries by time, and the schema takes them', () => {
  const text = `[${GOOD}, {"at": "0ms", "pin": "pb0", "volts": 2.5}, {"at": "1.5 s", "pin": "NMI", "level": null}]`;
  expect(parse(text)).toEqual([
    { time: 0, pin: 8, volts: 2.5 },
    { time: 16000, pin: 0, volts: 0 },
    { time: 12e6, pin: 41, volts: null },
  ]);
  expect(fitsSchema(JSON.parse(text))).toBe(true);
});

it.each(WARNING_CODES)('the schema takes "without": "%s"', (without) =>
  expect(fitsSchema([{ at: '1s', without }])).toBe(true),
);

it.each([
  ['{"at": 2, "pin": "PA0", "level": 0}', /"at" must be a time with a unit/],
  ['{"at": "-1ms", "pin": "PA0", "level": 0}', /"at" must be/],
  ['{"at": "1ms", "pin": "PZ0", "level": 0}', /has no pin "PZ0".*PA0, PA1/],
  ['{"at": "1ms", "pin": "PA0", "level": 5}', /0, 1 or null/],
  ['{"at": "1ms", "pin": "PA0", "volts": 5.5}', /from 0 to 5/],
  ['{"at": "1ms", "pin": "PA0"}', /either/],
  ['{"at": "1ms", "pin": "PA0", "level": 1, "volts": 1}', /either/],
  ['{"at": "1ms", "pin": "PA0", "levle": 1}', /Did you mean "level"/],
  ['7', /expected an object/],
  ['{"at": "1s", "alway": "count"}', /Did you mean "always"/],
  ['{"at": "1s", "expect": "count", "for": "1s"}', /A wait is "within"/],
  ['{"at": "1s", "always": "count", "within": "1s"}', /Other times are "for"/],
  ['{"at": "1s", "pin": "PA0", "level": 1, "over": "1s"}', /goes with the "volts"/],
  ['{"at": "1s", "power": "off"}', /not one of true, false/],
  ['{"at": "1s", "measure": "PA0", "count": 1}', /needs "for"/],
  ['{"at": "1s", "for": "1s", "measure": "PA0"}', /needs something to expect/],
  ['{"at": "1s", "for": "1s", "measure": "PA0", "delay": "1ms..2ms"}', /"after" and "delay" go together/],
  ['{"at": "1s", "for": "1s", "measure": "PA0", "width": "400..600us"}', /each with its unit, such as "400us..600us"/],
  ['{"at": "1s", "for": "1s", "measure": "PA0", "count": "99-101"}', /such as 100 or "99..101"/],
  ['{"at": "1s", "without": "overflow"}', /stack-overflow/],
  ['{"at": "1s", "for": "1s", "measure": "PA0", "duty": 50}', /from 0 to 1/],
])('names the entry %s, and the schema refuses it', (entry, message) => {
  const text = `[\n${GOOD},\n${entry}\n]`;
  expect(() => parse(text)).toThrow(new RegExp(`^s\\.json:3:\\d+: entry 2: .*${message.source}`));
  expect(fitsSchema(JSON.parse(text))).toBe(false);
});

it.each([
  [`[${GOOD}\n${GOOD}]`, /s.json:2:1: .*comma expected/],
  [GOOD, /is a list/],
  ['', /not valid JSON/],
  ['['.repeat(100_000), /flat list/],
])('names the place of bad JSON (%#)', (text, message) => expect(() => parse(text)).toThrow(message));

it.each([
  ['"part": "key", "press": "1"', /no part "key". There are "go", "lamp", "keys", "tty"/],
  ['"part": "keys", "press": "2"', /no key "2". The keys are "1", "#"/],
  ['"part": "go", "press": "1"', /not one of true, false/],
  ['"part": "go", "send": "1"', /"go" takes "press"/],
  ['"part": "go", "press": true, "for": 5', /"for" must be a time/],
  ['"part": "lamp", "shows": "1"', /"lamp" cannot be worked, and has no text/],
  ['"part": "tty"', /takes one of "send", "shows", "contains"/],
  ['"part": "tty", "send": [256]', /more than 255/],
  ['"part": "tty", "send": "5 €"', /"€" does not fit a byte/],
  ['"part": "tty", "send": "a", "shows": "b"', /"shows" does not go with "part", "send"/],
  ['"part": "tty", "shows": 12', /must be text/],
  ['"always": "1 == 1"', /reads nothing of the chip/],
  ['"always": "count", "for": "0s"', /longer than 0/],
  ['"measure": "!pins.PA2", "for": "1s", "count": 1', /Did you mean "!PA2"/],
  ['"measure": "triac.Om", "for": "1s", "count": 1', /Did you mean "triac.On"/],
  ['"measure": "PA2", "for": "1s", "period": "9ms..2ms"', /comes first: "2ms..9ms"/],
  ['"part": "motor", "frequency": 50', /two ends, \[low, high\]/],
  ['"part": "motor", "frequency": [0, 50], "over": "1s"', /"over" does not go with/],
  ['"part": "pot", "volts": [1, 2]', /a number from 0 to 5/],
  ['"expect": "cuont == 1"', /Did you mean 'count'/],
  ['"expect": "count", "pin": "PA0"', /"pin" does not go with "expect"/],
])('names the choices for %s', (keys, message) =>
  expect(() => parse(`[\n{"at": "1ms", ${keys}}]`)).toThrow(
    new RegExp(`^s\\.json:2:\\d+: entry 1: .*${message.source}`),
  ),
);

it('writes what is done to parts, and what is expected, so that it reads back', () => {
  const entries = [
    { at: '1ms', part: 'keys', press: '#', for: '2ms' },
    { at: '2ms', part: 'go', press: true, for: '2ms' },
    { at: '5ms', part: 'tty', send: [0, 34, 255] },
    { at: '6ms', part: 'tty', shows: 'ok' },
    { at: '7ms', expect: 'count == 1' },
  ];
  const text = formatStimulus(read(JSON.stringify(entries)), device, 8e6);
  expect(JSON.parse(text)).toEqual([
    { at: '1ms', part: 'keys', press: '#' },
    { at: '2ms', part: 'go', press: true },
    { at: '3ms', part: 'keys', release: '#' },
    { at: '4ms', part: 'go', press: false },
    { at: '5ms', part: 'tty', send: '\0"ÿ' },
    ...entries.slice(3),
  ]);
  expect(parse(text)).toEqual(parse(JSON.stringify(entries)));
  expect([fitsSchema(entries), fitsSchema(JSON.parse(text))]).toEqual([true, true]);
});

it('writes ramps, power cuts and expectations over time so that they read back', () => {
  const entries = [
    { at: '0ms', always: 'count < 9' },
    { at: '1ms', pin: 'PB0', volts: 5, over: '2ms' },
    { at: '2ms', part: 'pot', volts: 1, over: '3ms' },
    { at: '3ms', part: 'motor', frequency: [0, 50] },
    { at: '4ms', power: false },
    { at: '5ms', power: true },
    { at: '6ms', within: '1s', part: 'tty', contains: 'ok' },
    {
      at: '7ms',
      for: '1s',
      measure: '!PA2',
      count: 3,
      width: '1ms..2ms',
      duty: '0.1..0.2',
      after: 'PA0',
      delay: '1ms..2ms',
    },
  ];
  expect(JSON.parse(formatStimulus(read(JSON.stringify(entries)), device, 8e6))).toEqual(entries);
  expect(fitsSchema(entries)).toBe(true);
});

it('writes files that read back to the same oscillator period', () => {
  const input = fc.record({
    time: fc.nat(2 ** 31 - 1).map((time) => time * 13),
    pin: fc.constantFrom(0, 8, 41),
    volts: fc.constantFrom(null, 0, 5, 1.23),
  });
  fc.assert(
    fc.property(fc.array(input), fc.constantFrom(8e6, 3_579_545, 32768), (inputs, hertz) => {
      const sorted = inputs.toSorted((left, right) => left.time - right.time);
      expect(parse(formatStimulus({ inputs: sorted, expectations: [] }, device, hertz), hertz)).toEqual(sorted);
    }),
  );
});
