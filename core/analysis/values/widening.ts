import { ANY, type ByteSet, type ByteSets, NONE } from './byte-sets';
import { type Cell, meantValues, withValues } from './cell';
import { Z, FIRST_BANKED } from './layout';

/** How often a cell may grow before its values are guessed ahead, and before it is taken to hold anything. */
const PLAIN_GROWTHS = 1;
const MOST_GROWTHS = 8;

/** The constants that the program compares each cell with. A counter most likely ends at one of them. */
export class Limits {
  private readonly byCell = new Map<number, Set<number>>();

  note(index: number, limit: number): void {
    const limits = this.byCell.get(index);
    if (limits) limits.add(limit);
    else this.byCell.set(index, new Set([limit]));
  }

  /** The nearest likely ends on either side of these values. */
  around(index: number, lowest: number, highest: number): [number, number] {
    const ends = [0, 1, 0xff, ...[...(this.byCell.get(index) ?? [])].flatMap((limit) => [limit - 1, limit])];
    return [Math.max(...ends.filter((end) => end <= lowest)), Math.min(...ends.filter((end) => end >= highest))];
  }
}

/** Hastens a search for the values that hold in every turn of a loop, by guessing where a growing cell will end. */
export class Widening {
  private readonly growths = new Map<number, number>();

  constructor(
    private readonly sets: ByteSets,
    private readonly limits: Limits,
  ) {}

  /** Changes `grown`, which holds all that `before` did. */
  apply(before: readonly Cell[], grown: Cell[], inHaste: boolean): void {
    for (let index = 0; index < grown.length; index++) {
      // The flags and the like have so few values that they end by themselves.
      if (before[index] === grown[index] || (index >= Z && index < FIRST_BANKED)) continue;
      const [old, set] = [meantValues(before[index]), meantValues(grown[index])];
      if (old === set || old === NONE) continue;
      const growths = (this.growths.get(index) ?? 0) + 1;
      this.growths.set(index, growths);
      if (growths <= PLAIN_GROWTHS) continue;
      grown[index] = withValues(grown[index], inHaste || growths > MOST_GROWTHS ? ANY : this.guess(index, old, set));
    }
  }

  private guess(index: number, old: ByteSet, set: ByteSet): ByteSet {
    const { sets } = this;
    const [lowest, highest] = [sets.lowest(set), sets.highest(set)];
    const [rises, falls] = [highest > sets.highest(old), lowest < sets.lowest(old)];
    const isCounter = (rises || falls) && this.hasEvenSteps(set, rises);
    if (!isCounter) return sets.size(set) > 8 ? sets.withBits(sets.sureBits(set), sets.possibleBits(set)) : set;
    const [from, to] = this.limits.around(index, lowest, highest);
    return sets.union(set, sets.union(rises ? sets.range(highest, to) : NONE, falls ? sets.range(from, lowest) : NONE));
  }

  /** Whether the last three values at the growing end are equally far apart. */
  private hasEvenSteps(set: ByteSet, atTop: boolean): boolean {
    const members = this.sets.members(set);
    const [first, second, third] = atTop ? members.slice(-3) : members;
    return second - first === third - second;
  }
}
