import type { Cell } from '../values/cell';
import type { State } from '../values/state';

/** What a piece of code has touched. Its result depends on nothing else. */
export interface Touched {
  /** The cells whose values from before matter. */
  readonly needed: number[];
  /** The cells that every path overwrites before anything reads them. */
  readonly replaced: number[];
  /** The interrupts that were let in while it ran. */
  opened: number;
  /** Its result depends on all that the handlers do. */
  needsEffects: boolean;
  runsReti: boolean;
}

interface Notes extends Touched {
  readonly isNoted: Uint8Array;
  /** So far the code has taken one path only, and has let no interrupt in. */
  isStraight: boolean;
}

/** Every cell is read and written through this, which notes it for the routine or loop under way. */
export class Footprint {
  current: Notes;
  private readonly outer: Notes[] = [];
  private readonly spare: Uint8Array[] = [];

  constructor(private readonly size: number) {
    this.current = this.freshNotes();
  }

  get(state: State, index: number): Cell {
    this.note(index, false);
    return state.cells[index];
  }

  set(state: State, index: number, cell: Cell): void {
    this.note(index, true);
    state.cells[index] = cell;
  }

  /** Starts on a routine or loop. */
  enter(): void {
    this.outer.push(this.current);
    this.current = this.freshNotes();
  }

  leave(): Touched {
    const { isNoted, ...touched } = this.current;
    this.spare.push(isNoted.fill(0));
    this.current = this.outer.pop() ?? this.freshNotes();
    return touched;
  }

  /** For code that has just run, or whose result was known. */
  include(inner: Touched): void {
    const { current } = this;
    for (const index of inner.needed) this.note(index, false);
    for (const index of inner.replaced) this.note(index, true);
    current.opened |= inner.opened;
    current.needsEffects ||= inner.needsEffects;
    current.runsReti ||= inner.runsReti;
    if (inner.opened !== 0) current.isStraight = false;
  }

  private note(index: number, isReplaced: boolean): void {
    const { current } = this;
    if (current.isNoted[index]) return;
    current.isNoted[index] = 1;
    (isReplaced && current.isStraight ? current.replaced : current.needed).push(index);
  }

  private freshNotes(): Notes {
    const isNoted = this.spare.pop() ?? new Uint8Array(this.size);
    return { needed: [], replaced: [], opened: 0, needsEffects: false, runsReti: false, isNoted, isStraight: true };
  }
}
