import type { Device } from '../core/devices/device';
import { parseStimulus, type PinInput } from '../core/emulator/stimulus';
import { readText } from './read-file';

const LARGEST_STIMULUS = 32 * 1024 * 1024;

export function readStimulus(file: string | undefined, device: Device, hertz: number): PinInput[] {
  return file === undefined ? [] : parseStimulus(readText(file, LARGEST_STIMULUS), file, device, hertz);
}
