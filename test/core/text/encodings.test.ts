import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { textForUnicode } from '../../../core/editing/to-unicode';
import { likelyCodePage } from '../../../core/text/code-pages';
import { decodeSource, unsavableCharacters } from '../../../core/text/encoding';
import { betterReading, restoreCharacters } from '../../../core/text/misreading';
import { build, bytesOf, fixture } from '../../support/programs';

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

describe('a backslash after a byte above 7Fh', () => {
  const warnings = (text, encoding) =>
    build(iconv.encode(text, encoding))
      .diagnostics.filter(({ code }) => code === 'double-byte-string')
      .map(({ span, message }) => `${span.line}:${span.start} ${/as (\S+)\.$/.exec(message)[1]}`);

  it.each([
    ['\t.ascii "ソn"', ['0:9 \\x83\\x5C']],
    ['; 表示する\n\t.ascii "LCD表\\n"', ['1:12 \\x95\\x5C']],
    ['\t.ascii "予定表"', ['0:9 \\x97\\x5C', '0:13 \\x95\\x5C']],
    ['; データを表示する\n\t.ascii "ソース"', ['1:9 \\x83\\x5C']],
    ['\t.ascii "日本\\n" ; 表n', []],
    ['\t.ascii "\\x95\\x5C" ; 表', []],
  ])('is told where it is half of a Shift-JIS character: %j', (text, expected) =>
    expect(warnings(text, 'shiftjis')).toEqual(expected),
  );

  it.each([
    ['cp437', '\t.ascii "Menü\\n","Gruß\\n" ; Änderung'],
    ['cp437', '\t.ascii "città\\0","però\\n"'],
    ['windows1252', '\t.ascii "arrêté\\n"'],
    ['cp866', '\t.ascii "Привет\\n" ; главный цикл'],
    ['windows1251', '\t.ascii "задержка\\n"'],
    ['windows1252', '\t.ascii "été\\n","à\\0"'],
    ['windows1252', '\t.ascii "Activé\\0" ; écran éteint'],
    ['cp437', '\t.ascii "10 Ω\\n","50 µ\\0"'],
    ['cp437', '\t.ascii "Gruß\\n" ; Änderung, ähnlich, über'],
    ['cp850', '\t.ascii "MENÜ\\0" ; Überlauf, Änderung'],
    ['cp866', '\t.ascii "НЕТ\\0" ; СТОП'],
    ['cp866', '\t.ascii "Нет\\0"'],
    ['windows1251', '\t.ascii "Да\\0"'],
  ])('is an escape in %s: %j', (encoding, text) => expect(warnings(text, encoding)).toEqual([]));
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
    expect(restored((text) => text.replace('total', 'sum'))).toEqual({
      text: '; ╔═╗ größer\nsum\n; ╚═╝',
      isCertain: true,
    });
    expect(restored((text) => text.replace(/.*/, ''))).toBeUndefined();
  });

  const swap = (text) => text.replace(/("[^"]*")([^"]*)("[^"]*")/, '$3$2$1');
  const rename = (text) => text.replace('total', 'sum');
  const replayed = (text, edit) => {
    const original = iconv.encode(text, 'windows1252');
    return restoreCharacters(edit(iconv.decode(original, 'utf8')), original, 'utf8', 'windows1252');
  };

  it.each([
    ['.ascii "Tür","Zähler"', swap],
    ['.ascii "Tür"\n.ascii "Zähler"', swap],
    ['.ascii "äx","öy"', swap],
    ['ld a,total ; è là\nld total,a ; à', rename],
    ['total_ü .ascii "Tür"', rename],
  ])('that edited %j while it was misread keeps each accent with its word', (text, edit) =>
    expect(replayed(text, edit).text).toBe(edit(text)),
  );

  it.each([
    ['.ascii "Bär","Bür"', swap, false],
    ['.ascii "Tür"\n.ascii "Bär"', (text) => text.replace('"T', '"B'), false],
    ['.ascii ";ä",";ö"', swap, false],
    ['.ascii "\\";ä","\\";ö"\ntotal', rename, false],
    [`.byte ';',"ä","ö"`, swap, false],
    ['.ascii "Tür","Menü" ; für', swap, true],
    ['.ascii "total" ; "Bär", "Bür"', rename, true],
  ])('is certain of the strings of %j only if their accents can be nothing else', (text, edit, isCertain) =>
    expect(replayed(text, edit).isCertain).toBe(isCertain),
  );

  it.each([
    ['"Bär" one "Bür" two', (text) => text.replace(/(.*one) (.*two)/, '$2 $1')],
    ['"Tür","Zähler"', (text) => text.replace(/T(.)r","Z(.)hler/, 'A$2","B$1')],
  ])('gets no guess where the accents of %j cannot be told apart after the edit', (text, edit) =>
    expect(replayed(text, edit)).toBeUndefined(),
  );
});
