import { hexDigits } from '../../core/text/numbers';

// Writers of the formats that programmers save. Each takes the bytes of the ROM from `start` on.

const rowsOf = (bytes, start, width = 16) =>
  Array.from({ length: Math.ceil(bytes.length / width) }, (_, row) => ({
    address: start + row * width,
    data: [...bytes.subarray(row * width, (row + 1) * width)],
  }));
const digits = (bytes, between = '') => bytes.map((byte) => hexDigits(byte)).join(between);
const sum = (bytes) => bytes.reduce((total, byte) => total + byte, 0);

export const hexRecord = (address, type, data) => {
  const bytes = [data.length, address >> 8, address & 0xff, type, ...data];
  return `:${digits([...bytes, -sum(bytes) & 0xff])}\r\n`;
};

const sRecord = (type, address, data) => {
  const bytes = [data.length + 3, address >> 8, address & 0xff, ...data];
  return `S${type}${digits([...bytes, ~sum(bytes) & 0xff])}\r\n`;
};

export const FORMATS = {
  hex: (bytes, start) =>
    Buffer.from(
      rowsOf(bytes, start)
        .map(({ address, data }) => hexRecord(address, 0, data))
        .join('') + hexRecord(0, 1, []),
    ),
  srec: (bytes, start) =>
    Buffer.from(
      rowsOf(bytes, start)
        .map(({ address, data }) => sRecord(1, address, data))
        .join('') + sRecord(9, 0, []),
    ),
  raw: (bytes) => Buffer.from(bytes),
  'raw with option bytes': (bytes) => Buffer.from([...bytes, 0x0c, 0x41]),
  log: (bytes, start) =>
    Buffer.from(
      [
        'ST6 reader V1.2',
        'Chip ID: 25',
        'Reading 0080-0FFF',
        '',
        ...rowsOf(bytes, start).map(({ data }) => `${digits(data, ' ')} `),
        'Done',
        '',
      ].join('\r\n'),
    ),
  'log with addresses': (bytes, start) =>
    Buffer.from(
      [
        '> read',
        ...rowsOf(bytes, start).map(({ address, data }) => `${hexDigits(address, 4)}: ${digits(data, ' ')}`),
        'OK',
        '',
      ].join('\n'),
    ),
};

/** All of a chip's ROM from `start` on, with `fill` where the program has nothing. */
export const romOf = ({ image, device }, fill, start = 0x80) =>
  image.bytes
    .map((byte, address) => (image.written[address] ? byte : fill))
    .subarray(start, device.generic ? 0x1000 : device.rom.end);
