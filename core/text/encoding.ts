import iconv from 'iconv-lite';
import { CODE_PAGES, DOS_CODE_PAGE, likelyCodePage } from './code-pages';
import type { SourceFile } from './source-file';

/** These code pages are never guessed, but the user may have chosen one in the editor. */
const RARE_CODE_PAGES = ['latin1', 'iso885915', 'cp865', 'cp857', 'windows1254', 'windows1257', 'koi8r', 'macroman'];
const END_MARK = 0x1a;
const BYTE_ORDER_MARKS: Readonly<Record<string, readonly number[]>> = {
  utf8: [0xef, 0xbb, 0xbf],
  utf16le: [0xff, 0xfe],
  utf16be: [0xfe, 0xff],
};

export function isSingleByte(encoding: string): boolean {
  return !Object.hasOwn(BYTE_ORDER_MARKS, encoding);
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Recognises UTF-16 that has no byte-order mark by its first characters: printable ASCII, each beside a zero byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 16);
  const textAt = (parity: number): boolean =>
    head.length >= 8 && head.every((byte, index) => (index % 2 === parity ? byte >= 9 && byte < 0x7f : byte === 0));
  if (textAt(0)) return 'utf16le';
  return textAt(1) ? 'utf16be' : undefined;
}

export function decodeSource(path: string, bytes: Uint8Array, codePageOf = likelyCodePage): SourceFile {
  const marked = Object.keys(BYTE_ORDER_MARKS).find((name) =>
    BYTE_ORDER_MARKS[name].every((byte, index) => bytes[index] === byte),
  );
  const encoding = marked ?? unmarkedUtf16(bytes) ?? (isUtf8(textBytes(bytes)) ? 'utf8' : codePageOf(bytes));
  return { path, text: iconv.decode(bytes, encoding), encoding, byteOrderMark: marked !== undefined };
}

/** Decodes a file without guessing its code page, which is quick, and enough to search it for ASCII text. */
export function roughText(bytes: Uint8Array): string {
  return decodeSource('', bytes, () => DOS_CODE_PAGE).text;
}

/** What follows Ctrl-Z is disk padding, and says nothing of the encoding. */
function textBytes(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(END_MARK);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

export function encodeSource(file: Omit<SourceFile, 'path'>): Uint8Array {
  return iconv.encode(file.text, file.encoding, { addBOM: file.byteOrderMark });
}

/** The byte that stands for `character` in a single-byte code page. */
export function byteOf(character: string, encoding: string): number | undefined {
  const bytes = iconv.encode(character, encoding);
  return bytes.length === 1 && iconv.decode(bytes, encoding) === character ? bytes[0] : undefined;
}

/** The characters that a no-break space turns into: it is byte FFh under DOS and A0h under Windows. */
export function noBreakSpaces(encoding: string): string {
  return isSingleByte(encoding) ? `\u00a0${iconv.decode(Uint8Array.of(0xa0, 0xff), encoding)}` : '\u00a0';
}

function nonAscii(text: string): Set<string> {
  return new Set(text.match(/[\u0080-\uffff]/g));
}

/** The characters of a text that saving it in this encoding would turn into `?`. */
export function unsavableCharacters(text: string, encoding: string): Set<string> {
  const isUnicode = encoding.startsWith('utf') || !iconv.encodingExists(encoding);
  const characters = new Set(isUnicode ? [] : text.match(/[^\p{ASCII}\ufffd]/gu));
  return new Set([...characters].filter((character) => byteOf(character, encoding) === undefined));
}

/**
 * An editor's buffer as a source file. Editors do not say which code page they read a file with,
 * so take the one that turns the saved bytes into the most of the buffer's characters.
 */
export function bufferSource(path: string, text: string, saved: SourceFile | undefined): SourceFile {
  if (!saved || !isSingleByte(saved.encoding)) return { path, text, encoding: 'utf8', byteOrderMark: false };
  const shown = nonAscii(text);
  const bytes = iconv.encode([...nonAscii(saved.text)].join(''), saved.encoding);
  const pages = [saved.encoding, ...CODE_PAGES, ...RARE_CODE_PAGES];
  const agreement = pages.map(
    (page) => [...iconv.decode(bytes, page)].filter((character) => shown.has(character)).length,
  );
  return { path, text, encoding: pages[agreement.indexOf(Math.max(...agreement))], byteOrderMark: false };
}
