import type { Device } from '../devices/device';
import { MAX_ROM_SIZE, RESET_VECTOR } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { hex, plural } from '../text/numbers';
import { type RawDump, readRawDump } from './binary';
import { hasColumnRows, readColumnRows } from './column-rows';
import { isBlankByte } from './fetch';
import { type ImageFormat, formatOf } from './formats';
import { readHexRows } from './hex-rows';
import { readIntelHex } from './intel-hex';
import { type ReadFault, readFaults } from './read-faults';
import { filledLines, HexError, store, textOf, type Warn } from './records';
import { vectorScore } from './reset-vector';
import { emptyImage, type RomImage, segmentsOf, writeBytes } from './rom-image';
import { readSRecords } from './s-records';
import { dropMirrors, mirrorOf } from './surplus';

export interface ImageWarning {
  /** Counts from 1. */
  readonly line?: number;
  readonly message: string;
  /** Set if bytes of the ROM may be wrong or lost. */
  readonly code?: ReadFault['code'] | 'incomplete' | 'past-rom';
}

export interface ImageFile extends RawDump {
  readonly format: ImageFormat;
  readonly warnings: readonly ImageWarning[];
}

const MOST_WARNINGS = 5;

function movedBy(image: RomImage, base = 0): RawDump {
  const [moved, last] = [emptyImage(), image.written.lastIndexOf(1)];
  if (last + base >= MAX_ROM_SIZE)
    throw new InputError(
      `From ${hex(base, 3)} on the file would end at ${hex(last + base)}, past the largest ST6 ROM.`,
    );
  for (const { address, bytes } of segmentsOf(image)) writeBytes(moved, address + base, bytes);
  return { image: moved, optionBytes: [], surplus: [] };
}

function readRows(text: string, device: Device, base: number | undefined, warn: Warn): RawDump {
  // Rows that start at 0 may be numbered by file offset and not by address, so 0 is not taken as the base.
  const placed = (bytes: Uint8Array, address?: number): RawDump =>
    readRawDump(bytes, device, base ?? (address || undefined));
  const lines = filledLines(text);
  if (hasColumnRows(lines)) {
    const cells = readColumnRows(lines);
    if (cells.every(({ address }, index) => address === cells[0].address + index))
      return placed(
        Uint8Array.from(cells, ({ byte }) => byte),
        cells.at(0)?.address,
      );
    const image = emptyImage();
    for (const { line, address, byte } of cells) store(image, address, [byte], line, warn);
    return movedBy(image, base);
  }
  const { orders, address } = readHexRows(text);
  const dumps = orders.map((bytes) => placed(bytes, address));
  const sensible = dumps.length > 1 ? dumps.filter(({ image }) => vectorScore(image) > 0) : dumps;
  if (sensible.length === 1) return sensible[0];
  throw new InputError(
    'The rows hold words of several bytes, and their byte order cannot be told. Dump the file again byte by byte, as hexdump -C does.',
  );
}

function readAs(format: ImageFormat, bytes: Uint8Array, device: Device, base: number | undefined, warn: Warn): RawDump {
  if (format === 'text')
    throw new InputError(
      'This is text, but no dump: it holds no Intel HEX, no S-records and no rows of hexadecimal bytes.',
    );
  if (format === 'raw') return readRawDump(bytes, device, base);
  const text = textOf(bytes);
  if (format === 'rows') return readRows(text, device, base, warn);
  return movedBy((format === 'intel-hex' ? readIntelHex : readSRecords)(text, warn), base);
}

/** Reads whatever a programmer or a reader saves. `base` places a dump that has no addresses, and moves one that has. */
export function readImage(bytes: Uint8Array, device: Device, base?: number): ImageFile {
  const format = formatOf(bytes);
  const ofLines: ImageWarning[] = [];
  const dump = readAs(format, bytes, device, base, (line, message, isLoss) =>
    ofLines.push({ line, message, code: isLoss ? 'incomplete' : undefined }),
  );
  const { image } = dump;
  const hasAddresses = format === 'intel-hex' || format === 's-records';
  if (hasAddresses && !image.written.includes(1))
    throw new HexError(
      ofLines.at(0)?.line ?? 1,
      `The file holds no byte of an ST6's ROM. ${ofLines.at(0)?.message ?? ''}`.trim(),
    );
  const mirror = dropMirrors(image);
  const surplus = mirror ? [...dump.surplus.filter(({ kind }) => kind !== 'mirror'), mirrorOf(mirror)] : dump.surplus;

  const [warnings, more] = [ofLines.slice(0, MOST_WARNINGS), ofLines.slice(MOST_WARNINGS)];
  if (more.length > 0)
    warnings.push({
      message: `${plural(more.length, 'more line')} had faults.`,
      code: more.find(({ code }) => code)?.code,
    });
  const past = image.bytes.findIndex((byte, address) => address >= device.rom.end + 2 && !isBlankByte(byte));
  if (past >= 0)
    warnings.push({
      message: `There are bytes at ${hex(past)}, past the ROM of the ${device.name}.`,
      code: 'past-rom',
    });
  const advice = hasAddresses
    ? image.written[RESET_VECTOR]
      ? ''
      : ' If the dump is misplaced, give the address of its address 0 with --base.'
    : " If the dump is misplaced, give its first byte's address with --base.";
  for (const { code, message } of readFaults(image))
    warnings.push({ code, message: code === 'reset-vector' ? message + advice : message });
  return { ...dump, surplus, format, warnings };
}
