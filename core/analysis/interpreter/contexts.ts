import { Precision } from '../budget';
import { ANY, type ByteSets, isSingle } from '../domain/byte-sets';
import {
  type Cell,
  entryCell,
  joinCells,
  NEVER_WRITTEN,
  provenanceOf,
  valuesOf,
  withValues,
  WRITTEN,
} from '../domain/cell';
import { CPU_REGISTERS, type Layout, MODE, X, Y } from '../domain/layout';
import type { State } from '../domain/state';
import { type Thresholds, Widening } from '../domain/widening';
import { FirstUse, type Touched } from './footprint';

export interface Domain {
  readonly sets: ByteSets;
  readonly layout: Layout;
  readonly thresholds: Thresholds;
}

const FEW_CONTEXTS = 16;

/** A handler's saved registers stay known as such. */
function unknownLike(cell: Cell): Cell {
  const isSaved = entryCell(provenanceOf(cell)) !== undefined;
  return isSaved ? withValues(cell, ANY) : NEVER_WRITTEN | WRITTEN;
}

export const mixed = (hash: number, value: number): number => (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + value) | 0;

/**
 * Decides which entries into one routine or loop are told apart. A cell that tells none apart gets the join of all
 * that it has held on entry, so that one summary serves many states.
 */
export class Contexts {
  /** The cells whose values on entry have ever mattered. */
  readonly cells: number[] = [];
  /** Whether the code has ever read each of them before writing it. */
  private readonly isInput = new Map<number, boolean>();
  /** By the values of the control registers. */
  private readonly merged = new Map<number, { cells: (Cell | undefined)[]; widening: Widening }>();

  private count = 0;

  constructor(private readonly domain: Domain) {}

  learn({ cells, uses }: Touched): void {
    this.count++;
    cells.forEach((index, place) => {
      if (uses[place] === FirstUse.Replaced) return;
      if (!this.isInput.has(index)) this.cells.push(index);
      if (!this.isInput.get(index)) this.isInput.set(index, uses[place] === FirstUse.Read);
    });
  }

  /** Values for `cells` that hold all that the state does. */
  of(state: State, precision: Precision): Cell[] {
    if (precision === Precision.Exact) return this.cells.map((index) => state.cells[index]);
    const { sets, layout, thresholds } = this.domain;
    const control = precision === Precision.Structure ? [MODE, layout.device.prpr ?? MODE] : layout.control;
    const used = control.filter((index) => this.isInput.has(index));
    const key = used.reduce((hash, index) => mixed(hash, valuesOf(state.cells[index])), state.interruptKey);
    const merged = this.merged.get(key) ?? { cells: [], widening: new Widening(sets, thresholds) };
    this.merged.set(key, merged);
    return this.cells.map((index) => {
      const cell = state.cells[index];
      if (control.includes(index) || this.isArgument(index, cell, merged.cells[index], precision)) return cell;
      if (precision === Precision.Structure && layout.isRam(index)) return unknownLike(cell);
      const before = merged.cells[index] ?? cell;
      let grown = joinCells(sets, index, before, cell);
      // A guess could take a pointer beyond its table, and so is left for when work is short.
      if (grown !== before)
        grown =
          precision === Precision.Structure
            ? merged.widening.widen(index, before, grown, precision)
            : merged.widening.fill(index, grown);
      return (merged.cells[index] = grown);
    });
  }

  /** Whether the caller most likely chose this value, and has not just gathered it over many paths. */
  private isArgument(index: number, cell: Cell, merged: Cell | undefined, precision: Precision): boolean {
    if (precision === Precision.Structure) return false;
    // A handler's saved registers must stay known as such.
    if (entryCell(provenanceOf(cell)) !== undefined) return true;
    const [values, { drwr }] = [valuesOf(cell), this.domain.layout.device];
    if (!this.isInput.get(index)) return false;
    if (index === X || index === Y || index === drwr) return true;
    if (!isSingle(values) || (precision === Precision.Merged && this.domain.layout.isRam(index))) return false;
    // A variable that others pass with many values is part of the program's state, also where it is known.
    const isState =
      merged !== undefined && !CPU_REGISTERS.includes(index) && this.domain.sets.has(valuesOf(merged), values);
    return !isState || this.count < FEW_CONTEXTS;
  }
}
