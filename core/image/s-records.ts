import { hexDigits, plural } from '../text/numbers';
import { checkSum, HexError, recordBytes, recordLines, skipLine, store, type Warn } from './records';
import { emptyImage, type RomImage, segmentsOf } from './rom-image';

/** The size of the address field, indexed by the digit after the S. There is no S4. */
const ADDRESS_BYTES = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2];
const [HEADER, LAST_DATA, LAST_COUNT] = [0, 3, 6];
const RECORD_BYTES = 32;

const checksum = (bytes: readonly number[]): number => ~bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;

/** Reads Motorola S-records. */
export function readSRecords(text: string, warn: Warn): RomImage {
  const image = emptyImage();
  let [dataRecords, lastLine, lastType, ended] = [0, 1, HEADER, false];
  for (const record of recordLines(text, /S\d/, warn)) {
    if (!/^S\d[\da-f]{2}/i.test(record.text)) {
      if (!ended) skipLine(record, 'This is not an S-record: it does not start with S, a type and a length.', warn);
      continue;
    }
    [lastLine, lastType] = [record.line, Number(record.text[1])];
    const bytes = recordBytes(record, 2, 1);
    checkSum(lastLine, bytes.at(-1), checksum(bytes.slice(0, -1)));
    const width = ADDRESS_BYTES[lastType];
    const data = bytes.slice(1 + (width ?? 0), -1);
    // The checksum does not cover the type digit, so a damaged type only shows when the record's shape does not fit it.
    const isHeader = dataRecords === 0 || (bytes[1] === 0 && bytes[2] === 0);
    const fitsType = lastType === HEADER ? isHeader : lastType <= LAST_DATA || data.length === 0;
    if (ended) throw new HexError(lastLine, 'There are records after the end record. Were two files joined?');
    if (width === undefined || bytes[0] <= width || !fitsType)
      throw new HexError(lastLine, `An S${lastType} record of ${plural(bytes[0], 'byte')} has no meaning here.`);
    const address = bytes.slice(1, 1 + width).reduce((value, byte) => value * 0x100 + byte, 0);
    if (lastType === HEADER && dataRecords > 0) warn(lastLine, 'There is a second header (S0). It is left out.');
    else if (lastType > LAST_COUNT) ended = true;
    else if (lastType > LAST_DATA && address !== dataRecords)
      throw new HexError(lastLine, `The file should have ${plural(address, 'data record')}, and has ${dataRecords}.`);
    else if (lastType !== HEADER && lastType <= LAST_DATA) {
      store(image, address, data, lastLine, warn);
      dataRecords++;
    }
  }
  if (lastType <= LAST_DATA)
    warn(lastLine, 'The file stops without a count (S5) or an end record (S9), so part of it may be missing.', true);
  return image;
}

function record(type: number, address: number, data: Iterable<number>): string {
  const payload = [address >> 8, address & 0xff, ...data];
  const bytes = [payload.length + 1, ...payload];
  return `S${type}${[...bytes, checksum(bytes)].map((byte) => hexDigits(byte)).join('')}\n`;
}

/** S1 records, with their count and an end record. */
export function writeSRecords(image: RomImage): string {
  const data = segmentsOf(image).flatMap(({ address, bytes }) =>
    Array.from({ length: Math.ceil(bytes.length / RECORD_BYTES) }, (_, index) =>
      record(1, address + index * RECORD_BYTES, bytes.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES)),
    ),
  );
  return [record(HEADER, 0, []), ...data, record(5, data.length, []), record(9, 0, [])].join('');
}
