import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { findDevice } from '../../../core/devices/catalog';
import { formatOf } from '../../../core/image/formats';
import { readIntelHex } from '../../../core/image/intel-hex';
import { readImage } from '../../../core/image/read-image';
import { InputError } from '../../../core/text/input-error';
import { findCommand } from '../../../scripts/find-command';
import { installDebianPackages } from '../../../scripts/install-packages';
import { FORMATS, hexRecord, romOf } from '../../support/dumps';
import { fixture, fixturePath, ROOT } from '../../support/programs';

const INSTALL_MS = 600_000;
const device = findDevice('st6220');
const hexText = fixture('THERMO.HEX').toString();
const thermo = { image: readIntelHex(hexText), device };
const read = (content, base = undefined) => readImage(Buffer.from(content), device, base);
const userRom = ({ image }) => Buffer.from(image.bytes.subarray(0x80, 0x1000)).toString('hex');
const filled = (fill) => Buffer.from(romOf(thermo, fill)).toString('hex');

describe('what srecord writes', () => {
  beforeAll(async () => {
    if (!findCommand('srec_cat')) await installDebianPackages(['srecord'], 'These tests read what srecord writes.');
  }, INSTALL_MS);

  it.each([
    '-o - -intel',
    '-o - -intel -address-length=3 -obs=255',
    '-o - -intel -address-length=2 -obs=1 -crlf',
    '-o - -motorola',
    '-o - -motorola -address-length=3 -execution-start-address=0xffe',
    '-o - -motorola -address-length=4 -execution-start-address=0 -disable=data-count -crlf',
    '-o - -binary',
    '-offset -0x80 -o - -binary',
    '-o - -hex-dump',
    '-offset -0x80 -o - -hex-dump',
  ])('is read after %s', (output) => {
    const args = [fixturePath('THERMO.HEX'), '-intel', '-fill', '0xff', '0x80', '0x1000', ...output.split(' ')];
    const dump = read(execFileSync('srec_cat', args));
    expect([userRom(dump), dump.warnings]).toEqual([filled(0xff), []]);
  });
});

describe.each(Object.keys(FORMATS))('%s', (format) => {
  it.each([0, 0xff])('is placed rightly with the fill %d', (fill) => {
    const dump = read(FORMATS[format](romOf(thermo, fill), 0x80));
    expect([userRom(dump), dump.warnings, dump.image.written.includes(1, 0x1000)]).toEqual([filled(fill), [], false]);
  });
});

describe('a raw dump', () => {
  it.each([0, 0x80, 0x800, 0x880])('from %d on gives up any two option bytes', (start) =>
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 1, maxLength: 2 }), (options) => {
        const dump = read([...romOf(thermo, 0, start), ...options]);
        expect([userRom(dump), dump.optionBytes]).toEqual([filled(0), [...options]]);
      }),
    ),
  );

  it('of an 8K device may start at 080h', () =>
    expect(userRom(read([...romOf(thermo, 0), ...new Uint8Array(0x1000), 1, 2]))).toBe(filled(0)));

  it('that cannot be placed names --base, which places it', () => {
    const bytes = [...romOf(thermo, 0, 0x800), ...new Uint8Array(100)];
    expect(read(bytes).warnings).toMatchObject([{ message: expect.stringContaining('--base') }]);
    expect([userRom(read(bytes, 0x800)), read(bytes, 0x800).warnings]).toEqual([filled(0), []]);
  });

  it.each([0, 0xff])('of nothing but %d is called blank', (fill) =>
    expect(read(new Uint8Array(4096).fill(fill)).warnings[0].message).toMatch(/blank.*read-protected/),
  );
});

describe('rows of bytes', () => {
  const log = FORMATS.log(romOf(thermo, 0), 0x80).toString();
  const addressed = FORMATS['log with addresses'](romOf(thermo, 0), 0x80).toString();
  const withText = (separator) => addressed.replace(/^(\w{4}):(.*)$/gm, `0000$1${separator}$2  AB CD EF ......`);
  const squeezed = addressed.replace(/^(\w{4}: (00 ){15}00\n)(\w{4}: (00 ){15}00\n)+/gm, '$1*\n');

  it.each([
    ['in colour', log.replace(/^00 .*/gm, '\x1b[32m$&\x1b[0m')],
    ['in lower case', log.toLowerCase()],
    ['in UTF-16', Buffer.from(`\ufeff${log}`, 'utf16le')],
    ['without blanks', log.replace(/(?<=\b\w\w) (?=\w\w |\r)/g, '')],
    ['with commas', log.replace(/\b([\dA-F]{2}) /g, '0x$1, ')],
    ['with option bytes', log.replace('Done', '0C 41\r\nDone')],
    ['with a status line among them', log.replace(/(\r\n00 .*){40}/, '$&\r\nStill reading...')],
    ['beside their text', withText(' ')],
    ['in words', withText(':').replace(/(?<=^\w+:)(( \w\w){16})/gm, (row) => row.replace(/ (\w\w) (\w\w)/g, ' $1$2'))],
    ['with repeats left out', squeezed],
    ['under a heading', addressed.replace('> read', '      00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F')],
  ])('are read %s', (_, text) => {
    const dump = read(text);
    expect([userRom(dump), dump.warnings]).toEqual([filled(0), []]);
  });

  it.each([
    ['a lost byte', log.replace('54 48 3B', '54 3B'), 133],
    ['a garbled byte', log.replace('54 48 3B', '54 4? 3B'), 133],
    ['a lost row', addressed.replace(/^0890.*\n/m, ''), 131],
  ])('are refused for %s', (_, text, line) => expect(() => read(text)).toThrow(expect.objectContaining({ line })));
});

it.each([
  ['a header', `THERMO V2 (c) 1996\n${hexText}`, /not an Intel HEX record/],
  ['a comment', hexText.replace('\n', '\n; the code\n'), /not an Intel HEX record/],
  ['the old ending', hexText.replace(':00000001FF', ':0000000000'), /ends with an empty record/],
  ['a record far past ROM', hexRecord(0xf000, 0, [1, 2]) + hexText, /F000h is beyond/],
  ['a record past the ROM of the part', hexRecord(0x3000, 0, [1, 2]) + hexText, /3000h, past the ROM of the ST6220/],
])('a HEX file with %s is read, with a warning', (_, text, message) => {
  const dump = read(text);
  expect([userRom(dump), dump.warnings]).toMatchObject([filled(0), [{ message: expect.stringMatching(message) }]]);
});

it('refuses text that is no dump, and takes no source for one', () => {
  const folders = ['docs', 'examples', 'test/fixtures/workspace', 'test/fixtures/firmware'];
  const files = folders.flatMap((folder) =>
    readdirSync(path.join(ROOT, folder))
      .filter((name) => name.includes('.'))
      .map((name) => path.join(ROOT, folder, name)),
  );
  expect([...files, fixturePath('THERMO.ASM')].filter((file) => formatOf(readFileSync(file)) !== 'text')).toEqual([]);
  expect(() => read('Chip not found.\r\nCheck the cable.\r\n')).toThrow(/text, but no dump/);
});

describe('damage', () => {
  const rom = romOf(thermo, 0, 0x880);
  const outcome = (content) => {
    try {
      return read(content);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };

  it.each(['hex', 'srec'])('to %s is noticed, or changes nothing', (format) => {
    const text = FORMATS[format](rom, 0x880).toString();
    const character = fc.string({ unit: fc.constantFrom(...':S0139AFg \n\0'), maxLength: 1 });
    fc.assert(
      fc.property(fc.nat(text.length), fc.nat(3), character, (at, length, put) => {
        const dump = outcome(text.slice(0, at) + put + text.slice(at + length));
        if (dump?.warnings.length === 0) expect(userRom(dump)).toBe(filled(0));
      }),
      { numRuns: 500 },
    );
  });

  // Rows have no checksum, so only characters that get lost can be noticed.
  it.each(['log', 'log with addresses'])('to a %s that loses characters is noticed, or changes nothing', (format) => {
    const text = FORMATS[format](romOf(thermo, 0xff, 0x880), 0x880).toString();
    fc.assert(
      fc.property(fc.nat(text.length), fc.integer({ min: 1, max: 2 }), (at, length) => {
        const dump = outcome(text.slice(0, at) + text.slice(at + length));
        if (dump?.warnings.length === 0) expect(userRom(dump).slice(0x1000)).toBe(filled(0xff).slice(0x1000));
      }),
      { numRuns: 500 },
    );
  });

  it('of any kind gives an image or a clear error', () => {
    const words = fc.constantFrom(
      ':',
      'S1',
      'S9',
      '00',
      'FF ',
      '0080: ',
      '*\n',
      '\n',
      ' ',
      'FFFFFFF0 ',
      '00 11 22 33 44 55 66 77',
      ':00000001FF',
      '\x1a',
    );
    const soup = fc.array(words, { maxLength: 60, size: 'max' }).map((parts) => parts.join(''));
    fc.assert(
      fc.property(fc.oneof(soup, fc.uint8Array({ size: 'large' })), (content) =>
        [undefined, 0x5000].includes(outcome(content)?.image.bytes.length),
      ),
      { numRuns: 1500 },
    );
  });
});
