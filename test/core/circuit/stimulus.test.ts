import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseCircuit } from '../../../core/circuit/circuit';
import { formatStimulus } from '../../../core/circuit/format-stimulus';
import { parseStimulus } from '../../../core/circuit/stimulus';
import { build, ROOT } from '../../support/programs';

const names = build('count .def 84h', { device: '6210' });
const { device } = names;
const parts = [
  { id: 'go', type: 'button', pin: 'PA0' },
  { id: 'lamp', type: 'led', pin: 'PA1' },
  { id: 'keys', type: 'keypad', rows: ['PB0'], columns: ['PB1', 'PB2'], keys: ['1#'] },
  { id: 'tty', type: 'serial', toChip: 'PB3' },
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
