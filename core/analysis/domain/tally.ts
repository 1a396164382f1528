import { addAll, addByte, type ByteSet, type ByteSets, emptyBitmap, isSingle, NONE } from './byte-sets';

/** Gathers the values that something takes over many visits, without making a set of each stage on the way. */
export class Tally {
  private latest: ByteSet = NONE;
  /** Most tallies only ever see one set, and need no bitmap. */
  private bitmap: number[] | undefined;
  private known: ByteSet | undefined;

  add(sets: ByteSets, set: ByteSet): void {
    if (set === this.latest) return;
    if (this.latest !== NONE || this.bitmap) {
      const bitmap = (this.bitmap ??= [...(this.latest === NONE ? emptyBitmap() : sets.bitmap(this.latest))]);
      if (isSingle(set)) addByte(bitmap, set);
      else addAll(bitmap, sets.bitmap(set));
    }
    this.latest = set;
    this.known = undefined;
  }

  total(sets: ByteSets): ByteSet {
    return (this.known ??= this.bitmap ? sets.fromBitmap([...this.bitmap]) : this.latest);
  }
}
