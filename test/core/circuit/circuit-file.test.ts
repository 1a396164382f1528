import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { EMPTY_CIRCUIT, expandWires, usualKeys, withPart } from '../../../core/circuit/add-part';
import { labelsOf, parseCircuit } from '../../../core/circuit/circuit';
import { PART_TYPES } from '../../../core/circuit/part-types';
import { findDevice } from '../../../core/devices/catalog';
import { fixture, ROOT } from '../../support/programs';

const parse = (text, device = '6210') => parseCircuit(text, 'c.json', findDevice(device));
const schema = JSON.parse(readFileSync(`${ROOT}/syntaxes/circuit.schema.json`, 'utf8'));
const fitsSchema = new Ajv({ strict: false }).compile(schema);
const LED = '{ "id": "a", "type": "led", "pin": "PA0" }';

it('names what is wired to each pin', () => {
  const text = fixture('../firmware/clock.circuit.json').toString();
  expect([0, 4, 15].map((pin) => labelsOf(parse(text, '6225'), pin))).toEqual([
    ['digits 1', 'keys row 1'],
    ['lcd D4'],
    ['sensor'],
  ]);
  expect(fitsSchema(JSON.parse(text))).toBe(true);
});

it.each([
  ['"id": "b", "type": "led", "pin": "PC4"', /ST6210 has no pin "PC4". There are PA0, PA1/],
  ['"id": "b", "type": "led", "pin": "sr.Q8"', /no part has the output "sr.Q8"/],
  ['"id": "b", "type": "keypd"', /Did you mean "keypad"\? The types are led, button/],
  ['"id": "b", "type": "led", "pin": "PA1", "anode": 1', /The keys are id, type, pin, color/],
  ['"id": "b", "type": "led"', /"b" needs "pin"/],
  ['"id": "a", "type": "led", "pin": "PA1"', /two parts are called "a"/],
  ['"type": "led", "pin": "PA1"', /needs an "id"/],
  ['"id": "b", "type": "button", "pin": "PA1", "to": "gnd"', /not one of "ground", "supply"/],
  ['"id": "b", "type": "hd44780", "rs": "PA1", "e": "PA2", "data": ["PB0"]', /list of 4 or 8 wires/],
  ['"id": "b", "type": "keypad", "rows": ["PA1"], "columns": ["PA2"], "keys": ["12"]', /1 string of 1 character/],
  ['"id": "b", "type": "potentiometer", "pin": "!PB0"', /no inverter/],
  ['"id": "b", "type": "lag", "input": "PA1", "pin": "PB0", "time": "1s"', /either "volts" or "frequency"/],
  ['"id": "b", "type": "lag", "input": "PA1", "pin": "PB0", "time": "0s", "volts": [0, 5]', /longer than 0/],
  ['"id": "b", "type": "triac", "gate": "PA1", "zerocross": "PB0"', /Did you mean "zeroCross"/],
  ['"id": "b", "type": "potentiometer", "pin": "PB0", "noise": "5mV"', /"noise" must be a number/],
  [
    '"id": "b", "type": "hd44780", "rs": "PA1", "e": "PA2", "data": ["PB0", "PB1", "PB2", "PB3"], "split": true',
    /"rows": 1/,
  ],
  ['"id": "b", "type": "serial"', /"fromChip", "toChip" or both/],
  ['"id": "b", "type": "pulses", "pin": "PA1", "frequency": 50, "duty": 50', /above 0 and below 1/],
])('refuses %s at its line', (keys, message) =>
  expect(() => parse(`{"version": 1, "parts": [ // two\n${LED},\n{${keys}}]}`)).toThrow(
    new RegExp(`^c\\.json:3:\\d+: .*${message.source}`),
  ),
);

it('refuses a later version', () =>
  expect(() => parse('{"version": 2, "parts": []}')).toThrow(/needs a newer release/));

it.each(PART_TYPES)('the schema has the keys of $type, and a snippet that is right', ({ type, fields }) => {
  const { allOf, defaultSnippets } = schema.properties.parts.items;
  const { properties, required } = allOf.find((branch) => branch.if.properties.type.const === type).then;
  expect(Object.keys(properties)).toEqual(['id', 'type', 'comment', ...Object.keys(fields)]);
  expect(required).toEqual(Object.keys(fields).filter((key) => !fields[key].absent));
  const { body } = defaultSnippets.find(({ label }) => label === type);
  const text = JSON.stringify({ parts: [body] }).replace(/\$\{\d[:|](\w+)[^}]*\}/g, '$1');
  expect([parse(text).length, fitsSchema(JSON.parse(text))]).toEqual([1, true]);
});

describe('adding a part', () => {
  const part = { id: 'b', type: 'led', pin: 'PA1' };
  const added = '{ "id": "b", "type": "led", "pin": "PA1" }';

  it.each([
    [EMPTY_CIRCUIT, `{\n  "version": 1,\n  "parts": [\n    ${added}\n  ]\n}\n`],
    [`{"parts": [\r\n\t${LED} // one, red\r\n]}`, `{"parts": [\r\n\t${LED}, // one, red\r\n\t${added}\r\n]}`],
    [`{"parts": [\n  ${LED},\n]}`, `{"parts": [\n  ${LED},\n  ${added}\n]}`],
    [`{\n  "parts": [${LED}]\n}`, `{\n  "parts": [\n    ${LED},\n    ${added}\n  ]\n}`],
    [`{"parts": [\n  ${LED} /* , // */ ,\n]}`, `{"parts": [\n  ${LED} /* , // */ ,\n  ${added}\n]}`],
    [`{"parts": [\n  ${LED} /* ],\n */ ]}`, `{"parts": [\n  ${LED}, /* ],\n */\n  ${added}\n  ]}`],
    ['{"parts": [ // none, yet\n]}', `{"parts": [ // none, yet\n    ${added}\n]}`],
    ['{\n\t"parts": []\n}', `{\n\t"parts": [\n\t\t${added}\n\t]\n}`],
    ['{\n    "parts": []\n}', `{\n    "parts": [\n        ${added}\n    ]\n}`],
  ])('keeps comments and layout (%#)', (before, after) => expect(withPart(before, 'c.json', part)).toBe(after));

  it('reads ranges of wires, and proposes keys', () => {
    expect(expandWires('pb0-2, !PA3-PA2 sr.Q6-7 nmi').join()).toBe('PB0,PB1,PB2,!PA3,!PA2,sr.Q6,sr.Q7,NMI');
    expect([usualKeys(4, 3), usualKeys(2, 2)]).toEqual(['123 456 789 *0#', '12 34']);
  });
});
