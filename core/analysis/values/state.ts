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

/** All that may be true of the chip between two instructions. */
export class State {
  /** Each of these three has a bit for each interrupt number. This one: it may come here. */
  open = 0;
  /** The cells allow for what its handler does, on every path to here. */
  allowedFor = 0;
  /** The program has plainly switched it on, on some path to here. */
  meant = 0;
  zeroTest: FlagTest | undefined = undefined;
  carryTest: FlagTest | undefined = undefined;
  /** A cell that holds the same as A. */
  twinOfA: number | undefined = undefined;
  /** For how many more instructions the timer cannot run out, since TCR was just loaded. */
  timerLead = 0;
  /** The same for a conversion that was just started, and whose interrupt is the only one that can come. */
  adcLead = 0;

  constructor(readonly cells: Cell[]) {}

  copy(): State {
    return new State(this.cells.slice()).takeAllButCells(this);
  }

  takeAllButCells(other: State): this {
    this.open = other.open;
    this.allowedFor = other.allowedFor;
    this.meant = other.meant;
    this.zeroTest = other.zeroTest;
    this.carryTest = other.carryTest;
    this.twinOfA = other.twinOfA;
    this.timerLead = other.timerLead;
    this.adcLead = other.adcLead;
    return this;
  }

  /** The three masks as one number. */
  get interruptKey(): number {
    return this.open | (this.allowedFor << 5) | (this.meant << 10);
  }

  /** Forgets how cells relate to each other. */
  forgetRelations(): void {
    this.zeroTest = this.carryTest = this.twinOfA = undefined;
    this.timerLead = this.adcLead = 0;
  }

  /** Grows to hold the other state too. Returns whether that changed anything. */
  join(sets: ByteSets, other: State): boolean {
    const { cells, interruptKey, zeroTest, carryTest, twinOfA, timerLead, adcLead } = this;
    let grew = false;
    for (let index = 0; index < cells.length; index++) {
      if (cells[index] === other.cells[index]) continue;
      const joined = joinCells(sets, index, cells[index], other.cells[index]);
      grew ||= joined !== cells[index];
      cells[index] = joined;
    }
    this.open |= other.open;
    this.allowedFor &= other.allowedFor;
    this.meant |= other.meant;
    this.zeroTest = common(zeroTest, other.zeroTest);
    this.carryTest = common(carryTest, other.carryTest);
    if (twinOfA !== other.twinOfA) this.twinOfA = undefined;
    this.timerLead = Math.min(timerLead, other.timerLead);
    this.adcLead = Math.min(adcLead, other.adcLead);
    return (
      grew ||
      interruptKey !== this.interruptKey ||
      zeroTest !== this.zeroTest ||
      carryTest !== this.carryTest ||
      twinOfA !== this.twinOfA ||
      timerLead !== this.timerLead ||
      adcLead !== this.adcLead
    );
  }

  equals(other: State): boolean {
    const { cells } = this;
    for (let index = 0; index < cells.length; index++) if (cells[index] !== other.cells[index]) return false;
    return this.interruptKey === other.interruptKey;
  }
}
