import { assemble } from '../core/assembler/assemble';
import type { AssembleOptions, Assembly } from '../core/assembler/assembly';
import { DEFAULT_DEVICE } from '../core/devices/catalog';
import type { Device } from '../core/devices/device';
import { disassemble } from '../core/disassembler/disassemble';
import { fittingDevices } from '../core/disassembler/fitting-devices';
import { type ImageFile, readImage } from '../core/image/read-image';
import { HexError } from '../core/image/records';
import type { RomImage } from '../core/image/rom-image';
import { type Program, programFromImage } from '../core/program/program';
import { InputError } from '../core/text/input-error';
import type { FileReader } from '../core/text/source-file';
import { FileNames, namedPath } from './file-names';
import { readBytes, readSource } from './read-file';

/** Throws only when the root file cannot be read at all. The user's spelling of each file is recorded in `names`. */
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
  /** The address of the first byte of a raw or text dump, or of address 0 in a file of records. */
  readonly base?: number;
}

const placeIn = (file: string, line: number | undefined): string => (line === undefined ? file : `${file}:${line}`);

function parsed(file: string, bytes: Uint8Array, device: Device, base: number | undefined): ImageFile {
  try {
    return readImage(bytes, device, base);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${placeIn(file, error instanceof HexError ? error.line : undefined)}: ${error.message}`);
  }
}

/** Reads an image in any format, which is recognised from the content. */
export function readImageFile(file: string, device: Device, base?: number): ImageFile {
  return parsed(file, readBytes(namedPath(file)), device, base);
}

/**
 * Loads several images. If no device is given, all get the likeliest device that fits every one of them and the images
 * `beside` them.
 */
export function loadImages(
  files: readonly (readonly [file: string, options: ImageOptions])[],
  beside: readonly RomImage[] = [],
): Program[] {
  const givenIn = ({ device, defaultDevice }: ImageOptions): Device | undefined => device ?? defaultDevice;
  const anyGiven = files.map(([, options]) => givenIn(options)).find(Boolean);
  const reads = files.map(([file, options]) => {
    // Read once only, because it may be a pipe.
    const [bytes, given] = [readBytes(namedPath(file)), givenIn(options) ?? anyGiven];
    const readAs = (device: Device): ImageFile => parsed(file, bytes, device, options.base);
    return { file, given, readAs, first: readAs(given ?? DEFAULT_DEVICE) };
  });
  // Guess the device from good reads only, since a bad read says nothing about it.
  const sound = reads.flatMap(({ first }) => (anyGiven || first.warnings.some(({ code }) => code) ? [] : first.image));
  const fitting = sound.length > 0 ? [...sound, ...beside].map((image) => fittingDevices(image)) : [];
  const guessed = fitting.at(0)?.find((device) => fitting.every((devices) => devices.includes(device)));
  const choice = guessed
    ? `It is taken for an ${guessed.name}, the likeliest device. If the chip is marked otherwise, give that device.`
    : `No device can be told from it, so it is taken for the generic ${DEFAULT_DEVICE.name} core.`;
  return reads.map(({ file, given, readAs, first }) => {
    const { image, optionBytes, warnings, surplus } = guessed ? readAs(guessed) : first;
    return {
      ...programFromImage(image, given ?? guessed ?? DEFAULT_DEVICE),
      isDeviceGuessed: guessed !== undefined,
      optionBytes,
      notes: [...surplus.map(({ message }) => message), ...(given ? [] : [choice])].map((note) => `${file}: ${note}`),
      warnings: warnings.map(({ line, message }) => `${placeIn(file, line)}: warning: ${message}`),
    };
  });
}

export const loadImage = (file: string, options: ImageOptions): Program => loadImages([[file, options]])[0];

/** Builds the listing of an image. What is odd about the file becomes warnings on its last lines. */
export function assembleListing(file: string, program: Program, clock?: number): Assembly {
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
    text: disassemble(program, clock) + warnings.join(''),
    encoding: 'utf8',
    byteOrderMark: false,
  };
  return assemble(path, { read: () => source, find: () => undefined, directoryOf: () => '' }, { isOfImage: true });
}
