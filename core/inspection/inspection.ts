import { Survey } from '../analysis';
import { DEFAULT_DEVICE, DEVICES } from '../devices/catalog';
import type { Device } from '../devices/device';
import { fittingDevices } from '../disassembler/fitting-devices';
import { imageCode } from '../disassembler/recovery/trace-code';
import { checksumOf } from '../image/build-notes';
import { isBlankByte } from '../image/fetch';
import type { ImageFormat } from '../image/formats';
import { addressLineFault, readFaults } from '../image/read-faults';
import type { ImageFile } from '../image/read-image';
import type { RomImage } from '../image/rom-image';
import { paddingOf, type Surplus } from '../image/surplus';
import { PAGE_SIZE, PROGRAM_SPACE_SIZE, STATIC_PAGE, WINDOW_SIZE } from '../isa/memory-map';
import { programFromImage } from '../program/program';
import { hex, hexBytes, plural } from '../text/numbers';
import { type Disagreement, vote } from './vote';

export interface NamedRead extends ImageFile {
  readonly file: string;
}

export interface DumpProblem {
  readonly code: string;
  readonly message: string;
}

export interface FileSummary {
  readonly file: string;
  readonly format: ImageFormat;
  /** The lowest and the highest address that the file holds. */
  readonly first: number;
  readonly last: number;
  readonly checksum: number;
  /** What the file holds besides the ROM. */
  readonly holds: readonly Surplus[];
  /** Oddities of the file that do not affect any byte of the ROM. */
  readonly warnings: readonly string[];
}

export interface Inspection {
  readonly files: readonly FileSummary[];
  /** The checksum of the ROM that most reads hold, or null if some byte has no majority. */
  readonly checksum: number | null;
  /** The devices that fit the image, the likeliest first. */
  readonly devices: readonly string[];
  readonly problems: readonly DumpProblem[];
  readonly disagreements: readonly Disagreement[];
}

/**
 * Whether a mirrored image is a bad read: it is if the program uses the ROM that the copy hides, or the given device is
 * larger.
 */
function hidesRom(image: RomImage, size: number, given: Device | undefined): boolean {
  const isLarger = (device: Device): boolean => !device.generic && device.rom.end - device.rom.start > size;
  const instructions = new Survey(imageCode(programFromImage(image, DEFAULT_DEVICE)), []).nodes.map(
    (node) => node.instruction,
  );
  const prprs = DEVICES.filter(isLarger).map(({ prpr }) => prpr);
  const usesHidden = instructions.some(({ form, data, immediate = 0, target = PAGE_SIZE }) => {
    const selected = form.mnemonic === 'ldi' && data === DEFAULT_DEVICE.drwr ? immediate * WINDOW_SIZE : undefined;
    if (size === PAGE_SIZE)
      return target < PAGE_SIZE || (selected !== undefined && selected > 0 && selected < PAGE_SIZE);
    return (
      (selected ?? 0) >= size ||
      (form.mnemonic === 'ldi' && prprs.includes(data) && immediate > STATIC_PAGE && immediate * PAGE_SIZE >= size)
    );
  });
  return usesHidden || (given !== undefined && isLarger(given));
}

/** Drops the bytes past the device's ROM if they are all blank, since they are only padding. */
function withoutPadding({ bytes, written }: RomImage, device: Device | undefined): RomImage {
  const end = device && !device.generic ? device.rom.end : PROGRAM_SPACE_SIZE;
  if (!bytes.subarray(end).every(isBlankByte)) return { bytes, written };
  return { bytes: bytes.slice().fill(0, end), written: written.slice().fill(0, end) };
}

function summaryOf(read: NamedRead, device: Device | undefined): FileSummary {
  const { file, format, optionBytes } = read;
  const image = withoutPadding(read.image, device);
  const [last, end] = [image.written.lastIndexOf(1), read.image.written.lastIndexOf(1)];
  const options: Surplus = {
    kind: 'option-bytes',
    size: optionBytes.length,
    message: `After the ROM come ${plural(optionBytes.length, 'option byte')}: ${hexBytes(optionBytes)}.`,
  };
  return {
    file,
    format,
    first: Math.max(0, image.written.indexOf(1)),
    last: Math.max(0, last),
    checksum: checksumOf(image),
    holds: [
      ...read.surplus,
      ...(end > last ? [paddingOf(end - last, read.image.bytes[end])] : []),
      ...(optionBytes.length > 0 ? [options] : []),
    ],
    warnings: read.warnings.flatMap(({ code, line, message }) =>
      code ? [] : line ? `Line ${line}: ${message}` : message,
    ),
  };
}

function problemsOf({ file, image, warnings, surplus }: NamedRead, given: Device | undefined): DumpProblem[] {
  const mirrors = surplus.filter(({ kind, size }) => kind === 'mirror' && hidesRom(image, size, given));
  return [...warnings, ...mirrors.map(({ size }) => ({ ...addressLineFault(size), line: undefined }))].flatMap(
    ({ code, line, message }) => (code ? [{ code, message: `${file}${line ? `:${line}` : ''}: ${message}` }] : []),
  );
}

/** Tells whether reads of one chip are good. `rom` is what most of them hold, unless there is a tie. */
export function inspect(reads: readonly NamedRead[], given?: Device): Inspection & { readonly rom?: RomImage } {
  const devicesFor = (image: RomImage): Device[] => (readFaults(image).length > 0 ? [] : fittingDevices(image));
  const fitting = devicesFor(vote(reads.map(({ image }) => image)).image);
  const device = given ?? fitting.at(0);
  const { image, disagreements, ties } = vote(reads.map((read) => withoutPadding(read.image, device)));
  const problems = reads.flatMap((read) => problemsOf(read, given));
  const add = (code: string, message: string): number => problems.push({ code, message });
  if (disagreements.length > 0) add('disagreement', `The reads disagree on ${plural(disagreements.length, 'byte')}.`);
  if (ties.length > 0)
    add(
      'tie',
      `No value has a majority for ${plural(ties.length, 'byte')}, the first at ${hex(ties[0], 3)}. Read the chip again, and give all the reads.`,
    );
  const options = new Set(reads.flatMap(({ optionBytes }) => hexBytes(optionBytes) || []));
  if (options.size > 1) add('disagreement', `The reads disagree on the option bytes: ${[...options].join(' or ')}.`);
  if (problems.length === 0 && !given?.generic && !(device && fitting.includes(device)))
    add(
      'no-part',
      `${given ? `The ${given.name} does not have` : 'No known device has'} the ROM and the registers that the program uses.`,
    );
  return {
    files: reads.map((read) => summaryOf(read, device)),
    checksum: ties.length > 0 ? null : checksumOf(image),
    devices: fitting.map(({ name }) => name),
    problems,
    disagreements,
    rom: ties.length > 0 ? undefined : image,
  };
}
