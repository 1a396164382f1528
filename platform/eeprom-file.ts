import { existsSync } from 'node:fs';
import type { Device } from '../core/devices/device';
import { formatOf } from '../core/image/formats';
import { readIntelHex, writeIntelHex } from '../core/image/intel-hex';
import { HexError, textOf } from '../core/image/records';
import { emptyImage, writeBytes } from '../core/image/rom-image';
import { BANK_SIZE } from '../core/isa/memory-map';
import { InputError } from '../core/text/input-error';
import { hex } from '../core/text/numbers';
import { lineEndOf } from '../core/text/source-file';
import { readBytes } from './read-file';
import { writeFiles } from './write-file';

const ERASED = 0xff;

/** The EEPROM's bytes, page 0 first: raw with no header, or as Intel HEX from address 0. A file keeps its format. */
export class EepromFile {
  /** Undefined while there is no file. */
  content: Uint8Array | undefined;
  /** The line ending of a HEX file, or undefined for a raw file. */
  private hexLineEnd: string | undefined;

  constructor(
    private readonly file: string,
    private readonly device: Device,
  ) {
    const size = BANK_SIZE * device.banks.filter(({ kind }) => kind === 'eeprom').length;
    if (size === 0) throw new InputError(`The ${device.name} has no EEPROM to keep in ${file}.`);
    if (existsSync(file)) this.content = this.read(readBytes(file), size);
    else if (/\.(hex|ihx)$/i.test(file)) this.hexLineEnd = '\n';
  }

  save(content: Uint8Array): void {
    if (this.content && Buffer.compare(this.content, content) === 0) return;
    const image = emptyImage();
    writeBytes(image, 0, content);
    const { file, hexLineEnd } = this;
    writeFiles([{ file, content: hexLineEnd ? writeIntelHex(image).replaceAll('\n', hexLineEnd) : content }]);
    this.content = content;
  }

  private read(bytes: Uint8Array, size: number): Uint8Array {
    try {
      if (formatOf(bytes) === 'intel-hex') return this.readHex(textOf(bytes), size);
    } catch (error) {
      if (!(error instanceof HexError)) throw error;
      // Raw bytes may look like the start of a HEX record by chance, so a file of the right size is taken as raw.
      if (bytes.length !== size) throw this.refusal(`:${error.line}: ${error.message}`);
    }
    if (bytes.length === size) return bytes;
    throw this.refusal(` has ${bytes.length} bytes, but the EEPROM of the ${this.device.name} has ${size}.`);
  }

  /** Reads strictly, since any line that was skipped would be lost when the file is written back. */
  private readHex(text: string, size: number): Uint8Array {
    const { bytes, written } = readIntelHex(text);
    const past = written.indexOf(1, size);
    if (past >= 0)
      throw this.refusal(
        ` has a byte at ${hex(past)}, but the EEPROM of the ${this.device.name} ends at ${hex(size - 1)}.`,
      );
    this.hexLineEnd = lineEndOf(text);
    return bytes.slice(0, size).map((byte, address) => (written[address] ? byte : ERASED));
  }

  private refusal(fault: string): InputError {
    return new InputError(`${this.file}${fault} The file is left as it is.`);
  }
}
