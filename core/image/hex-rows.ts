import { MAX_ROM_SIZE } from '../isa/memory-map';
import { hex, plural } from '../text/numbers';
import { filledLines, HexError, pairsIn, type TextLine } from './records';

// A dump as text: the terminal log of a reader, or what hexdump, xxd and DOS's DEBUG print.

const SHORTEST_ROW = 8;
const ADDRESS =
  /^(?:[\da-f]{4}:(?=[\da-f]{4}\s))?(?:0x|\$)?([\da-f]{3,8}|[\da-f]{1,2}(?=h?:))h?(?:\s*[:=|-]\s*|\s+|$)/i;
const PAIRS = /^[\da-f]{2}(?:(?:, ?| - |-| {1,2}|\t)[\da-f]{2}(?![^\s,-]))*(?![^\s,])/i;
const WORDS = /^[\da-f]{4}(?:[\da-f]{4})?(?: (?:[\da-f]{2}){1,4}(?!\S))*(?!\S)/i;
const UNBROKEN = /^(?:[\da-f]{2})+$/i;

interface Row extends TextLine {
  readonly address: number | undefined;
  readonly bytes: readonly number[];
  /** How many bytes are written as one number. */
  readonly wordSize: number;
  /** What follows the bytes. */
  readonly rest: string;
}

function rowOf({ line, text }: TextLine): Row {
  const prefix = UNBROKEN.test(text) ? null : ADDRESS.exec(text);
  const body = text.slice(prefix?.[0].length ?? 0).replace(/(?:\b0x|\$)(?=[\da-f]{2}\b)/gi, '');
  const single = PAIRS.exec(body) ?? UNBROKEN.exec(body);
  const digits = (single ?? (prefix && WORDS.exec(body)))?.[0] ?? '';
  const wordSize = single ? 1 : digits.split(' ')[0].length / 2;
  const address = prefix ? parseInt(prefix[1], 16) : undefined;
  return { line, text, address, bytes: pairsIn(digits), wordSize, rest: body.slice(digits.length).replace(/^,/, '') };
}

const isFull = ({ bytes }: Row): boolean => bytes.length >= SHORTEST_ROW;

/** Whether rows make up most of the text. */
export function hasHexRows(lines: readonly TextLine[]): boolean {
  const rows = lines.map(rowOf).filter(isFull).length;
  return rows >= 2 && (rows * 2 >= lines.length || rows >= 32);
}

function mostCommon<Value>(values: readonly Value[]): Value {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** A row that a bad cable has garbled still consists mostly of pairs of hexadecimal digits. */
const isGarbled = ({ text }: Row): boolean =>
  (text.match(/\b[\da-f]{2}\b|[\da-f]{4}/gi) ?? []).length * 6 >= text.length;

const swapped = (bytes: readonly number[], size: number): number[] =>
  bytes.map((byte, index) => bytes.at(index ^ (size - 1)) ?? byte);

/**
 * The possible byte orders. A dump prints words either in file order or little-endian, and the ASCII column beside them
 * may tell which.
 */
function ordersOf(bytes: readonly number[], rows: readonly Row[]): number[][] {
  const size = mostCommon(rows.map(({ wordSize }) => wordSize));
  if (size === 1) return [[...bytes]];
  const shown = (row: readonly number[]): string =>
    row
      .map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'))
      .join('')
      .trim();
  const [asIs, reversed] = [1, size].map(
    (word) => rows.filter((row) => row.rest.includes(shown(swapped(row.bytes, word)))).length,
  );
  if (asIs !== reversed) return [swapped(bytes, asIs > reversed ? 1 : size)];
  // xxd, which puts a colon after the address, keeps pairs in order.
  return size === 2 && /^\w+:/.test(rows[0].text) ? [[...bytes]] : [[...bytes], swapped(bytes, size)];
}

/**
 * The bytes in each order that they may have, and the first row's address. A lost byte would shift all after it, so a
 * broken row is refused.
 */
export function readHexRows(text: string): { orders: Uint8Array[]; address: number | undefined } {
  const all = filledLines(text).map(rowOf);
  const full = all.filter(isFull);
  // The ASCII column may start with what looks like more bytes, so round the width down to a multiple of eight.
  const usual = mostCommon(full.map(({ bytes }) => bytes.length));
  const width = full[0].rest === '' ? usual : usual - (usual % SHORTEST_ROW);
  const isAddressed = mostCommon(full.map(({ address }) => address !== undefined));
  let [first, last] = [all.indexOf(full[0]), all.indexOf(full[full.length - 1])];
  if (first > 0 && all[first - 1].text.length >= 2 * width && isGarbled(all[first - 1])) first--;
  const isTail = (row: Row): boolean =>
    isAddressed
      ? row.text === '*' || (row.address !== undefined && row.bytes.length > 0)
      : (row.bytes.length > 0 && row.rest === '') || (row.text.length >= 2 * width && isGarbled(row));
  while (last + 1 < all.length && isTail(all[last + 1])) last++;
  // A heading that numbers the columns has no address.
  if (isAddressed && all[first].address === undefined && all[first].bytes[1] === 1) first++;

  const start = all[first].address;
  const bytes: number[] = [];
  let repeats = false;
  const repeatUpTo = (address: number): void => {
    while (repeats && (start ?? 0) + bytes.length < Math.min(address, 2 * MAX_ROM_SIZE))
      bytes.push(bytes[bytes.length - width]);
    repeats = false;
  };
  for (const row of all.slice(first, last + 1)) {
    // hexdump leaves out rows that repeat the one before.
    if (row.text === '*' && isAddressed) repeats = true;
    if (!isFull(row) && row !== all[last] && !isGarbled(row)) continue;
    if (row.text === '*') continue;
    const given = isAddressed ? row.bytes.slice(0, width) : row.bytes;
    const isShort = given.length < width && (row !== all[last] || (!isAddressed && row.rest !== ''));
    if (isShort || given.length > width)
      throw new HexError(
        row.line,
        `This row has ${plural(given.length, 'readable byte')}, and the others have ${width}. Read the chip again.`,
      );
    repeatUpTo(row.address ?? 0);
    const expected = (start ?? 0) + bytes.length;
    if (isAddressed && row.address !== expected)
      throw new HexError(
        row.line,
        `This row should start at ${hex(expected, 3)}, so a row is lost or damaged. Read the chip again.`,
      );
    bytes.push(...given);
  }
  repeatUpTo(parseInt(all.at(last + 1)?.text ?? '0', 16));
  return {
    orders: ordersOf(bytes, full).map((order) => Uint8Array.from(order)),
    address: isAddressed ? start : undefined,
  };
}
