import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { textForUnicode } from '../../../core/editing/to-unicode';
import { likelyCodePage } from '../../../core/text/code-pages';
import { decodeSource, unsavableCharacters } from '../../../core/text/encoding';
import { betterReading, restoreCharacters } from '../../../core/text/misreading';
import { bytesOf, fixture } from '../../support/programs';

const COMMENTS = [
  [
    ['cp437', 'cp850', 'windows1252'],
    ['perché la velocità è più alta', 'se è zero salta', 'attività'],
  ],
  [
    ['cp437', 'cp850', 'windows1252'],
    ['délai', "température mesurée à l'entrée", '20 mV/°C'],
  ],
  [
    ['cp437', 'cp850', 'windows1252'],
    ['Verzögerung', 'Zähler für die Größe', 'TASTE GEDRÜCKT', '5 µs'],
  ],
  [
    ['cp852', 'windows1250', 'iso88592'],
    ['opóźnienie', 'pętla główna, włącz diodę', 'wyświetlacz'],
  ],
  [
    ['cp737', 'windows1253', 'iso88597'],
    ['καθυστέρηση', 'κύριος βρόχος του προγράμματος'],
  ],
  [
    ['cp866', 'windows1251'],
    ['задержка', 'главный цикл и выход'],
  ],
  [['cp437'], ['╔══════╗', '────────']],
];

describe('an old file', () => {
  it.each(COMMENTS.flatMap(([pages, comments]) => pages.map((page) => [page, comments[0], comments])))(
    'in %s shows "%s", also when that is its only accent',
    (page, _, comments) => {
      const plain = fixture('sums.asm').toString();
      for (const some of [comments, ...comments.map((comment) => [comment])]) {
        const lines = some.map((comment) => `\tnop\t; ${comment}\n`).join('');
        expect(decodeSource('', iconv.encode(plain + lines, page)).text.slice(plain.length)).toBe(lines);
      }
    },
  );

  it('keeps every byte, whatever the guess', () =>
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 60 }), (bytes) => {
        const page = likelyCodePage(bytes);
        expect([...iconv.encode(iconv.decode(bytes, page), page)]).toEqual([...bytes]);
      }),
    ));

  it('converts to UTF-8 with the same ROM', () => {
    const text = '\t.title "délai"\n\t.ascii "25°C" ; délai\n\t.byte \'é\'';
    const converted = textForUnicode({ path: '', text, encoding: 'cp437', byteOrderMark: false });
    expect(converted).toBe('\t.title "délai"\n\t.ascii "25\\xF8C" ; délai\n\t.byte \'\\x82\'');
    expect(bytesOf(Buffer.from(converted))).toBe('32 35 F8 43 82');
  });

  it('cannot save what its code page lacks', () =>
    expect(['cp437', 'windows1252', 'utf8'].map((page) => [...unsavableCharacters('é € ź 😀', page)].join(''))).toEqual(
      ['€ź😀', 'ź😀', ''],
    ));
});

describe('an editor', () => {
  it.each([
    ['ASCII', 'cp852', Buffer.from('; delay'), undefined],
    ['UTF-8', 'utf8', Buffer.from('; délai'), undefined],
    ['UTF-8 with a late accent', 'cp437', Buffer.from(`${' '.repeat(70_000)}; délai`), 'utf8'],
    ['Windows-1252', 'utf8', iconv.encode('; délai', 'windows1252'), 'code page'],
    ['Windows-1252', 'cp850', iconv.encode('; délai', 'windows1252'), undefined],
    ['DOS', 'windows1252', iconv.encode('; zurück', 'cp437'), 'code page'],
    ['ASCII with junk after Ctrl-Z', 'utf8', Buffer.from('nop\x1a\xf6\x81', 'latin1'), 'code page'],
  ])('that read %s as %s is corrected only if it must be', (_, encoding, bytes, better) =>
    expect(betterReading(bytes, encoding, iconv.decode(bytes, encoding))).toBe(better),
  );

  it('that edited a misread file gets its characters back, where that is certain', () => {
    const original = iconv.encode('; ╔═╗ größer\ntotal\n; ╚═╝', 'cp437');
    const restored = (edit) => restoreCharacters(edit(iconv.decode(original, 'utf8')), original, 'utf8', 'cp437');
    expect(restored((text) => text.replace('total', 'sum'))).toBe('; ╔═╗ größer\nsum\n; ╚═╝');
    expect(restored((text) => text.replace(/.*/, ''))).toBeUndefined();
  });
});
