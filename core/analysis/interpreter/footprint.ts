import { ANY_CHANGE, type BitChanges, NO_CHANGE } from '../domain/bit-changes';
import type { Cell } from '../domain/cell';
import type { State } from '../domain/state';

/** How some code uses a cell first. `Replaced`: every path overwrites it before anything reads it. */
export const enum FirstUse {
  None,
  Read,
  Written,
  Replaced,
}

/** Beside the changes to a cell: the code has made some itself, and not only the handlers that interrupt it. */
const BY_CODE = ANY_CHANGE + 1;

/** What a piece of code has touched. Its result depends on nothing else. */
export interface Touched {
  readonly cells: number[];
  /** These two are in the order of `cells`. */
  readonly uses: readonly FirstUse[];
  readonly changes: readonly BitChanges[];
  /** The interrupts that were let in while it ran. */
  letIn: number;
  /** Its result depends on all that the handlers do. */
  needsEffects: boolean;
  runsReti: boolean;
}

/** The same while the code runs, with `uses` and `changes` by cell. */
interface Notes extends Omit<Touched, 'uses' | 'changes'> {
  readonly uses: Uint8Array;
  readonly changes: Int32Array;
  /** So far the code has taken one path only, and has let no interrupt in. */
  isStraight: boolean;
}

/** Every cell is read and written through this, which notes it for the routine or loop under way. */
export class Footprint {
  current: Notes;
  private readonly outer: Notes[] = [];
  private readonly spare: Pick<Notes, 'uses' | 'changes'>[] = [];

  constructor(private readonly size: number) {
    this.current = this.freshNotes();
  }

  get(state: State, index: number): Cell {
    this.note(index, FirstUse.Read, NO_CHANGE);
    return state.cells[index];
  }

  set(state: State, index: number, cell: Cell, changes = ANY_CHANGE): void {
    this.note(index, FirstUse.Replaced, changes | BY_CODE);
    state.cells[index] = cell;
  }

  noteChangeByHandler(index: number, changes: BitChanges): void {
    this.note(index, FirstUse.Written, changes);
  }

  isTouched(index: number): boolean {
    return this.current.uses[index] !== FirstUse.None;
  }

  isWrittenByCode(index: number): boolean {
    return (this.current.changes[index] & BY_CODE) !== 0;
  }

  /** Starts on a routine or loop. */
  enter(): void {
    this.outer.push(this.current);
    this.current = this.freshNotes();
  }

  leave(): Touched {
    const { cells, uses, changes, letIn, needsEffects, runsReti } = this.current;
    const touched = { cells, uses: cells.map((index) => uses[index]), changes: cells.map((index) => changes[index]) };
    this.spare.push({ uses: uses.fill(0), changes: changes.fill(0) });
    this.current = this.outer.pop() ?? this.freshNotes();
    return { ...touched, letIn, needsEffects, runsReti };
  }

  /** For code that has just run, or whose result was known. */
  include({ cells, uses, changes, letIn, needsEffects, runsReti }: Touched): void {
    const { current } = this;
    if (letIn !== 0) current.isStraight = false;
    for (let place = 0; place < cells.length; place++) this.note(cells[place], uses[place], changes[place]);
    current.letIn |= letIn;
    current.needsEffects ||= needsEffects;
    current.runsReti ||= runsReti;
  }

  private note(index: number, use: FirstUse, changes: BitChanges): void {
    const { current } = this;
    current.changes[index] |= changes;
    if (current.uses[index] !== FirstUse.None) return;
    current.uses[index] = use === FirstUse.Replaced && !current.isStraight ? FirstUse.Written : use;
    current.cells.push(index);
  }

  private freshNotes(): Notes {
    const { uses, changes } = this.spare.pop() ?? {
      uses: new Uint8Array(this.size),
      changes: new Int32Array(this.size),
    };
    return { cells: [], uses, changes, letIn: 0, needsEffects: false, runsReti: false, isStraight: true };
  }
}
