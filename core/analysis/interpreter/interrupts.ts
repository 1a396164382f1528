import type { Budget } from '../budget';
import type { InstructionFacts } from '../graph/instruction-facts';
import { afterChanges, ANY_CHANGE } from '../domain/bit-changes';
import { type ByteSets, NONE } from '../domain/byte-sets';
import {
  type Cell,
  copyOf,
  entryValueOf,
  joinCells,
  meantValues,
  provenanceOf,
  UNSURE,
  withProvenance,
  withValues,
} from '../domain/cell';
import { C, type Layout, Z } from '../domain/layout';
import type { State } from '../domain/state';
import { Effects, INTERRUPT_NUMBERS, type PlacedChange } from './effects';
import type { Footprint } from './footprint';
import { InterruptedStates } from './interrupted-states';
import type { Enables } from './enables';

const WORK_TO_OPEN = 10;
const MOST_HELD_WRITES = 12;

/** A handler may run wherever its interrupt is on. This keeps each state wide enough for what it may have done. */
export class Interrupts {
  readonly effects: Effects;
  readonly interrupted: InterruptedStates;
  /** The instruction under way. */
  facts: InstructionFacts | undefined;
  private readonly selectors: readonly (number | undefined)[];
  private switchChanged = false;

  constructor(
    private readonly sets: ByteSets,
    private readonly footprint: Footprint,
    private readonly enables: Enables,
    private readonly budget: Budget,
    private readonly layout: Layout,
  ) {
    const { size, device } = layout;
    this.effects = new Effects(size);
    this.interrupted = new InterruptedStates(sets, size);
    this.selectors = [device.drwr, device.drbr, device.prpr];
  }

  canChange({ mayFire }: State, index: number): boolean {
    return (this.effects.changers[index] & mayFire) !== 0;
  }

  /** Whether a handler can come between a flag and what it tells of a cell. */
  canSeparate(state: State, index: number): boolean {
    return (
      state.mayFire !== 0 && (this.canChange(state, index) || this.canChange(state, Z) || this.canChange(state, C))
    );
  }

  /** Call when the program has changed a cell, or narrowed it. */
  afterWrite(state: State, index: number): void {
    if (state.effectsApplied & ~state.mayFire && !state.heldWrites.includes(index)) {
      if (state.heldWrites.length < MOST_HELD_WRITES) state.heldWrites = [...state.heldWrites, index];
      else state.forgetHeld();
    }
    if (state.mayFire === 0) return;
    this.interrupted.addCell(state.mayFire, index, state.cells[index]);
    for (const change of this.effects.changesOf[index])
      if (state.mayFire & change.mask) this.applyChange(state, change);
    this.followCopies(state, index);
  }

  /** Call when the mode or a register that switches interrupts may have changed. */
  refresh(state: State): void {
    do {
      this.switchChanged = false;
      const held = state.effectsApplied & ~state.mayFire;
      this.enables.read(state);
      const fresh = state.mayFire & ~state.effectsApplied;
      state.effectsApplied |= state.mayFire;
      if (fresh !== 0) this.letIn(state, fresh);
      if (held & state.mayFire) this.resume(state);
    } while (this.switchChanged);
  }

  /** Call before a register is written. An interrupt that the new value switches off cannot come after it. */
  switchOff(state: State, index: number, cell: Cell): void {
    const { mayFire, plainlyOn } = state;
    if (mayFire === 0) return;
    this.footprint.set(state, index, cell);
    this.enables.read(state);
    state.mayFire &= mayFire;
    state.plainlyOn &= plainlyOn;
  }

  /** For code that lets interrupts in, and is not looked at again. They also find the cells that it never touches. */
  noteUntouched(mask: number, state: State, touched: readonly number[]): void {
    this.budget.spend(WORK_TO_OPEN);
    const cells = state.cells.slice();
    for (const index of touched) cells[index] = NONE;
    this.interrupted.addCells(mask, cells);
  }

  /** Lets the other handlers find in RAM what this one leaves there. */
  shareWithOthers(number: number): void {
    for (const { index, mask, from, cell, bits } of this.effects.all)
      if (mask === 1 << number && from === undefined && bits === ANY_CHANGE && this.layout.isRam(index))
        this.interrupted.addCell(this.interrupted.mask & ~mask, index, cell);
  }

  /** Wakes from WAIT. Some handler has run by then. Returns undefined if none is known to return. */
  wake(state: State): State | undefined {
    const { footprint, sets } = this;
    footprint.current.needsEffects = true;
    footprint.current.isStraight = false;
    if (state.mayFire === 0 || !this.enables.isSurelyLetIn(state)) return state;
    let woken: State | undefined;
    for (const number of INTERRUPT_NUMBERS) {
      const effect = state.mayFire & (1 << number) ? this.effects.of(number) : undefined;
      if (!effect?.returns) continue;
      const after = state.copy();
      for (const change of this.effects.all) {
        if (!change.isAlways || change.mask !== 1 << number) continue;
        footprint.noteChangeByHandler(change.index, change.bits);
        after.cells[change.index] = this.valueAfter(state, change);
      }
      if (woken) woken.join(sets, after);
      else woken = after;
    }
    if (!woken) return undefined;
    woken.effectsApplied = 0;
    this.refresh(woken);
    return woken;
  }

  private letIn(state: State, fresh: number): void {
    const { current } = this.footprint;
    this.budget.spend(WORK_TO_OPEN);
    current.letIn |= fresh;
    current.needsEffects = true;
    state.forgetRelations();
    current.isStraight = false;
    this.interrupted.addCells(fresh, state.cells);
    for (const change of this.effects.all) if (fresh & change.mask) this.applyChange(state, change);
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
    for (const change of this.effects.copiesOf[index]) if (state.mayFire & change.mask) this.applyChange(state, change);
  }

  /** What a handler that changes a cell leaves in it. */
  valueAfter(state: State, { index, from, cell, bits }: PlacedChange): Cell {
    const { sets } = this;
    if (from !== undefined) return copyOf(this.footprint.get(state, from)) | cell;
    if (bits === ANY_CHANGE) return cell;
    const before = state.cells[index];
    const reach = afterChanges(sets, meantValues(before), bits);
    const values = sets.intersect(reach, meantValues(cell));
    return withValues(cell, values === NONE ? reach : values) | (before & UNSURE);
  }

  private applyChange(state: State, change: PlacedChange): void {
    const { index, mask } = change;
    this.footprint.noteChangeByHandler(index, change.bits);
    const before = state.cells[index];
    let value = this.valueAfter(state, change);
    // What an NMI does to a cell inside a handler is the NMI's effect, and not that handler's.
    if (change.from === undefined && provenanceOf(before) === entryValueOf(index))
      value = withProvenance(value, provenanceOf(before));
    const joined = joinCells(this.sets, index, before, value);
    if (joined === before) return;
    state.cells[index] = joined;
    this.interrupted.addCell(state.mayFire, index, joined);
    // An interrupt that is held off has not seen this value either.
    if (state.effectsApplied & ~state.mayFire) state.forgetHeld();
    this.switchChanged ||= this.enables.dependOn(index);
    if (this.facts && this.selectors.includes(index) && meantValues(joined) !== meantValues(before)) {
      const disturbed = (this.facts.disturbed ??= new Map<number, number>());
      disturbed.set(index, (disturbed.get(index) ?? 0) | mask);
    }
    // A handler that only sets and clears bits may do that to the new values too.
    for (const other of this.effects.changesOf[index])
      if (state.mayFire & other.mask && other.bits !== ANY_CHANGE) this.applyChange(state, other);
    this.followCopies(state, index);
  }

  /** Call after each instruction. A handler may have switched another interrupt on. */
  settle(state: State): void {
    if (this.switchChanged) this.refresh(state);
  }
}
