import type { Device } from '../core/devices/device';
import { parseStimulus, type PinInput } from '../core/emulator/stimulus';
import { LIMITS } from '../core/text/limits';
import { readTextFile } from './read-file';

export function readStimulus(file: string | undefined, device: Device, hertz: number): PinInput[] {
  return file === undefined ? [] : parseStimulus(readTextFile(file, LIMITS.stimulusBytes), file, device, hertz);
}
