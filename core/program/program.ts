import type { Assembly } from '../assembler/assembly';
import { SourceMap } from '../assembler/source-map';
import type { Device } from '../devices/device';
import { RESET_VECTOR } from '../isa/memory-map';
import { hex } from '../text/numbers';
import type { RomImage } from '../image/rom-image';

/** What can be run: an image for a device, with its source when there is one. */
export interface Program {
  readonly device: Device;
  readonly image: RomImage;
  /** The physical address at which reset starts: the vector, or the first instruction of a program without one. */
  readonly entry: number;
  readonly source: SourceMap | undefined;
  /** For a program read from an image: what was odd about the file. Each message names the file. */
  readonly warnings?: readonly string[];
  /** For a program read from an image: what was assumed in reading the file. Each message names the file. */
  readonly notes?: readonly string[];
  /** No device was given for the image, so `device` is a guess. */
  readonly isDeviceGuessed?: boolean;
  /** What a raw or text dump holds after the ROM. */
  readonly optionBytes?: readonly number[];
}

export function programFromAssembly(assembly: Assembly): Program & { readonly source: SourceMap } {
  const { device, image, statements } = assembly;
  const first = statements.find(({ kind }) => kind === 'instruction')?.address ?? RESET_VECTOR;
  return { device, image, entry: image.written[RESET_VECTOR] ? RESET_VECTOR : first, source: new SourceMap(assembly) };
}

export function programFromImage(image: RomImage, device: Device): Program {
  const first = image.written.indexOf(1);
  return { device, image, entry: image.written[RESET_VECTOR] || first < 0 ? RESET_VECTOR : first, source: undefined };
}

/** What the user should know before a run, a line for each thing. */
export function entryNote({ entry, warnings = [] }: Program): string | undefined {
  const start = `There is no reset vector at FFEh, so the run starts at the first instruction, at ${hex(entry, 3)}. A chip would not.`;
  return [...warnings, ...(entry === RESET_VECTOR ? [] : [start])].join('\n') || undefined;
}
