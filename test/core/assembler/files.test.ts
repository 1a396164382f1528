import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { writeIntelHex } from '../../../core/image/intel-hex';
import { bufferSource, decodeSource } from '../../../core/text/encoding';
import { analyse, buildClean, bytesOf, fixture } from '../../support/programs';

const thermo = iconv.decode(fixture('THERMO.ASM'), 'cp437');
const expected = fixture('THERMO.HEX').toString();
const plain = thermo.replace(/[╔═╗║╚╝]/g, '*');

it('builds sums.asm to sums.hex', () => {
  expect(writeIntelHex(buildClean(fixture('sums.asm')).image)).toBe(fixture('sums.hex').toString());
  expect(analyse(fixture('sums.asm')).warnings).toEqual([]);
});

describe('THERMO.ASM gives THERMO.HEX with no warning', () => {
  const outsideStrings = (change) =>
    thermo.replace(/"[^"]*"|[^"]+/g, (part) => (part[0] === '"' ? part : change(part)));
  it.each([
    ['as DOS left it', fixture('THERMO.ASM')],
    ['in UTF-8', Buffer.from(thermo)],
    ...['utf8', 'utf16le', 'utf16be'].map((encoding) => [
      `in ${encoding} with a mark`,
      iconv.encode(thermo, encoding, { addBOM: true }),
    ]),
    ['in UTF-16 without a mark', iconv.encode(plain, 'utf16le')],
    ...['cp850', 'windows1250', 'windows1252'].map((encoding) => [`in ${encoding}`, iconv.encode(plain, encoding)]),
    ['with LF', Buffer.from(thermo.replaceAll('\r', ''))],
    ['with CR', Buffer.from(thermo.replaceAll('\n', ''))],
    ['with no last line end', Buffer.from(thermo.replace('\r\n\x1a', ''))],
    ['with junk after Ctrl-Z', Buffer.concat([fixture('THERMO.ASM'), Buffer.from([0, 0xff, 0x41, 0x0a, 0x28])])],
    ['in upper case', Buffer.from(outsideStrings((text) => text.toUpperCase()))],
    ['in lower case', Buffer.from(outsideStrings((text) => text.toLowerCase()))],
    ['with colons', Buffer.from(thermo.replace(/^\w+/gm, '$&:'))],
    ['with indented labels and colons', Buffer.from(thermo.replace(/^\w+/gm, '  $&:'))],
    ...['utf8', 'cp437', 'windows1252'].map((encoding) => [
      `with no-break spaces in ${encoding}`,
      iconv.encode(plain.replaceAll('\t', '\u00a0'), encoding),
    ]),
  ])('%s', (_, bytes) => {
    const { analysis, warnings } = analyse(bytes);
    expect([writeIntelHex(analysis.assembly.image), warnings]).toEqual([expected, []]);
  });
});

describe('a string in a single-byte file', () => {
  it("emits the file's own bytes", () => {
    const high = Array.from({ length: 128 }, (_, index) => 0x80 + index);
    const source = Buffer.concat([
      Buffer.from('\t.ascii "'),
      Buffer.from(high),
      Buffer.from("\"\r\n\t.byte '\xe9'", 'latin1'),
    ]);
    expect(bytesOf(source)).toBe([...high, 0xe9].map((byte) => byte.toString(16).toUpperCase()).join(' '));
  });

  it.each(['cp437', 'cp850', 'windows1252', 'windows1250'])(
    'keeps them in an editor that shows it as %s',
    (encoding) => {
      const saved = Buffer.from([0x3b, 0xe9, 0xb5, 0x9a, 0xd0]);
      const buffer = bufferSource('f', iconv.decode(saved, encoding), decodeSource('f', saved));
      expect(iconv.encode(buffer.text, buffer.encoding)).toEqual(saved);
    },
  );
});
