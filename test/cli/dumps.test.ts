import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readIntelHex } from '../../core/image/intel-hex';
import { FORMATS, hexRecord, romOf } from '../support/dumps';
import { buildClean, fixture, ROOT, withVectors } from '../support/programs';
import { scratch } from '../support/scratch';

// The ST6263 has less ROM, and one page of EEPROM.
const lamp = readFileSync(path.join(ROOT, 'test/fixtures/firmware/lamp.asm'), 'utf8')
  .replace('st6265', 'st6263')
  .replace(/\.org 0?80h/, '.org 880h')
  .replace('drbr,EE1', 'drbr,EE0');
const small = buildClean(Buffer.from(lamp));
const sums = buildClean(fixture('sums.asm'));

it.each([
  ['a HEX file of 800h-FFFh', FORMATS.hex(romOf(small, 0xff, 0x800), 0x800)],
  ['a 4K dump', FORMATS.raw(romOf(small, 0xff, 0))],
  ['a 4K dump with option bytes', FORMATS['raw with option bytes'](romOf(small, 0xff, 0))],
  [
    'a dump with bytes in its reserved area',
    FORMATS.raw(romOf(small, 0xff, 0).map((byte, address) => (address >= 0xfa0 && address < 0xfb0 ? address : byte))),
  ],
])('the listing of %s keeps its device, draws no warning, and takes an edit', (_, dump) => {
  const { st6, write } = scratch({ dump, 'lamp.asm': Buffer.from(lamp) });
  const { stdout: listing, stderr } = st6('disasm', 'dump', '--device', 'st6263');
  expect([stderr, listing.includes('.vers "st6263"'), listing.match(/\.fill|\.byte 0ffh/g).length <= 2]).toEqual([
    '',
    true,
    true,
  ]);
  write('same.asm', Buffer.from(listing));
  write('longer.asm', Buffer.from(listing.replace(/^reset /m, 'reset nop\n')));
  expect(st6('build', 'same.asm', 'longer.asm', '--strict')).toMatchObject({ status: 0, stderr: '' });
  expect(st6('compare', 'dump', 'lamp.asm').status).toBe(0);
  expect(st6('compare', 'dump', 'longer.hex', '--json').json().differences).toEqual([
    { near: 'reset', first: [], second: [{ address: 0x880, text: 'nop' }] },
  ]);
});

it.each([
  ['chip.s19', 'srec'],
  ['chip.txt', 'log'],
  ['CHIP.1', 'raw with option bytes'],
  ['chip.asm', 'hex'],
  ['chip.hex', 'raw'],
])('runs, checks and reports %s, which holds %s', (name, format) => {
  const { st6 } = scratch({ [name]: FORMATS[format](romOf(sums, 0xff), 0x80), 'sums.asm': fixture('sums.asm') });
  const outcome = (file) => {
    const { a, pc, cycles } = st6('run', file, '--time', '20ms', '--json').json();
    return [a, pc, cycles, st6('report', file, '--json').json().stackDepth];
  };
  expect(outcome(name)).toEqual(outcome('sums.asm'));
  expect(st6('check', name, '--strict').status).toBe(0);
});

it('refuses text that is no dump', () => {
  const { st6 } = scratch({ 'chip.bin': 'No chip in the socket.\n' });
  for (const command of ['disasm', 'run', 'check'])
    expect(st6(command, 'chip.bin')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('chip.bin: This is text, but no dump'),
    });
});

it('warns of a misplaced dump, which --base places', () => {
  const { st6 } = scratch({ 'chip.bin': Buffer.from([...romOf(sums, 0xff), ...new Uint8Array(40).fill(0xff)]) });
  for (const command of ['disasm', 'run', 'check', 'report'])
    expect(st6(command, 'chip.bin').stderr).toMatch(/reset vector.*--base/);
  expect(st6('check', 'chip.bin', '--strict').status).toBe(1);
  for (const command of ['check', 'run']) expect(st6(command, 'chip.bin', '--strict', '--base', '80h').status).toBe(0);
});

it('reports the places of an image as addresses and labels', () => {
  const { st6 } = scratch({ 'chip.bin': romOf(buildClean(withVectors('reti / call one / jp $\none ret')), 0) });
  const { stdout } = st6('report', 'chip.bin');
  expect([stdout, stdout.includes('disassembled')]).toEqual([
    expect.stringMatching(/call sub_885 +881h, in reset/),
    false,
  ]);
  expect(st6('report', 'chip.bin', '--json').json().stackChain).toMatchObject([{ address: 0x881, label: 'reset' }]);
});

it('disassembles with the device and the clock of st6.json, unless flags give others', () => {
  const { st6 } = scratch({
    'st6.json': JSON.stringify({ programs: [{ main: 'chip.bin', device: 'st6225', clock: '1.3MHz' }] }),
    'chip.bin': romOf(buildClean(withVectors('reti / call one / jp $\none ret')), 0),
  });
  // RET takes 2 cycles of 13 clocks.
  expect(st6('disasm', 'chip.bin').stdout).toMatch(/\.vers "st6225"[^]*\(20 µs\)/);
  expect(st6('disasm', 'chip.bin', '--device', 'st6220', '--clock', '2.6MHz').stdout).toMatch(
    /\.vers "st6220"[^]*\(10 µs\)/,
  );
});

it('names both places where the option byte of a dump with an EEPROM may be', () => {
  const { st6 } = scratch({ 'chip.bin': Buffer.from([...romOf(sums, 0xff), 0x12, ...Array(63).fill(0xff), 0x34]) });
  expect(st6('disasm', 'chip.bin').stderr).toContain('EEPROM and 1 option byte (12 before it, or 34 after it)');
});

describe('st6 compare', () => {
  it('gives both checksums and the lines', () => {
    const { st6 } = scratch({
      'a.asm': withVectors('reti / ldi a,1 / jp start'),
      'b.asm': withVectors('reti / ldi a,2 / jp start'),
    });
    // 4D 17 01 09 88, and 09 88 as the vector.
    expect(st6('compare', 'a.asm', 'b.asm')).toMatchObject({
      status: 1,
      stdout:
        '- a.asm: checksum 0187h\n+ b.asm: checksum 0188h\n\nAt start:\n- 0881  ldi a,1\n+ 0881  ldi a,2\n\n1 difference.\n',
    });
  });

  it('ends in status 2 for a source with errors', () =>
    expect(scratch({ 'a.asm': '\tjp nowhere\n' }).st6('compare', 'a.asm', 'a.asm').status).toBe(2));
});

describe('an EEPROM file in Intel HEX', () => {
  const counter = `\t.vers "st6263"\n${withVectors('ldi drbr,1 / ldi eectl,1 / inc 2\nbusy jrs 1,eectl,busy / reti\nidle jp idle')}`;

  it('is read, and written back as HEX', () => {
    const { st6, at } = scratch({ 'm.asm': counter, 'e.eep': hexRecord(0, 0, [7, 8, 9]) + hexRecord(0, 1, []) });
    expect(st6('run', 'm.asm', '--eeprom', 'e.eep', '--time', '20ms').status).toBe(0);
    const text = readFileSync(at('e.eep'), 'utf8');
    expect([[...readIntelHex(text).bytes.subarray(0, 64)], text.endsWith('\r\n')]).toEqual([
      [7, 8, 10, ...Array(61).fill(0xff)],
      true,
    ]);
  });

  it.each([
    [hexRecord(64, 0, [1]) + hexRecord(0, 1, []), /byte at 40h/],
    [':0100000001FD\n:00000001FF\n', /e.hex:1: Bad checksum/],
  ])('is left alone if it does not fit (%#)', (text, message) => {
    const { st6, at } = scratch({ 'm.asm': counter, 'e.hex': text });
    expect(st6('run', 'm.asm', '--eeprom', 'e.hex')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(readFileSync(at('e.hex'), 'utf8')).toBe(text);
  });
});

it('does what docs/dumps.md says', () => {
  const { st6 } = scratch({ 'digits.asm': readFileSync(path.join(ROOT, 'examples/digits.asm')) });
  const commands = readFileSync(path.join(ROOT, 'docs/dumps.md'), 'utf8').match(/^st6 .*/gm);
  for (const line of ['st6 build digits.asm', ...commands])
    expect(st6(...line.split(' ').slice(1)), line).toMatchObject({ status: 0, stderr: '' });
});
