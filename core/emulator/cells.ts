import { CellIndex } from './execute';

export const DATA_SIZE = 0x100;

/** A data space of zeros, followed by the constants. */
export function newCells(): Uint16Array {
  const cells = new Uint16Array(CellIndex.Count);
  for (let value = 0; value <= 0xff; value++) cells[CellIndex.Constants + value] = value;
  return cells;
}

/** Stores the value of a steady register in its cell, where the inner loop reads it. The cell keeps its marks. */
export function storeInCell(cells: Uint16Array, address: number, value: number): void {
  cells[address] = (cells[address] & 0xff00) | value;
}
