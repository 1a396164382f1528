import type { Machine } from '../../core/emulator/machine';
import type { Program } from '../../core/program/program';
import { InputError, messageOf } from '../../core/text/input-error';
import { EepromFile } from '../../platform/eeprom-file';
import { isSameFile } from '../../platform/file-identity';
import type { Client } from '../client';
import type { LaunchOptions } from './launch-options';

const SAVE_INTERVAL_MS = 1000;

/** Keeps the `eeprom` file in step with the chip. If that fails it says so once, and debugging goes on. */
export class EepromKeeper {
  private readonly file: EepromFile | undefined;
  private savedAt = 0;
  private problem: string | undefined;

  constructor(
    { eeprom, program, stimulus }: LaunchOptions,
    { device, source }: Program,
    private readonly client: Client,
  ) {
    const inputs = [program, stimulus ?? program, ...(source?.assembly.files.keys() ?? [])];
    if (eeprom !== undefined && inputs.some((input) => isSameFile(input, eeprom)))
      throw new InputError(`Launch attribute "eeprom": ${eeprom} is an input, and would be overwritten.`);
    this.file = eeprom === undefined ? undefined : new EepromFile(eeprom, device);
  }

  get content(): Uint8Array | undefined {
    return this.file?.content;
  }

  get isDue(): boolean {
    return this.file !== undefined && performance.now() - this.savedAt > SAVE_INTERVAL_MS;
  }

  save({ chip: { eeprom } }: Machine): void {
    this.savedAt = performance.now();
    try {
      if (eeprom) this.file?.save(eeprom.state.bytes.slice());
      this.problem = undefined;
    } catch (error) {
      if (messageOf(error) !== this.problem)
        this.client.print(`${messageOf(error)} The EEPROM's content is still in the debugger.`, 'stderr');
      this.problem = messageOf(error);
    }
  }
}
