import type { RomImage } from '../../image/rom-image';
import type { Instruction } from '../../isa/decode';
import { dataLine } from '../data-text';
import type { AddressConstant } from './tables';

/** What becomes one line: an instruction, or some data. Entries of a table of pointers have no directive. */
export type Piece = { readonly address: number; readonly size: number } & (
  | { readonly instruction: Instruction; readonly directive?: undefined }
  | { readonly instruction?: undefined; readonly directive?: string }
);

/** The first line of the data from `address` up to `end`. A pointer has a line of its own. */
export function dataPiece(
  { bytes }: RomImage,
  references: ReadonlyMap<number, AddressConstant>,
  address: number,
  end: number,
): Piece {
  const reference = references.get(address);
  if (reference) {
    const next = address + 1 < end ? references.get(address + 1) : undefined;
    return { address, size: next && next.member !== reference.member ? 2 : 1 };
  }
  let stop = address + 1;
  while (stop < end && !references.has(stop)) stop++;
  return { address, ...dataLine(bytes.subarray(address, stop)) };
}
