import { Cell } from './execute';

export const DATA_SIZE = 0x100;

/** A data space of zeros, followed by the constants. */
export function newCells(): Uint16Array {
  return Uint16Array.from({ length: Cell.Count }, (_, index) => Math.max(0, index - Cell.Constants) & 0xff);
}

/** Puts the value of a steady register where the inner loop reads it. */
export function show(cells: Uint16Array, address: number, value: number): void {
  cells[address] = (cells[address] & 0xff00) | value;
}
