import type { Budget } from '../budget';
import type { Visits } from '../graph/visits';
import { type ByteSets, NONE } from '../values/byte-sets';
import { type Cell, copyOf, entryValueOf, joinCells, meantValues, originOf, withOrigin } from '../values/cell';
import { C, type Layout, Z } from '../values/layout';
import type { State } from '../values/state';
import { type Change, Effects, INTERRUPT_NUMBERS, type PlacedChange } from './effects';
import type { Footprint } from './footprint';
import { InterruptedStates } from './interrupted-states';
import type { Switches } from './switches';

const WORK_TO_OPEN = 10;
const MOST_HELD_WRITES = 12;

/** A handler may run wherever its interrupt is on. This keeps each state wide enough for what it may have done. */
export class Interrupts {
  readonly effects: Effects;
  readonly interrupted: InterruptedStates;
  /** The instruction under way. */
  visits: Visits | undefined;
  private readonly selectors: readonly (number | undefined)[];
  private switchChanged = false;

  constructor(
    private readonly sets: ByteSets,
    private readonly footprint: Footprint,
    private readonly switches: Switches,
    private readonly budget: Budget,
    { size, device }: Layout,
  ) {
    this.effects = new Effects(size);
    this.interrupted = new InterruptedStates(sets, size);
    this.selectors = [device.drwr, device.drbr, device.prpr];
  }

  canChange({ open }: State, index: number): boolean {
    return (this.effects.changers[index] & open) !== 0;
  }

  /** Whether a handler can come between a flag and what it tells of a cell. */
  canSeparate(state: State, index: number): boolean {
    return state.open !== 0 && (this.canChange(state, index) || this.canChange(state, Z) || this.canChange(state, C));
  }

  /** Call when the program has changed a cell, or narrowed it. */
  afterWrite(state: State, index: number): void {
    if (state.allowedFor & ~state.open && !state.heldWrites.includes(index)) {
      if (state.heldWrites.length < MOST_HELD_WRITES) state.heldWrites = [...state.heldWrites, index];
      else state.forgetHeld();
    }
    if (state.open === 0) return;
    this.interrupted.addCell(state.open, index, state.cells[index]);
    for (const change of this.effects.changesOf[index]) if (state.open & change.mask) this.allowFor(state, change);
    this.followCopies(state, index);
  }

  /** Call when the mode or a register that switches interrupts may have changed. */
  refresh(state: State): void {
    do {
      this.switchChanged = false;
      const held = state.allowedFor & ~state.open;
      this.switches.read(state);
      const fresh = state.open & ~state.allowedFor;
      state.allowedFor |= state.open;
      if (fresh !== 0) this.letIn(state, fresh);
      if (held & state.open) this.resume(state);
    } while (this.switchChanged);
  }

  /** Call before a register is written. An interrupt that the new value switches off cannot come after it. */
  switchOff(state: State, index: number, cell: Cell): void {
    const { open, meant } = state;
    if (open === 0) return;
    this.footprint.set(state, index, cell);
    this.switches.read(state);
    state.open &= open;
    state.meant &= meant;
  }

  /** For code that lets interrupts in, and is not looked at again. They also find the cells that it never touches. */
  noteUntouched(mask: number, state: State, touched: readonly number[]): void {
    this.budget.spend(WORK_TO_OPEN);
    const cells = state.cells.slice();
    for (const index of touched) cells[index] = NONE;
    this.interrupted.addCells(mask, cells);
  }

  /** Wakes from WAIT. Some handler has run by then. Returns undefined if none is known to return. */
  wake(state: State): State | undefined {
    const { footprint, sets } = this;
    footprint.current.needsEffects = true;
    footprint.current.isStraight = false;
    if (state.open === 0 || !this.switches.isSurelyLetIn(state)) return state;
    let woken: State | undefined;
    for (const number of INTERRUPT_NUMBERS) {
      const effect = state.open & (1 << number) ? this.effects.of(number) : undefined;
      if (!effect?.returns) continue;
      const after = state.copy();
      for (const [index, change] of effect.changes)
        if (change.isAlways) footprint.set(after, index, this.valueOf(state, change));
      if (woken) woken.join(sets, after);
      else woken = after;
    }
    if (!woken) return undefined;
    woken.allowedFor = 0;
    this.refresh(woken);
    return woken;
  }

  private letIn(state: State, fresh: number): void {
    const { current } = this.footprint;
    this.budget.spend(WORK_TO_OPEN);
    current.opened |= fresh;
    current.needsEffects = true;
    state.forgetRelations();
    current.isStraight = false;
    this.interrupted.addCells(fresh, state.cells);
    for (const change of this.effects.all) if (fresh & change.mask) this.allowFor(state, change);
  }

  /** After a short stretch with interrupts off, only what it wrote is news to the handlers. */
  private resume(state: State): void {
    const { heldWrites } = state;
    state.forgetHeld();
    state.forgetRelations();
    this.footprint.current.isStraight = false;
    for (const index of heldWrites) this.afterWrite(state, index);
  }

  private followCopies(state: State, index: number): void {
    for (const change of this.effects.copiesOf[index]) if (state.open & change.mask) this.allowFor(state, change);
  }

  private valueOf(state: State, { from, cell }: Change): Cell {
    return from === undefined ? cell : copyOf(this.footprint.get(state, from)) | cell;
  }

  private allowFor(state: State, change: PlacedChange): void {
    const { index, mask } = change;
    const before = this.footprint.get(state, index);
    let value = this.valueOf(state, change);
    // What an NMI does to a cell inside a handler is the NMI's effect, and not that handler's.
    if (change.from === undefined && originOf(before) === entryValueOf(index))
      value = withOrigin(value, originOf(before));
    const joined = joinCells(this.sets, index, before, value);
    if (joined === before) return;
    state.cells[index] = joined;
    this.interrupted.addCell(state.open, index, joined);
    // An interrupt that is held off has not seen this value either.
    if (state.allowedFor & ~state.open) state.forgetHeld();
    this.switchChanged ||= this.switches.dependOn(index);
    if (this.visits && this.selectors.includes(index) && meantValues(joined) !== meantValues(before)) {
      const disturbed = (this.visits.disturbed ??= new Map<number, number>());
      disturbed.set(index, (disturbed.get(index) ?? 0) | mask);
    }
    this.followCopies(state, index);
  }

  /** Call after each instruction. A handler may have switched another interrupt on. */
  settle(state: State): void {
    if (this.switchChanged) this.refresh(state);
  }
}
