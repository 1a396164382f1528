import type { ByteSet, ByteSets } from './byte-sets';
import { type Cell, joinCells } from './cell';

/** What a flag tells of a cell: the values that it can hold when the flag is set, and when it is clear. */
export interface FlagTest {
  readonly cell: number;
  readonly ifSet: ByteSet;
  readonly ifClear: ByteSet;
}

function common(one: FlagTest | undefined, other: FlagTest | undefined): FlagTest | undefined {
  return one && one.cell === other?.cell && one.ifSet === other.ifSet && one.ifClear === other.ifClear
    ? one
    : undefined;
}

/** A write to the timer or the ADC, a few instructions ago on the only path to here. */
export interface Recent {
  readonly register: number;
  /** In cycles, without handlers. */
  readonly age: number;
  /** A handler may have run since. */
  readonly mayBeInterrupted: boolean;
  /** The least that TCR was loaded with. */
  readonly count?: number;
  /** The flag that this start will set, and the cycles until it does. */
  readonly event?: {
    readonly flag: number;
    readonly earliest: number;
    readonly latest: number;
    readonly isOnlySource: boolean;
  };
}

const NO_CELLS: readonly number[] = [];

/** All that may be true of the chip between two instructions. */
export class State {
  /** Each of these three has a bit for each interrupt number. This one: it may come here. */
  mayFire = 0;
  /** The cells allow for what its handler does, on every path to here. */
  effectsApplied = 0;
  /** The program has plainly switched it on, on some path to here. */
  plainlyOn = 0;
  /** While an interrupt that was allowed for is held off: the cells written meanwhile, which are the exceptions. */
  heldWrites: readonly number[] = NO_CELLS;
  zeroTest: FlagTest | undefined = undefined;
  carryTest: FlagTest | undefined = undefined;
  /** A cell that holds the same as A. */
  twinOfA: number | undefined = undefined;
  /** X or Y, if A holds the byte of ROM that it points at. */
  pointerOfA: number | undefined = undefined;
  recent: Recent | undefined = undefined;

  constructor(readonly cells: Cell[]) {}

  copy(): State {
    return new State(this.cells.slice()).takeAllButCells(this);
  }

  takeAllButCells(other: State): this {
    this.mayFire = other.mayFire;
    this.effectsApplied = other.effectsApplied;
    this.plainlyOn = other.plainlyOn;
    this.heldWrites = other.heldWrites;
    this.zeroTest = other.zeroTest;
    this.carryTest = other.carryTest;
    this.twinOfA = other.twinOfA;
    this.pointerOfA = other.pointerOfA;
    this.recent = other.recent;
    return this;
  }

  /** The three masks as one number. */
  get interruptKey(): number {
    return this.mayFire | (this.effectsApplied << 5) | (this.plainlyOn << 10);
  }

  /** From now on, an interrupt that is let in again must be allowed for in every cell. */
  forgetHeld(): void {
    this.effectsApplied &= this.mayFire;
    this.heldWrites = NO_CELLS;
  }

  /** Forgets how cells relate to each other. */
  forgetRelations(): void {
    this.zeroTest = this.carryTest = this.twinOfA = this.pointerOfA = undefined;
  }

  /** The lattice's join, in place. Returns whether that changed anything. */
  join(sets: ByteSets, other: State): boolean {
    const { cells, interruptKey, zeroTest, carryTest, twinOfA, pointerOfA, recent } = this;
    let grew = false;
    for (let index = 0; index < cells.length; index++) {
      if (cells[index] === other.cells[index]) continue;
      const joined = joinCells(sets, index, cells[index], other.cells[index]);
      grew ||= joined !== cells[index];
      cells[index] = joined;
    }
    this.effectsApplied &= other.effectsApplied;
    if (this.heldWrites !== other.heldWrites || this.mayFire !== other.mayFire) {
      this.effectsApplied &= other.mayFire;
      this.forgetHeld();
    }
    this.mayFire |= other.mayFire;
    this.plainlyOn |= other.plainlyOn;
    this.zeroTest = common(zeroTest, other.zeroTest);
    this.carryTest = common(carryTest, other.carryTest);
    if (twinOfA !== other.twinOfA) this.twinOfA = undefined;
    if (pointerOfA !== other.pointerOfA) this.pointerOfA = undefined;
    if (recent !== other.recent) this.recent = undefined;
    return (
      grew ||
      interruptKey !== this.interruptKey ||
      zeroTest !== this.zeroTest ||
      carryTest !== this.carryTest ||
      twinOfA !== this.twinOfA ||
      pointerOfA !== this.pointerOfA ||
      recent !== this.recent
    );
  }

  equals(other: State): boolean {
    const { cells } = this;
    for (let index = 0; index < cells.length; index++) if (cells[index] !== other.cells[index]) return false;
    const isSame = (one?: FlagTest, two?: FlagTest): boolean => one === two || common(one, two) !== undefined;
    const relateAlike =
      isSame(this.zeroTest, other.zeroTest) &&
      isSame(this.carryTest, other.carryTest) &&
      this.twinOfA === other.twinOfA &&
      this.pointerOfA === other.pointerOfA;
    return relateAlike && this.interruptKey === other.interruptKey;
  }
}
