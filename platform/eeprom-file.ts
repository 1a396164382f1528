import { existsSync } from 'node:fs';
import type { Device } from '../core/devices/device';
import { BANK_SIZE } from '../core/isa/memory-map';
import { InputError } from '../core/text/input-error';
import { readBytes } from './read-file';
import { writeFiles } from './write-file';

/** The EEPROM's bytes, page 0 first, with no header. */
export class EepromFile {
  /** Undefined while there is no file. */
  content: Uint8Array | undefined;

  constructor(
    private readonly file: string,
    device: Device,
  ) {
    const size = BANK_SIZE * device.banks.filter(({ kind }) => kind === 'eeprom').length;
    if (size === 0) throw new InputError(`The ${device.name} has no EEPROM to keep in ${file}.`);
    this.content = existsSync(file) ? readBytes(file) : undefined;
    if (this.content && this.content.length !== size) {
      throw new InputError(
        `${file} has ${this.content.length} bytes, but the EEPROM of the ${device.name} has ${size}. The file is left as it is.`,
      );
    }
  }

  save(content: Uint8Array): void {
    if (this.content && Buffer.compare(this.content, content) === 0) return;
    writeFiles([{ file: this.file, content }]);
    this.content = content;
  }
}
