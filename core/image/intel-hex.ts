import { hex, hexDigits, plural } from '../text/numbers';
import {
  checkSum,
  HexError,
  recordBytes,
  recordLines,
  refuse,
  skipLine,
  store,
  type TextLine,
  type Warn,
} from './records';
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

function parseRecord(record: TextLine): { type: number; offset: number; data: number[] } {
  const bytes = recordBytes(record, 1, 5);
  checkSum(record.line, bytes.at(-1), checksum(bytes.slice(0, -1)));
  return { type: bytes[3], offset: (bytes[1] << 8) | bytes[2], data: bytes.slice(4, -1) };
}

/** Without `warn`, anything odd is refused. */
export function readIntelHex(text: string, warn: Warn = refuse, image = emptyImage()): RomImage {
  let [base, lastLine, ended, endsEmpty] = [0, 1, false, false];
  for (const record of recordLines(text, /:/, warn)) {
    if (record.text[0] !== ':') {
      if (!ended) skipLine(record, "This is not an Intel HEX record: it does not start with ':'.", warn);
      continue;
    }
    lastLine = record.line;
    const { type, offset, data } = parseRecord(record);
    endsEmpty = type === DATA && data.length === 0;
    if (ended && type !== END_OF_FILE && !endsEmpty)
      throw new HexError(lastLine, 'There are records after the end record. Were two files joined?');
    if (type === DATA) store(image, base + offset, data, lastLine, warn);
    else if (type === END_OF_FILE) ended = true;
    else if ((type === SEGMENT_BASE || type === LINEAR_BASE) && data.length === 2)
      base = ((data[0] << 8) | data[1]) * (type === SEGMENT_BASE ? 0x10 : 0x10000);
    else if (type !== SEGMENT_START && type !== LINEAR_START)
      throw new HexError(
        lastLine,
        `A record of type ${hex(type)} with ${plural(data.length, 'byte')} has no meaning in Intel HEX.`,
      );
  }
  if (!ended && !endsEmpty)
    throw new HexError(lastLine, 'The file stops without an end record (:00000001FF), so part of it may be missing.');
  if (!ended) warn(lastLine, 'The file ends with an empty record, as old tools wrote it, and not with :00000001FF.');
  return image;
}
