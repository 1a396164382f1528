import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_DEVICE } from '../../core/devices/catalog';
import { readImage } from '../../core/image/read-image';
import { inspect } from '../../core/inspection/inspection';
import { FORMATS, romOf } from '../support/dumps';
import { buildClean, ROOT } from '../support/programs';
import { scratch } from '../support/scratch';

const file = (name) => readFileSync(path.join(ROOT, 'test/fixtures', name));
const [pump, clock, vending] = ['dumps/pump', 'firmware/clock', 'firmware/vending'].map((name) =>
  buildClean(file(`${name}.asm`)),
);
const read = (bytes, base = undefined) => readImage(Buffer.from(bytes), DEFAULT_DEVICE, base);
const inspected = (...all) => inspect(all.map((bytes, index) => ({ file: `read${index}`, ...read(bytes) })));
const codes = (bytes) => inspected(bytes).problems.map(({ code }) => code);
const same = (one, other) => Buffer.from(one.bytes).equals(other.bytes);
const times = (count, bytes) => Buffer.concat(Array(count).fill(bytes));

describe('a file', () => {
  it.each([
    ['prompt-before-record.hex', 1],
    ['timestamped.hex', 1],
    ['comment-after-record.hex', 1],
    ['xxd-g4.txt', 0],
    ['plain-hexdump.txt', 0],
    ['sparse-rows.txt', 0],
  ])('like %s is read, with %d warnings', (name, warnings) => {
    const dump = read(file(`dumps/${name}`));
    expect([same(dump.image, pump.image), dump.warnings.length]).toEqual([true, warnings]);
  });

  it('of records is moved by its base', () => {
    expect(same(read(file('dumps/hex-from-zero.hex'), 0x800).image, pump.image)).toBe(true);
    expect(read(file('dumps/hex-from-zero.hex')).warnings[0].message).toContain('--base');
    expect(() => read(file('dumps/hex-from-zero.hex'), 0x4f00)).toThrow(/past the largest/);
  });

  it('with a second S0 is read, with a warning', () => {
    const dump = read(FORMATS.srec(romOf(pump, 0), 0x80).toString().replace('\n', '\nS0030000FC\n'));
    expect([same(dump.image, pump.image), dump.warnings]).toMatchObject([true, [{ line: 2 }]]);
  });

  it('of little-endian words is read by the text beside them', () => {
    const swapped = file('dumps/xxd-g4.txt')
      .toString()
      .replace(/(?<= )[\da-f]{8}(?= )/gi, (word) => word.match(/../g).reverse().join(''));
    expect(same(read(swapped).image, pump.image)).toBe(true);
  });

  it('of words with nothing to tell their order gets one message', () =>
    expect(() => read(file('dumps/plain-hexdump.txt').toString().replace('8809', '0000'))).toThrow(
      /byte order cannot be told/,
    ));

  it.each([
    ['padded to 32K', Buffer.concat([romOf(pump, 0, 0), Buffer.alloc(28 * 1024, 0xff)]), 'padding'],
    ['padded to 8K', Buffer.concat([romOf(pump, 0, 0), Buffer.alloc(4096, 0xff)]), 'padding'],
    ['at the top of 32K', Buffer.concat([Buffer.alloc(28 * 1024, 0xff), romOf(pump, 0, 0)]), 'padding'],
    ...[2, 4, 16].map((count) => [`of 2K, ${count} times`, times(count, romOf(pump, 0, 0x800)), 'mirror']),
    ...[0, 0x80, 0x800].map((start) => [
      `from ${start} with EEPROM`,
      Buffer.concat([romOf(pump, 0, start), Buffer.alloc(128, 0x5a)]),
      'eeprom',
    ]),
    ...[0, 0x80, 0x800].flatMap((start) =>
      [65, 130].map((size) => [
        `from ${start} with ${size} bytes of EEPROM and options`,
        Buffer.concat([romOf(pump, 0, start), Buffer.alloc(size, 0x5a)]),
        'eeprom',
      ]),
    ),
    ['with option bytes', FORMATS['raw with option bytes'](romOf(pump, 0, 0)), 'option-bytes'],
  ])('%s is sound, and told as what it is', (_, bytes, kind) => {
    const { files, problems, devices, rom } = inspected(bytes);
    expect([files[0].holds.map((one) => one.kind), problems, same(rom, pump.image)]).toEqual([[kind], [], true]);
    expect(devices.slice(0, 3)).toContain('ST6210');
  });
});

describe('a bad read', () => {
  const bits = [0, 1, 2, 3, 4, 5, 6, 7];

  it.each([0, 0xff])('with the fill %d has its stuck bit named', (fill) => {
    for (const rom of [romOf(clock, fill, 0), romOf(pump, fill, 0)])
      for (const [bit, level] of bits.flatMap((one) => [
        [one, 0],
        [one, 1],
      ]))
        expect(inspected(rom.map((byte) => (byte & ~(1 << bit)) | (level << bit))).problems).toEqual([
          { code: 'stuck-bit', message: expect.stringContaining(`bit ${bit} is ${level}`) },
        ]);
  });

  it('has its stuck address line named', () => {
    const rom = romOf(vending, 0, 0);
    for (let line = 0; line <= 12; line++)
      for (const level of [0, 1])
        expect(
          inspected(rom.map((_, at) => rom[(at & ~(1 << line)) | (level << line)])).problems,
          `A${line} at ${level}`,
        ).toContainEqual({
          code: 'address-line',
          message: expect.stringContaining(`A${line} `),
        });
  });

  it.each([0, 0xff, 0x55])('of nothing but %d is blank', (byte) =>
    expect(codes(Buffer.alloc(4096, byte))).toEqual(['blank']),
  );

  it('may have a reset vector that leads nowhere', () =>
    expect(codes(romOf(pump, 0, 0).fill(0x30, 0xfff))).toEqual(['reset-vector']));

  it.each(['clock', 'lamp', 'monitor', 'nicd', 'triac', 'uart-echo', 'vending'])('is not seen in %s', (name) => {
    const assembly = buildClean(file(`firmware/${name}.asm`));
    expect([0, 0xff].flatMap((fill) => codes(romOf(assembly, fill, 0)))).toEqual([]);
  });
});

describe('st6 inspect', () => {
  const rom = romOf(pump, 0, 0);
  const reads = {
    'a.bin': Buffer.from(rom.with(0x881, 0xc4)),
    'b.bin': Buffer.from(rom.with(0xe00, 0x43)),
    'c.s19': FORMATS.srec(rom, 0),
  };

  it.each(['out.hex', 'out.s19', 'out.bin'])('writes the majority to %s', (output) => {
    const { st6, at } = scratch(reads);
    const result = st6('inspect', ...Object.keys(reads), '-o', output, '--json');
    expect([result.status, result.json().disagreements]).toEqual([
      1,
      [
        { address: 0x881, values: [0xc4, 0xc5, 0xc5] },
        { address: 0xe00, values: [0x41, 0x43, 0x41] },
      ],
    ]);
    expect(same(read(readFileSync(at(output))).image, pump.image)).toBe(true);
    expect(st6('inspect', output, 'c.s19')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('all 2 reads agree'),
    });
  });

  it('writes nothing with a tie, and never over a read', () => {
    const { st6, at } = scratch({ ...reads, 'note.txt': 'No chip.\n' });
    expect([st6('inspect', 'a.bin', 'b.bin', '-o', 'out.hex').status, existsSync(at('out.hex'))]).toEqual([1, false]);
    for (const args of [['a.bin', '-o', 'a.bin'], ['a.bin', 'a.bin'], ['a.bin', '-o', 'out.doc'], ['note.txt']])
      expect(st6('inspect', ...args)).toMatchObject({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/^st6: .*\n$/),
      });
    expect(readFileSync(at('a.bin')).equals(reads['a.bin'])).toBe(true);
  });
});

describe('an image with no device', () => {
  const files = { 'chip.bin': Buffer.from(romOf(buildClean(file('dumps/no-device.asm')), 0, 0)) };

  it('is taken for the likeliest device by every command, which says so', () => {
    const { st6 } = scratch(files);
    for (const args of [['disasm'], ['check', '--strict'], ['report'], ['run', '--time', '1ms']])
      expect(st6(...args, 'chip.bin')).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/^st6: chip.bin: It is taken for an ST62(55|60|65)/),
      });
    expect(st6('disasm', 'chip.bin').stdout).toContain('timer (#4) enters on_timer');
    expect(st6('compare', 'chip.bin', 'chip.bin').stdout).toMatch(/taken for an ST62(55|60|65)/);
  });

  it("gives way to the user's default, and has its warnings at addresses", () => {
    const { st6 } = scratch(files);
    const { stderr } = st6('check', 'chip.bin', '--default-device', 'st6');
    expect(stderr).toMatch(/^chip.bin at 080h, in reset: warning: .*--device/);
    expect(stderr).not.toMatch(/\.vers|disassembled/);
    expect(st6('check', 'chip.bin', '--default-device', 'st6', '--json').json().diagnostics[0]).toMatchObject({
      address: 0x80,
      label: 'reset',
    });
  });
});

it('st6 compare says that option bytes differ, and refuses other text in one line', () => {
  const rom = romOf(pump, 0, 0);
  const { st6 } = scratch({
    'a.bin': Buffer.from([...rom, 1, 2]),
    'b.bin': Buffer.from([...rom, 1, 3]),
    'c.txt': 'a b c: d\n'.repeat(50),
  });
  expect(st6('compare', 'a.bin', 'b.bin')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('option bytes differ: 01 02 and 01 03'),
  });
  expect(st6('compare', 'a.bin', 'c.txt')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^st6: c.txt is no dump.*\n$/),
  });
});
