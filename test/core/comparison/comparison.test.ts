import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compare } from '../../../core/comparison/comparison';
import { readRawDump } from '../../../core/image/binary';
import { programFromAssembly, programFromImage } from '../../../core/program/program';
import { romOf } from '../../support/dumps';
import { buildClean, ROOT } from '../../support/programs';

const clock = readFileSync(path.join(ROOT, 'test/fixtures/firmware/clock.asm'), 'utf8');
const built = (source) => buildClean(Buffer.from(source));
const assembly = built(clock);
const dumpOf = (rom) => programFromImage(readRawDump(rom, assembly.device).image, assembly.device);
const original = dumpOf(romOf(assembly, 0xff));
const changes = (other) =>
  compare(original, other).differences.map(({ first, second }) =>
    [first, second].map((lines) => lines.map(({ text }) => text).join('; ')),
  );

it('counts fill and reserved areas as nothing', () => {
  // The index of a digit has no bound, so the fill after the digits' table stays as it is.
  const refilled = romOf(assembly, 0, 0).map((byte, at) => (at >> 6 === 0xe00 >> 6 ? original.image.bytes[at] : byte));
  const withTestCode = refilled.slice().fill(0x5a, 0xfa0, 0xfb0).fill(0x12, 0, 8);
  for (const other of [programFromAssembly(assembly), dumpOf(refilled), dumpOf(withTestCode)])
    expect(compare(original, other)).toMatchObject({ same: true, differences: [] });
});

it('counts fill that an index may reach, and says that nothing else differs', () => {
  const { same, differences, notes } = compare(original, dumpOf(romOf(assembly, 0)));
  expect([same, notes]).toEqual([false, [expect.stringContaining('00h against FFh')]]);
  const addresses = differences.flatMap(({ first, second }) => [...first, ...second].map(({ address }) => address));
  expect(new Set(addresses.map((address) => address >> 6))).toEqual(new Set([0xe00 >> 6]));
});

it('names the routines and loops that take another time', () => {
  // A turn of ms2 is DEC and JRNZ: 4 and 2 cycles. NOP takes 2.
  const { timing } = compare(
    programFromAssembly(assembly),
    programFromAssembly(built(clock.replace('jrnz ms2', 'nop\n $&'))),
  );
  expect(timing).toContainEqual({
    kind: 'loop',
    name: 'ms2',
    first: { least: 6, most: 6 },
    second: { least: 8, most: 8 },
  });
  expect(timing.map(({ name }) => name)).toEqual(expect.arrayContaining(['ms1', 'msec', 'lcdinit']));
  expect(timing.map(({ name }) => name)).not.toContain('split');
});

it.each([
  ['a constant', 'ldi hours,12', 'ldi hours,7', [['ldi ram_8E,0ch', 'ldi ram_8E,7']]],
  ['a line less', '        clr temp\n', '', [['clr ram_99', '']]],
  ['a line at a label', 'lcdstr  ld', 'lcdstr  inc w\n ld', [['', 'inc w']]],
  ['a longer text', 'ST6 CLOCK"\n', 'ST6 ALARM CLOCK"\n', [['.asciz "ST6 CLOCK"', '.asciz "ST6 ALARM CLOCK"']]],
  ['another target', 'jp meas1', 'jp measure', [['jp loc_13E', 'jp measure']]],
  ['a table that only moved', '.org 0e40h', '.org 0e80h', [['.org 0e40h', '.org 0e80h']]],
])('shows %s', (_, from, to, expected) =>
  expect(changes(programFromAssembly(built(clock.replace(from, to))))).toEqual(expected),
);

it('misses no byte of the program that is changed, even to the value of fill', () => {
  const addresses = [...assembly.image.written.keys()].filter((address) => assembly.image.written[address]);
  fc.assert(
    fc.property(fc.constantFrom(...addresses), fc.oneof(fc.constantFrom(0, 0xff), fc.nat(255)), (address, value) => {
      fc.pre(assembly.image.bytes[address] !== value);
      const { same, differences } = compare(original, dumpOf(romOf(assembly, 0, 0).fill(value, address, address + 1)));
      expect([same, differences.length > 0]).toEqual([false, true]);
    }),
    { numRuns: 25 },
  );
}, 120_000);

it('lines up the code of two sources that nothing calls', () => {
  const withSpare = clock.replace('; Splits A', 'spare call split\n jp showtime\n$&');
  const [before, after] = [withSpare, withSpare.replace('main    ldi', 'main nop\n ldi')].map((source) =>
    programFromAssembly(built(source)),
  );
  expect(compare(before, after).differences).toMatchObject([{ near: 'main', first: [], second: [{ text: 'nop' }] }]);
});
