import iconv from 'iconv-lite';
import { detectAll } from 'jschardet';

/** Gives each of the 256 bytes its own character, so any single-byte file survives a round trip through it. */
export const DOS_CODE_PAGE = 'cp437';

/**
 * The code pages in which ST6 sources were written, the most common first. VS Code and iconv-lite share these names.
 */
export const CODE_PAGES: readonly string[] = [
  ...[DOS_CODE_PAGE, 'windows1252', 'cp850'],
  ...['windows1250', 'cp852', 'iso88592'],
  ...['windows1253', 'cp737', 'iso88597'],
  ...['windows1251', 'cp866'],
];

const SAMPLE_LENGTH = 8192;
/** The share of a text's accents that may look odd in its own code page: typing slips, and Latin letters in Greek words. */
const TOLERANCE = 0.1;

/** Counts the oddities that appear when a text is decoded with the wrong code page, and hardly ever otherwise. */
function oddness(text: string): number {
  const oddities = [
    // A Greek or Cyrillic letter in a Latin word, other than the ohm.
    /(?<=[a-zA-Z])(?!\u03a9)[\p{sc=Greek}\p{sc=Cyrillic}]|[\p{sc=Greek}\p{sc=Cyrillic}](?=[a-zA-Z])/gu,
    // A box-drawing character or a symbol inside a word.
    /(?<=\p{L})[^\p{L}\p{ASCII}\s°²³’´»“”…]|[^\p{L}\p{ASCII}\s°’´«„“¿¡](?=\p{L})|(?<=\p{L})[^\p{L}\p{ASCII}’´](?=\p{L})/gu,
    // A capital in the middle of a word.
    /(?<=\p{Ll})(?!\p{ASCII})\p{Lu}|(?<=(?!\p{ASCII})\p{Ll})\p{Lu}(?=\p{Ll})/gu,
    // A small letter among capitals.
    /(?<=\p{Lu})(?![\p{ASCII}ßµ])\p{Ll}(?=\p{Lu})|(?![\p{ASCII}ßµ])\p{Ll}(?=\p{Lu}{2})/gu,
    // A box-drawing corner that is joined to no line.
    /(?<![\u2500-\u256c])(?!\u2551)[\u250c-\u256c](?![\u2500-\u256c])/gu,
    // A box-drawing line, decoded as a run of one letter.
    /((?!\p{ASCII})\p{L})(?=\1\1)/gu,
    /[\x80-\x9f]/g,
  ];

  // In a Latin text with few accents, an accented letter that stands alone is odd, except for those listed here.
  const loneLetter = /(?<!\p{L})(?![\p{ASCII}èéàÈÉÀµΩ])\p{L}(?!\p{L})/gu;
  // `5 µs` and `25 °C`, which are in sources of every language.
  const unit = /µ[sSFAVH](?!\p{L})|(?<!\p{L})°[CF](?!\p{L})|\d ?°/gu;

  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const lone = /(?:(?!\p{ASCII})\p{L}){3}/u.test(text) ? 0 : count(loneLetter);
  return oddities.reduce((sum, pattern) => sum + count(pattern), lone) - count(unit);
}

/**
 * Collects the comments and strings that have accents. Mnemonics are left out, as they would mislead the language
 * detector.
 */
function sampleOf(bytes: Uint8Array): Buffer {
  const [text] = iconv.decode(bytes, 'latin1').split('\x1a', 1);
  let sample = '';
  for (const [piece] of text.matchAll(/[^;"\r\n]+/g)) {
    if (/[\x80-\xff]/.test(piece)) sample += `${piece.trim()}\n`;
    if (sample.length > SAMPLE_LENGTH) break;
  }
  return iconv.encode(sample.slice(0, SAMPLE_LENGTH), 'latin1');
}

/** The code pages that the detector thinks possible, the likeliest first. */
function detected(sample: Buffer): string[] {
  const detectEncodings = CODE_PAGES.map((page) => page.replace(/^windows/, '$&-').replace(/^iso8859/, 'iso-8859-'));
  return detectAll(sample, { detectEncodings, minimumThreshold: 0 }).map(({ encoding }) =>
    (encoding ?? '').toLowerCase().replaceAll('-', '').replace('ibm', 'cp'),
  );
}

/**
 * Guesses the code page of an old file. Every byte of the file has a character in the result, so a wrong guess loses
 * nothing. The detector is made for prose, so it chooses only among the code pages in which the box drawings and short
 * comments of a source look right.
 */
export function likelyCodePage(bytes: Uint8Array): string {
  const sample = sampleOf(bytes);
  const used = Uint8Array.from(new Set(bytes));
  const readings = CODE_PAGES.filter((page) => !iconv.decode(used, page).includes('\ufffd')).map((page) => {
    const text = iconv.decode(sample, page);
    return { page, text, oddness: oddness(text) };
  });
  const accents = sample.filter((byte) => byte >= 0x80).length;
  const allowed = Math.min(...readings.map((reading) => reading.oddness)) + TOLERANCE * accents;
  const plausible = readings.filter((reading) => reading.oddness <= allowed);
  if (plausible.every(({ text }) => text === plausible[0].text)) return plausible[0].page;
  const [best = plausible[0]] = detected(sample).flatMap((page) => plausible.filter((other) => other.page === page));
  // If several code pages give the same text, take the most common of them.
  return (plausible.find(({ text }) => text === best.text) ?? best).page;
}
