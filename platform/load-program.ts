import path from 'node:path';
import { assemble } from '../core/assembler/assemble';
import type { AssembleOptions, Assembly } from '../core/assembler/assembly';
import { DEFAULT_DEVICE } from '../core/devices/catalog';
import { readBinary } from '../core/image/binary';
import { HexError, readIntelHex } from '../core/image/intel-hex';
import { type Program, programFromImage } from '../core/program/program';
import { roughText } from '../core/text/encoding';
import { InputError } from '../core/text/input-error';
import type { FileReader } from '../core/text/source-file';
import { FileNames, namedPath } from './file-names';
import { readBytes, readSource } from './read-file';

/** Throws only when the root file cannot be read at all. `names` learns how each file is spelt. */
export function assembleFile(file: string, options: AssembleOptions, names = new FileNames()): Assembly {
  const root = names.add(namedPath(file));
  // Read once only, because it may be a pipe.
  const source = readSource(root);
  if ('problem' in source && !source.tooLarge) throw new InputError(source.problem);
  const reader: FileReader = {
    read: (other) => (other === root ? source : readSource(other)),
    find: (name, directory) => names.find(name, directory),
    directoryOf: (other) => names.directoryOf(other),
  };
  return assemble(root, reader, options);
}

/** Reads Intel HEX or a raw dump. The content decides, except that a `.hex` file is never taken as raw. */
export function loadImage(file: string, options: AssembleOptions): Program {
  const device = options.device ?? options.defaultDevice ?? DEFAULT_DEVICE;
  const bytes = readBytes(namedPath(file));
  const text = roughText(bytes);
  const isHex = /^\.(hex|ihx)$/i.test(path.extname(file)) || /^\s*:[\da-f]{10}/i.test(text);
  try {
    return programFromImage(isHex ? readIntelHex(text) : readBinary(bytes, device), device);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${file}${error instanceof HexError ? `:${error.line}` : ''}: ${error.message}`);
  }
}
