import { WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import { Precision } from '../budget';
import { ANY, type ByteSet, type ByteSets, NONE } from './byte-sets';
import { type Cell, meantValues, withValues } from './cell';
import { FIRST_BANKED, Z } from './layout';

/** How often a cell may grow before its values are guessed ahead, before its gaps are filled, and before it is taken to hold anything. */
const PLAIN_GROWTHS = 1;
const FEW_GROWTHS = 3;
const MOST_GROWTHS = 8;

/** The constants that the program compares each cell with. A counter most likely ends at one of them. */
export class Thresholds {
  private readonly byCell = new Map<number, Set<number>>();
  /** The one that each cell was given last. */
  readonly latest = new Map<number, number>();

  note(index: number, threshold: number): void {
    this.latest.set(index, threshold);
    const known = this.byCell.get(index);
    if (known) known.add(threshold);
    else this.byCell.set(index, new Set([threshold]));
  }

  /** The nearest likely ends on either side of these values. */
  around(index: number, lowest: number, highest: number): [number, number] {
    // A pointer most likely stays in the window, or in RAM.
    const area = lowest & ~(WINDOW_SIZE - 1);
    const ofArea = area >= WINDOW_START ? [area, area + WINDOW_SIZE - 1] : [];
    const ends = [0, 1, 0xff, ...ofArea, ...[...(this.byCell.get(index) ?? [])].flatMap((limit) => [limit - 1, limit])];
    return [Math.max(...ends.filter((end) => end <= lowest)), Math.min(...ends.filter((end) => end >= highest))];
  }
}

/**
 * Widening with thresholds (Blanchet and others, PLDI 2003). It hastens the search for a fixpoint by guessing where a
 * growing cell will end. One instance serves one search.
 */
export class Widening {
  private readonly growths = new Map<number, number>();

  constructor(
    private readonly sets: ByteSets,
    private readonly thresholds: Thresholds,
    /** Where an earlier search in the same loop has ended. */
    private readonly earlier?: readonly Cell[],
  ) {}

  /** Changes `grown`, which holds all that `before` did. */
  apply(before: readonly Cell[], grown: Cell[], precision: Precision): void {
    for (let index = 0; index < grown.length; index++)
      if (before[index] !== grown[index]) grown[index] = this.widen(index, before[index], grown[index], precision);
  }

  widen(index: number, before: Cell, grown: Cell, precision: Precision): Cell {
    const [old, set] = [meantValues(before), meantValues(grown)];
    // The flags and the like have so few values that they end by themselves.
    if (old === set || old === NONE || (index >= Z && index < FIRST_BANKED)) return grown;
    const growths = this.countGrowth(index);
    const earlier = precision > Precision.Exact ? this.earlier?.[index] : undefined;
    if (earlier !== undefined && growths === 1) return withValues(grown, this.sets.union(set, meantValues(earlier)));
    if (growths <= PLAIN_GROWTHS) return grown;
    const givesUp = precision === Precision.Structure || growths > MOST_GROWTHS;
    return withValues(grown, givesUp ? ANY : this.guess(index, old, set));
  }

  /** For a cell that keeps growing, fills the gaps between its values. That never goes beyond the lowest and the highest. */
  fill(index: number, grown: Cell): Cell {
    return this.countGrowth(index) > FEW_GROWTHS ? withValues(grown, this.hull(meantValues(grown))) : grown;
  }

  private countGrowth(index: number): number {
    const growths = (this.growths.get(index) ?? 0) + 1;
    this.growths.set(index, growths);
    return growths;
  }

  private hull(set: ByteSet): ByteSet {
    const { sets } = this;
    if (set === NONE) return set;
    return sets.intersect(
      sets.withBits(sets.sureBits(set), sets.possibleBits(set)),
      sets.range(sets.lowest(set), sets.highest(set)),
    );
  }

  private guess(index: number, old: ByteSet, set: ByteSet): ByteSet {
    const { sets } = this;
    const [lowest, highest] = [sets.lowest(set), sets.highest(set)];
    const [rises, falls] = [highest > sets.highest(old), lowest < sets.lowest(old)];
    const isCounter = (rises || falls) && this.hasEvenSteps(set, rises);
    if (!isCounter) return sets.size(set) > 8 ? this.hull(set) : set;
    const [from, to] = this.thresholds.around(index, lowest, highest);
    return sets.union(set, sets.union(rises ? sets.range(highest, to) : NONE, falls ? sets.range(from, lowest) : NONE));
  }

  /** Whether the last three values at the growing end are equally far apart. */
  private hasEvenSteps(set: ByteSet, atTop: boolean): boolean {
    const members = this.sets.members(set);
    const [first, second, third] = atTop ? members.slice(-3) : members;
    return second - first === third - second;
  }
}
