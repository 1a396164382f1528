import type { Assembly } from '../assembler/assembly';
import { SourceMap } from '../assembler/source-map';
import type { Device } from '../devices/device';
import { decode, type Instruction } from '../isa/decode';
import {
  pageOf,
  physicalAddress,
  PROGRAM_SPACE_SIZE,
  programAddress,
  RESET_VECTOR,
  STATIC_PAGE,
} from '../isa/memory-map';
import { hex } from '../text/numbers';
import type { RomImage } from './rom-image';

/** What can be run: an image for a device, with its source when there is one. */
export interface Program {
  readonly device: Device;
  readonly image: RomImage;
  /** The physical address at which reset starts: the vector, or the first instruction of a program without one. */
  readonly entry: number;
  readonly source: SourceMap | undefined;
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

export function entryNote({ entry }: Program): string | undefined {
  return entry === RESET_VECTOR
    ? undefined
    : `There is no reset vector at FFEh, so the run starts at the first instruction, at ${hex(entry, 3)}. A chip would not.`;
}

/** The page that is visible while the code at `address` runs, if its address tells; else `otherwise`. */
export function visiblePage(address: number, otherwise = 0): number {
  return pageOf(address) === STATIC_PAGE ? otherwise : pageOf(address);
}

/** Decodes what the CPU would fetch at `pc` while `page` is selected. */
export function fetchInstruction({ bytes }: RomImage, pc: number, page: number): Instruction | undefined {
  const byte = (offset: number): number => bytes[physicalAddress((pc + offset) & 0xfff, page)] ?? 0;
  return decode(pc, byte(0), byte(1), byte(2));
}

export function instructionAt(image: RomImage, address: number): Instruction | undefined {
  return fetchInstruction(image, programAddress(address), visiblePage(address));
}

/** A dump does not say what was programmed, but no program holds four `jrnz $+1` in a row. */
export function isBlank({ bytes, written }: RomImage, address: number): boolean {
  return (
    !written[address] ||
    (bytes[address] === 0 && bytes[address + 1] === 0 && bytes[address + 2] === 0 && bytes[address + 3] === 0)
  );
}

/** Whether the program uses more than the 4K that need no PRPR. */
export function isPaged({ written }: RomImage): boolean {
  return written.includes(1, PROGRAM_SPACE_SIZE);
}
