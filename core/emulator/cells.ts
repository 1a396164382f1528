import { Cell } from './execute';

/** Marks above a cell's byte. Each one keeps the inner loop away from the cell. */
export const UNWRITTEN = 0x100;
/** Not plain memory: the byte is elsewhere. */
export const SPECIAL = 0x200;
export const WATCHED = 0x400;

export const DATA_SIZE = 0x100;

/** A data space of zeros, followed by the constants. */
export function newCells(): Uint16Array {
  return Uint16Array.from({ length: Cell.Count }, (_, index) => Math.max(0, index - Cell.Constants));
}
