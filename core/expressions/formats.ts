import { hex, hexDigits } from '../text/numbers';
import { formatByte } from './values';

/** A way to show what lies in memory. */
export interface ValueFormat {
  readonly name: string;
  readonly description: string;
  /** The bytes in one value. */
  readonly size: number;
  readonly isHighFirst?: boolean;
  readonly show: (value: number) => string;
  /** Formats several values on one line. If it is missing, each value is formatted by `show`. */
  readonly showRow?: (values: readonly number[]) => string;
}

function quoted(bytes: readonly number[], quote: string): string {
  const characters = bytes.map((byte) => {
    const character = String.fromCharCode(byte);
    // A display has its own characters above 7Fh, so a code page would only mislead.
    if (byte < 0x20 || byte >= 0x7f) return `\\x${hexDigits(byte)}`;
    return character === quote || character === '\\' ? `\\${character}` : character;
  });
  return quote + characters.join('') + quote;
}

const isByte = (value: number): boolean => value >= -0x80 && value <= 0xff;
const asCharacter = (value: number): string => (isByte(value) ? quoted([value & 0xff], "'") : formatByte(value));
const asText = (bytes: readonly number[]): string => quoted(bytes, '"');

/** A negative number that fits in a byte is shown as that byte, in two's complement. */
const asStored = (value: number): number => (isByte(value) ? value & 0xff : value);

function asBinary(value: number): string {
  const stored = asStored(value);
  const digits = Math.abs(stored).toString(2);
  return `${stored < 0 ? '-' : ''}${digits.padStart(8 * Math.ceil(digits.length / 8), '0')}b`;
}

const wordFormats = (bits: number): ValueFormat[] =>
  [false, true].map((isHighFirst) => ({
    name: `${isHighFirst ? 'be' : 'le'}${bits}`,
    description: `${bits} bits, ${isHighFirst ? 'high' : 'low'} byte first`,
    size: bits / 8,
    isHighFirst,
    show: (value) => `${hex(value, bits / 4)} (${value})`,
  }));

/** The format of a watch that has a count but names no format. */
export const BYTES: ValueFormat = {
  name: '',
  description: 'bytes',
  size: 1,
  show: formatByte,
  showRow: (bytes) => bytes.map((byte) => hex(byte)).join(' '),
};

export const TEXT: ValueFormat = {
  name: 'text',
  description: 'text, up to a zero',
  size: 1,
  show: asCharacter,
  showRow: asText,
};

export const FORMATS: readonly ValueFormat[] = [
  { name: 'x', description: 'hexadecimal', size: 1, show: (value) => hex(asStored(value)) },
  { name: 'd', description: 'decimal', size: 1, show: String },
  { name: 's', description: 'signed', size: 1, show: (value) => String(isByte(value) ? (value << 24) >> 24 : value) },
  { name: 'b', description: 'binary', size: 1, show: asBinary },
  { name: 'c', description: 'character', size: 1, show: asCharacter, showRow: asText },
  ...[16, 24, 32].flatMap(wordFormats),
  TEXT,
];

/** What each byte of a value is worth, in the order of memory. */
export function byteWeights({ size, isHighFirst }: ValueFormat): number[] {
  return Array.from({ length: size }, (_, index) => 0x100 ** (isHighFirst ? size - 1 - index : index));
}
