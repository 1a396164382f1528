import { MAX_ROM_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { hex, plural } from '../text/numbers';
import { beforeEndMark, splitLines } from '../text/source-file';
import type { RomImage } from './rom-image';

// Shared code for the image formats that are lines of text. Lines count from 1.

/** A file of records or rows that cannot be trusted. */
export class HexError extends InputError {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Receives an oddity that does not stop the reading. `isLoss` says that bytes may have been lost. */
export type Warn = (line: number, message: string, isLoss?: boolean) => void;

export const refuse: Warn = (line, message) => {
  throw new HexError(line, message);
};

const UTF16_BY_MARK: Readonly<Record<string, string>> = { '255,254': 'utf-16le', '254,255': 'utf-16be' };

export const utf16Of = (bytes: Uint8Array): string | undefined => UTF16_BY_MARK[bytes.subarray(0, 2).join()];

/** Records are ASCII, so no code page needs to be found, and the extension need not carry the detector. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder(utf16Of(bytes)).decode(bytes);
}

export interface TextLine {
  readonly line: number;
  readonly text: string;
}

/** Serial lines and tapes pad with NUL, and a terminal's log keeps its escape sequences. */
// eslint-disable-next-line no-control-regex
const PADDING_AND_COLOURS = /\0|\x1b\[[\d;?]*[a-z]/gi;

/** The lines that are not blank, trimmed and with their line numbers. */
export function filledLines(text: string): TextLine[] {
  return splitLines(beforeEndMark(text))
    .map((raw, index) => ({
      line: index + 1,
      text: raw.replace(PADDING_AND_COLOURS, '').replaceAll('\u00a0', ' ').trim(),
    }))
    .filter((line) => line.text !== '');
}

const COMMENT = /^(;|#|\/\/)/;
const REMAINS = /[\da-f]{10}/i;

/** The record in a line, without a prompt or a time before it and a comment after it. `mark` is what starts one. */
export function recordIn(text: string, mark: RegExp): string | undefined {
  const match = new RegExp(
    `^(|[^;"]*[\\s>\\]])(${mark.source}(?:[\\da-f]{2}){4,})(|\\s*[;#].*|\\s+[^\\s\\da-f].*)$`,
    'i',
  ).exec(text);
  return match && !COMMENT.test(text) && !REMAINS.test(`${match[1]} ${match[3]}`) ? match[2] : undefined;
}

/**
 * The lines that are not blank, each cut down to its record. A terminal's log has extra text on every line, so this
 * warns of it only once.
 */
export function recordLines(text: string, mark: RegExp, warn: Warn): TextLine[] {
  const lines = filledLines(text);
  const records = lines.map(({ line, text: whole }) => ({ line, text: recordIn(whole, mark) ?? whole }));
  const cut = records.filter((record, index) => record.text !== lines[index].text);
  const others = cut.length > 1 ? `, as on ${plural(cut.length - 1, 'more line')}` : '';
  if (cut.length > 0) warn(cut[0].line, `There is other text beside the record${others}. It is left out.`);
  return records;
}

/**
 * Skips a line that is not a record, such as a header or a comment. It throws if the line looks like a damaged record.
 */
export function skipLine({ line, text }: TextLine, reason: string, warn: Warn): void {
  if (REMAINS.test(text) && !COMMENT.test(text)) throw new HexError(line, reason);
  warn(line, `${reason} The line is left out.`);
}

/**
 * The bytes of a record whose digits start at `from`. The first byte is the length, which leaves out `uncounted` of the
 * bytes.
 */
export function recordBytes({ line, text }: TextLine, from: number, uncounted: number): number[] {
  const digits = text.slice(from);
  const stray = digits.search(/[^\da-f]/i);
  if (stray >= 0)
    throw new HexError(
      line,
      `Column ${from + stray + 1} holds ${JSON.stringify(digits[stray])}, which is not a hexadecimal digit.`,
    );
  const expected = from + 2 * (uncounted + (parseInt(digits.slice(0, 2), 16) || 0));
  if (text.length !== expected) {
    throw new HexError(
      line,
      `The record is ${text.length < expected ? 'cut short' : 'too long'}: it has ${plural(text.length, 'character')}, and should have ${expected}.`,
    );
  }
  return pairsIn(digits);
}

export function pairsIn(text: string): number[] {
  return (text.match(/[\da-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));
}

export function checkSum(line: number, given: number | undefined, right: number): void {
  if (given !== right)
    throw new HexError(
      line,
      `Bad checksum: the record says ${hex(given ?? 0)}, but its bytes give ${hex(right)}. The file is damaged.`,
    );
}

export function store(image: RomImage, start: number, data: readonly number[], line: number, warn: Warn): void {
  const fitting = data.slice(0, Math.max(0, image.bytes.length - start));
  fitting.forEach((byte, index) => {
    const address = start + index;
    if (image.written[address] && image.bytes[address] !== byte)
      throw new HexError(line, `Address ${hex(address, 3)} was given another value earlier in the file.`);
    image.bytes[address] = byte;
    image.written[address] = 1;
  });
  // FFh beyond the ROM is only padding for an EPROM, so dropping it needs no warning.
  if (data.slice(fitting.length).some((byte) => byte !== 0xff))
    warn(
      line,
      `Address ${hex(start + fitting.length)} is beyond the largest ST6 ROM, which ends at ${hex(MAX_ROM_SIZE - 1)}. What the record has there is left out.`,
      true,
    );
}
