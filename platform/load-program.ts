import path from 'node:path';
import { assemble } from '../core/assembler/assemble';
import type { AssembleOptions, Assembly } from '../core/assembler/assembly';
import { DEFAULT_DEVICE } from '../core/devices/catalog';
import { readBinary } from '../core/image/binary';
import { HexError, readIntelHex } from '../core/image/intel-hex';
import { type Program, programFromImage } from '../core/program/program';
import { decodeSource } from '../core/text/encoding';
import { InputError } from '../core/text/input-error';
import { fileIdentity, findFile } from './file-identity';
import { diskReader, readBytes } from './read-file';

/** The identity of a file that a user named, perhaps in another letter case. */
export function namedFile(file: string): string {
  return findFile(file, '.') ?? fileIdentity(file);
}

/** Throws only when the root file cannot be read at all. */
export function assembleFile(file: string, options: AssembleOptions): Assembly {
  const root = namedFile(file);
  // Read once only, because it may be a pipe.
  const source = diskReader.read(root);
  if ('problem' in source && !source.tooLarge) throw new InputError(source.problem);
  return assemble(
    root,
    { ...diskReader, read: (other) => (other === root ? source : diskReader.read(other)) },
    options,
  );
}

/** Reads Intel HEX or a raw dump. The content decides, except that a `.hex` file is never taken as raw. */
export function loadImage(file: string, options: AssembleOptions): Program {
  const device = options.device ?? options.defaultDevice ?? DEFAULT_DEVICE;
  const bytes = readBytes(namedFile(file));
  const { text } = decodeSource(file, bytes);
  const isHex = /^\.(hex|ihx)$/i.test(path.extname(file)) || /^\s*:[\da-f]{10}/i.test(text);
  try {
    return programFromImage(isHex ? readIntelHex(text) : readBinary(bytes, device), device);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${file}${error instanceof HexError ? `:${error.line}` : ''}: ${error.message}`);
  }
}
