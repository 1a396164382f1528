import path from 'node:path';
import { type Circuit, parseCircuit } from '../core/circuit/circuit';
import type { Device } from '../core/devices/device';
import { LIMITS } from '../core/text/limits';
import { readEepromContent } from './eeprom-content';
import { locateFile } from './file-names';
import { readTextFile } from './read-file';

export const CIRCUIT_SUFFIX = '.circuit.json';

/** Where the circuit of a source or an image is looked for. */
export function circuitBeside(program: string): string {
  const { dir, name } = path.parse(program);
  return path.join(dir, name + CIRCUIT_SUFFIX);
}

/** The circuit that was asked for, or else the one beside the program, if it is there. */
export function circuitFileOf(program: string, named: string | undefined): string | undefined {
  const { dir, base } = path.parse(circuitBeside(program));
  return named ?? locateFile(base, dir);
}

/** `loaded` is told of each file that a part takes its contents from. Their paths start from the circuit's folder. */
export function readCircuit(file: string | undefined, device: Device, loaded?: (file: string) => void): Circuit {
  if (file === undefined) return [];
  return parseCircuit(readTextFile(file, LIMITS.projectBytes), file, device, (name) => {
    const content = locateFile(name, path.dirname(file)) ?? path.resolve(path.dirname(file), name);
    loaded?.(content);
    return readEepromContent(content);
  });
}
