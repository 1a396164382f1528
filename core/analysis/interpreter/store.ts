import { ANY_CHANGE, NO_CHANGE } from '../domain/bit-changes';
import { type ByteSet, type ByteSets, NONE, type Operation } from '../domain/byte-sets';
import {
  type Cell,
  entryCell,
  entryValueOf,
  joinCells,
  provenanceOf,
  UNSURE,
  valuesOf,
  withValues,
  WRITTEN,
  cellOf,
} from '../domain/cell';
import { A, C, STRAYED, Z } from '../domain/layout';
import type { FlagTest, State } from '../domain/state';
import type { Footprint } from './footprint';
import type { Interrupts } from './interrupts';

/** `byteAt` takes an address in the window, and a value of DRWR. */
export interface RomWindow {
  readonly drwr: number;
  readonly byteAt: Operation;
}

/** Reads and changes cells, and keeps all that hangs on them true. */
export class Store {
  /** The cells whose value on entry has gone into a computation, and was not just copied. */
  readonly consumed = new Set<number>();

  constructor(
    private readonly sets: ByteSets,
    private readonly footprint: Footprint,
    private readonly interrupts: Interrupts,
    private readonly window: RomWindow,
  ) {}

  get(state: State, index: number): Cell {
    return this.footprint.get(state, index);
  }

  values(state: State, index: number): ByteSet {
    return valuesOf(this.footprint.get(state, index));
  }

  /** The values of a cell that an instruction computes with. */
  use(cell: Cell): ByteSet {
    const entry = entryCell(provenanceOf(cell));
    if (entry !== undefined) this.consumed.add(entry);
    return valuesOf(cell);
  }

  /** Notes the cell, since the answer may change with the handlers' effects. */
  isChangedByHandler(index: number, interrupts: number): boolean {
    this.footprint.noteChangeByHandler(index, NO_CHANGE);
    return (this.interrupts.effects.changers[index] & interrupts) !== 0;
  }

  put(state: State, index: number, cell: Cell, changes = ANY_CHANGE): void {
    this.footprint.set(state, index, cell, changes);
    if (index === Z || state.zeroTest?.cell === index) state.zeroTest = undefined;
    if (index === C || state.carryTest?.cell === index) state.carryTest = undefined;
    if (index === A || state.twinOfA === index) state.twinOfA = undefined;
    if (index === A || index === state.pointerOfA || index === this.window.drwr) state.pointerOfA = undefined;
    this.interrupts.afterWrite(state, index);
  }

  /** For a store that may go to this cell or to another. */
  mayPut(state: State, index: number, cell: Cell): void {
    const before = this.get(state, index);
    const saved = entryCell(provenanceOf(before));
    // That a saved register may be lost is a doubt, and must not look like a certain change.
    if (saved !== undefined && saved !== index) this.spoil(state, index);
    else this.put(state, index, joinCells(this.sets, index, before, cell));
  }

  /** For a store that may go nearly anywhere. */
  spoil(state: State, index: number, marks = UNSURE | WRITTEN): void {
    this.put(state, index, this.get(state, index) | marks);
    this.put(state, STRAYED, cellOf(1));
  }

  setTwinOfA(state: State, index: number): void {
    const { interrupts } = this;
    if (index !== A && !interrupts.canChange(state, index) && !interrupts.canChange(state, A)) state.twinOfA = index;
  }

  setPointerOfA(state: State, pointer: number): void {
    if (![A, pointer, this.window.drwr].some((index) => this.interrupts.canChange(state, index)))
      state.pointerOfA = pointer;
  }

  /** What a flag can be trusted to tell, until the next write. */
  lasting(state: State, test: FlagTest): FlagTest | undefined {
    return this.interrupts.canSeparate(state, test.cell) ? undefined : test;
  }

  /** Keeps only these values in the cell, and in its twin. Returns false if it can hold none of them. */
  narrow(state: State, index: number, allowed: ByteSet): boolean {
    const twin = index === A ? state.twinOfA : state.twinOfA === index ? A : undefined;
    if (!this.narrowOne(state, index, allowed) || (twin !== undefined && !this.narrowOne(state, twin, allowed)))
      return false;
    return index !== A || state.pointerOfA === undefined || this.narrowPointer(state, state.pointerOfA, allowed);
  }

  /** A walk that may be in any of several texts goes on only in those that have not ended. */
  private narrowPointer(state: State, pointer: number, allowed: ByteSet): boolean {
    const { sets, window } = this;
    const windows = this.values(state, window.drwr);
    const fits = (address: number): boolean =>
      sets.intersect(sets.apply(window.byteAt, address, windows), allowed) !== NONE;
    return this.narrowOne(state, pointer, sets.of(sets.members(this.values(state, pointer)).filter(fits)));
  }

  private narrowOne(state: State, index: number, allowed: ByteSet): boolean {
    const before = this.get(state, index);
    const values = this.sets.intersect(this.use(before), allowed);
    if (values === NONE) return false;
    if (values === valuesOf(before) || this.mayHaveLostEntryValue(state, before)) return true;
    state.cells[index] = withValues(before & ~UNSURE, values);
    this.interrupts.afterWrite(state, index);
    return true;
  }

  /** Such a cell must keep its mark, or it would pass for unchanged. */
  private mayHaveLostEntryValue(state: State, cell: Cell): boolean {
    if (!(cell & UNSURE) || entryCell(provenanceOf(cell)) === undefined) return false;
    return provenanceOf(this.get(state, STRAYED)) !== entryValueOf(STRAYED);
  }
}
