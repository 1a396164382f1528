import { assemble } from '../core/assembler/assemble';
import type { AssembleOptions, Assembly } from '../core/assembler/assembly';
import { DEFAULT_DEVICE } from '../core/devices/catalog';
import { disassemble } from '../core/disassembler/disassemble';
import { readImage } from '../core/image/read-image';
import { HexError } from '../core/image/records';
import { type Program, programFromImage } from '../core/program/program';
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

export interface ImageOptions extends AssembleOptions {
  /** The address of the first byte of a raw or text dump. */
  readonly base?: number;
}

/** Reads an image in any format. The content decides. */
export function loadImage(file: string, options: ImageOptions): Program {
  const device = options.device ?? options.defaultDevice ?? DEFAULT_DEVICE;
  const bytes = readBytes(namedPath(file));
  const at = (line: number | undefined): string => (line === undefined ? file : `${file}:${line}`);
  try {
    const { image, optionBytes, warnings } = readImage(bytes, device, options.base);
    return {
      ...programFromImage(image, device),
      optionBytes,
      warnings: warnings.map(({ line, message }) => `${at(line)}: warning: ${message}`),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${at(error instanceof HexError ? error.line : undefined)}: ${error.message}`);
  }
}

/** Builds the listing of an image. What is odd about the file becomes warnings on its last lines. */
export function assembleListing(file: string, options: ImageOptions & { readonly clock?: number }): Assembly {
  const program = loadImage(file, options);
  const warnings = (program.warnings ?? []).map(
    (warning) =>
      ` .warning "${warning
        .replace(' warning:', '')
        .replaceAll('\\', '/')
        .replace(/["\p{Cc}]/gu, "'")}"\n`,
  );
  const path = `${file} (disassembled).st6`;
  const source = {
    path,
    text: disassemble(program, options.clock) + warnings.join(''),
    encoding: 'utf8',
    byteOrderMark: false,
  };
  return assemble(path, { read: () => source, find: () => undefined, directoryOf: () => '' });
}
