import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { decodeSource } from '../core/text/encoding';
import { InputError, messageOf } from '../core/text/input-error';
import { LIMITS } from '../core/text/limits';
import type { ReadFailure, SourceFile } from '../core/text/source-file';
import { FileError } from './file-errors';

class TooLargeError extends InputError {}

export function readBytes(file: string, limit: number = LIMITS.fileBytes): Uint8Array {
  let size: number;
  try {
    const stats = statSync(file);
    // A device such as /dev/zero never ends.
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
    size = stats.size;
    if (size <= limit) return readFileSync(file);
  } catch (error) {
    throw new FileError('read', file, error);
  }
  throw new TooLargeError(`${path.basename(file)} has ${size} bytes; the limit is ${limit}.`);
}

export function readTextFile(file: string, limit?: number): string {
  return decodeSource(file, readBytes(file, limit)).text;
}

export function readSource(file: string): SourceFile | ReadFailure {
  try {
    return decodeSource(file, readBytes(file));
  } catch (error) {
    return { problem: messageOf(error), tooLarge: error instanceof TooLargeError };
  }
}
