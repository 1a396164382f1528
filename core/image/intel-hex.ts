import { MAX_ROM_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { hex, hexDigits, plural } from '../text/numbers';
import { beforeEndMark, splitLines } from '../text/source-file';
import { emptyImage, type RomImage, segmentsOf } from './rom-image';

// Written here because HEX libraries neither lay records out as AST6 does nor name the line of a fault.

const RECORD_BYTES = 32;
const [DATA, END_OF_FILE, SEGMENT_BASE, SEGMENT_START, LINEAR_BASE, LINEAR_START] = [0, 1, 2, 3, 4, 5];

function checksum(bytes: readonly number[]): number {
  return -bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
}

function record(type: number, address: number, data: Iterable<number>): string {
  const payload = [...data];
  const bytes = [payload.length, address >> 8, address & 0xff, type, ...payload];
  return `:${[...bytes, checksum(bytes)].map((byte) => hexDigits(byte)).join('')}\n`;
}

/** Upper case, up to 32 bytes a record, a new record after each gap, and unused ROM left out. */
export function writeIntelHex(image: RomImage): string {
  let text = '';
  for (const { address, bytes } of segmentsOf(image)) {
    for (let offset = 0; offset < bytes.length; offset += RECORD_BYTES) {
      text += record(DATA, address + offset, bytes.subarray(offset, offset + RECORD_BYTES));
    }
  }
  return text + record(END_OF_FILE, 0, []);
}

/** A HEX file that cannot be trusted. `line` counts from 1. */
export class HexError extends InputError {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

function parseRecord(text: string, line: number): { type: number; offset: number; data: number[] } {
  if (text[0] !== ':') throw new HexError(line, "This is not an Intel HEX record: it does not start with ':'.");
  const stray = text.slice(1).search(/[^\da-f]/i);
  if (stray >= 0)
    throw new HexError(
      line,
      `Column ${stray + 2} holds ${JSON.stringify(text[stray + 1])}, which is not a hexadecimal digit.`,
    );
  const expected = 11 + 2 * (parseInt(text.slice(1, 3), 16) || 0);
  if (text.length !== expected) {
    throw new HexError(
      line,
      `The record is ${text.length < expected ? 'cut short' : 'too long'}: it has ${plural(text.length, 'character')}, and should have ${expected}.`,
    );
  }
  const bytes = (text.match(/[\da-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));
  const [given, right] = [bytes[bytes.length - 1], checksum(bytes.slice(0, -1))];
  if (given !== right)
    throw new HexError(
      line,
      `Bad checksum: the record says ${hex(given)}, but its bytes give ${hex(right)}. The file is damaged.`,
    );
  return { type: bytes[3], offset: (bytes[1] << 8) | bytes[2], data: bytes.slice(4, -1) };
}

function store(image: RomImage, start: number, data: readonly number[], line: number): void {
  data.forEach((byte, index) => {
    const address = start + index;
    if (address >= MAX_ROM_SIZE)
      throw new HexError(
        line,
        `Address ${hex(address)} is beyond the largest ST6 ROM, which ends at ${hex(MAX_ROM_SIZE - 1)}.`,
      );
    if (image.written[address] && image.bytes[address] !== byte)
      throw new HexError(line, `Address ${hex(address, 3)} was given another value earlier in the file.`);
    image.bytes[address] = byte;
    image.written[address] = 1;
  });
}

export function readIntelHex(text: string): RomImage {
  const image = emptyImage();
  let [base, lastLine, ended] = [0, 1, false];
  for (const [index, raw] of splitLines(beforeEndMark(text)).entries()) {
    const trimmed = raw.replaceAll('\0', '').trim();
    if (trimmed === '' || (ended && trimmed[0] !== ':')) continue;
    lastLine = index + 1;
    const { type, offset, data } = parseRecord(trimmed, lastLine);
    if (ended && type !== END_OF_FILE)
      throw new HexError(lastLine, 'There are records after the end record. Were two files joined?');
    if (type === DATA) store(image, base + offset, data, lastLine);
    else if (type === END_OF_FILE) ended = true;
    else if ((type === SEGMENT_BASE || type === LINEAR_BASE) && data.length === 2)
      base = ((data[0] << 8) | data[1]) * (type === SEGMENT_BASE ? 0x10 : 0x10000);
    else if (type !== SEGMENT_START && type !== LINEAR_START)
      throw new HexError(
        lastLine,
        `A record of type ${hex(type)} with ${plural(data.length, 'byte')} has no meaning in Intel HEX.`,
      );
  }
  if (!ended)
    throw new HexError(lastLine, 'The file stops without an end record (:00000001FF), so part of it may be missing.');
  return image;
}
