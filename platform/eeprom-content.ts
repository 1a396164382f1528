import path from 'node:path';
import { formatOf } from '../core/image/formats';
import { readIntelHex } from '../core/image/intel-hex';
import { HexError, refuse, textOf } from '../core/image/records';
import { InputError } from '../core/text/input-error';
import { readBytes } from './read-file';

const LARGEST_EEPROM = 0x10000;
const ERASED = 0xff;

/**
 * Reads the initial contents of an EEPROM on the board: raw bytes, or Intel HEX with FFh in its gaps. The file is never
 * written.
 */
export function readEepromContent(file: string): Uint8Array {
  const [content, name] = [readBytes(file), path.basename(file)];
  const format = formatOf(content);
  if (format === 's-records' || format === 'rows')
    throw new InputError(`${name} is a dump in text. "load" takes raw bytes or Intel HEX.`);
  if (format !== 'intel-hex' && !/\.(hex|ihx)$/i.test(name)) return content;
  try {
    const blank = { bytes: new Uint8Array(LARGEST_EEPROM).fill(ERASED), written: new Uint8Array(LARGEST_EEPROM) };
    const { bytes, written } = readIntelHex(textOf(content), refuse, blank);
    return bytes.subarray(0, written.lastIndexOf(1) + 1);
  } catch (error) {
    throw error instanceof HexError ? new InputError(`${name}:${error.line}: ${error.message}`) : error;
  }
}
