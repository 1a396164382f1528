import fc from 'fast-check';
import MemoryMap from 'nrf-intel-hex';
import { describe, expect, it } from 'vitest';
import { findDevice } from '../../../core/devices/catalog';
import { filledImage, readRawDump, writeBinary } from '../../../core/image/binary';
import { HexError } from '../../../core/image/records';
import { readIntelHex, writeIntelHex } from '../../../core/image/intel-hex';
import { segmentsOf } from '../../../core/image/rom-image';
import { anyImage } from '../../support/random-images';
import { fixture } from '../../support/programs';

const text = fixture('THERMO.HEX').toString();
const thermo = readIntelHex(text);
const blocks = (image) => segmentsOf(image).map(({ address, bytes }) => [address, [...bytes]]);

describe('Intel HEX', () => {
  it('agrees with another library, both ways', () => {
    fc.assert(
      fc.property(anyImage, fc.integer({ min: 1, max: 255 }), (image, recordSize) => {
        const theirs = MemoryMap.fromHex(writeIntelHex(image));
        expect([...theirs].map(([address, bytes]) => [address, [...bytes]])).toEqual(blocks(image));
        expect(blocks(readIntelHex(theirs.asHexString(recordSize)))).toEqual(blocks(image));
      }),
    );
  });

  it.each([
    ['lower case', text.toLowerCase()],
    ['CRLF, blank lines and Ctrl-Z', `\r\n${text.replaceAll('\n', ' \r\n\r\n')}\x1a junk`],
    ['extended and start records', `:020000040000FA\n:020000020000FC\n:0400000500000FFEEA\n${text}`],
    ['a record given twice', text.split('\n')[0] + '\n' + text],
  ])('reads %s', (_, variant) => expect(writeIntelHex(readIntelHex(variant))).toBe(text));

  it('adds a segment base', () =>
    expect(blocks(readIntelHex(':0200000200807C\n:0100010004FA\n:00000001FF'))).toEqual([[0x801, [4]]]));

  it.each([
    [text.replace('4D5C', '4D5D'), 3, /checksum.*5Dh.*5Ch/],
    [text.slice(0, 100), 2, /cut short/],
    [text.replace(':00000001FF\n', ''), 5, /without an end record/],
    [text.replace('54483B', '54O83B'), 1, /Column 12 holds "O"/],
    [`hello\n${text}`, 1, /does not start with ':'/],
    [text + text, 7, /after the end record/],
    [':0100000001FE\n:0100000002FD\n', 2, /another value/],
    [':020000040001F9\n:0100000001FE\n', 2, /10000h is beyond/],
  ])('names the line and the fault (%#)', (broken, line, message) => {
    expect(() => readIntelHex(broken)).toThrow(
      expect.objectContaining({ line, message: expect.stringMatching(message) }),
    );
  });

  it('either notices damage, or is not affected by it', () => {
    fc.assert(
      fc.property(
        fc.nat(text.length - 1),
        fc.nat(3),
        fc.string({ unit: fc.constantFrom(...':019AFg \n\0'), maxLength: 1 }),
        (at, length, insert) => {
          let image;
          try {
            image = readIntelHex(text.slice(0, at) + insert + text.slice(at + length));
          } catch (error) {
            expect(error).toBeInstanceOf(HexError);
            return;
          }
          expect(blocks(image)).toEqual(blocks(thermo));
        },
      ),
      { numRuns: 1000 },
    );
  });
});

describe('raw dumps', () => {
  const device = findDevice('6210');
  const whole = writeBinary(thermo, device);

  it.each([4096, 2048, 0x1000 - 0x880])('places %d bytes at the top', (size) =>
    expect(writeBinary(readRawDump(whole.slice(-size), device).image, device)).toEqual(whole),
  );
  it.each([0, 0x5003])('refuses %d bytes', (size) =>
    expect(() => readRawDump(new Uint8Array(size), device)).toThrow(/empty|largest/),
  );

  it('fills user ROM, and no reserved byte', () => {
    const filled = filledImage(thermo, device, 0xff);
    expect(segmentsOf(filled).map(({ address, bytes }) => [address, address + bytes.length - 1])).toEqual([
      [0x880, 0xf9f],
      [0xff0, 0xff7],
      [0xffc, 0xfff],
    ]);
    expect([filled.bytes[0x880], filled.bytes[0xf9f]]).toEqual([0x54, 0xff]);
  });
});
