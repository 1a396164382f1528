import type { Device } from '../devices/device';
import { InputError } from '../text/input-error';
import { hex, plural } from '../text/numbers';
import { type RawDump, readRawDump } from './binary';
import { isBlankByte } from './fetch';
import { type Format, formatOf } from './formats';
import { readHexRows } from './hex-rows';
import { readIntelHex } from './intel-hex';
import { HexError, textOf, type Warn } from './records';
import { resetVectorFault } from './reset-vector';
import { readSRecords } from './s-records';

export interface ImageWarning {
  /** Counts from 1. */
  readonly line?: number;
  readonly message: string;
}

const MOST_WARNINGS = 5;

function readAs(format: Format, bytes: Uint8Array, device: Device, base: number | undefined, warn: Warn): RawDump {
  if (format === 'text')
    throw new InputError(
      'This is text, but no dump: it holds no Intel HEX, no S-records and no rows of hexadecimal bytes.',
    );
  if (format === 'raw') return readRawDump(bytes, device, base);
  const text = textOf(bytes);
  if (format !== 'rows')
    return { image: (format === 'intel-hex' ? readIntelHex : readSRecords)(text, warn), optionBytes: [] };
  const rows = readHexRows(text);
  // Rows that count from 0 may give places in a file, and not addresses.
  return readRawDump(rows.bytes, device, base ?? (rows.address || undefined));
}

/** Reads whatever a programmer or a reader saves. `base` places a dump that has no addresses. */
export function readImage(bytes: Uint8Array, device: Device, base?: number): RawDump & { warnings: ImageWarning[] } {
  const format = formatOf(bytes);
  const ofLines: Required<ImageWarning>[] = [];
  const dump = readAs(format, bytes, device, base, (line, message) => ofLines.push({ line, message }));
  const hasAddresses = format === 'intel-hex' || format === 's-records';
  if (hasAddresses && !dump.image.written.includes(1))
    throw new HexError(
      ofLines.at(0)?.line ?? 1,
      `The file holds no byte of an ST6's ROM. ${ofLines.at(0)?.message ?? ''}`.trim(),
    );

  const warnings: ImageWarning[] = ofLines.slice(0, MOST_WARNINGS);
  if (ofLines.length > MOST_WARNINGS)
    warnings.push({ message: `${plural(ofLines.length - MOST_WARNINGS, 'more line')} had faults.` });
  const past = dump.image.bytes.findIndex((byte, address) => address >= device.rom.end + 2 && !isBlankByte(byte));
  if (past >= 0) warnings.push({ message: `There are bytes at ${hex(past)}, past the ROM of the ${device.name}.` });
  const fault = resetVectorFault(dump.image);
  const advice = hasAddresses ? '' : " If the dump is misplaced, give its first byte's address with --base.";
  if (fault) warnings.push({ message: fault + advice });
  return { ...dump, warnings };
}
