import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findDevice } from '../../../core/devices/catalog';
import { formatStimulus, parseStimulus } from '../../../core/emulator/stimulus';
import { ROOT } from '../../support/programs';

const device = findDevice('6210');
const parse = (text, hertz = 8e6) => parseStimulus(text, 's.json', device, hertz);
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

it('writes files that read back to the same oscillator period', () => {
  const input = fc.record({
    time: fc.nat(2 ** 31 - 1).map((time) => time * 13),
    pin: fc.constantFrom(0, 8, 41),
    volts: fc.constantFrom(null, 0, 5, 1.23),
  });
  fc.assert(
    fc.property(fc.array(input), fc.constantFrom(8e6, 3_579_545, 32768), (inputs, hertz) => {
      const sorted = inputs.toSorted((left, right) => left.time - right.time);
      expect(parse(formatStimulus(sorted, device, hertz), hertz)).toEqual(sorted);
    }),
  );
});
