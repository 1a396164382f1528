import { lastAtOrBefore } from '../text/binary-search';

/** The points that a plot keeps. When it is full, all but the newest quarter are merged into bands. */
export const PLOT_CAPACITY = 1 << 14;
const BANDS = PLOT_CAPACITY / 8;
const STRIDE = 3;

/**
 * A number over time, in bounded memory. A point is a time with the least and the most that the number was until the
 * next point, so merging points loses the exact time of a peak, but never its height. NaN stands for no value.
 */
export class ValueTrace {
  length = 0;
  private readonly points = new Float64Array(PLOT_CAPACITY * STRIDE);

  /** Adds a point. A time before the latest point comes from a replay, so it is already known and is ignored. */
  record(time: number, value: number, keepsRepeats = false): void {
    const { points } = this;
    const last = (this.length - 1) * STRIDE;
    if (last >= 0) {
      if (time < points[last]) return;
      if (!keepsRepeats && Object.is(points[last + 1], value) && Object.is(points[last + 2], value)) return;
      if (time === points[last]) this.length--;
    }
    const next = this.length++ * STRIDE;
    points[next] = time;
    points[next + 1] = points[next + 2] = value;
    if (this.length < PLOT_CAPACITY) return;
    const kept = PLOT_CAPACITY - PLOT_CAPACITY / 4;
    const older = this.merged(0, kept, (points[kept * STRIDE] - points[0]) / BANDS);
    points.copyWithin(older.length, kept * STRIDE).set(older);
    this.length += older.length / STRIDE - kept;
  }

  forgetAfter(time: number): void {
    this.length = this.indexAt(time) + 1;
  }

  /** Triples of time, least and most, about one for each of `columns`. The first may lie before `from`. */
  between(from: number, to: number, columns: number): number[] {
    const end = this.indexAt(to) + 1;
    return this.merged(Math.max(0, this.indexAt(from)), end, Math.max((to - from) / columns, Number.MIN_VALUE));
  }

  /** Points that share a slot become a band. Slots count from 0, so bands stand still as the window moves. */
  private merged(first: number, end: number, slot: number): number[] {
    const { points } = this;
    const result: number[] = [];
    for (let next = first * STRIDE; next < end * STRIDE;) {
      const start = next;
      const slotEnd = (Math.floor(points[start] / slot) + 1) * slot;
      let [least, most] = [NaN, NaN];
      do {
        if (points[next + 1] < least || Number.isNaN(least)) least = points[next + 1];
        if (points[next + 2] > most || Number.isNaN(most)) most = points[next + 2];
        next += STRIDE;
      } while (next < end * STRIDE && points[next] < slotEnd);
      result.push(points[start], least, most);
      // If a quiet time follows, add the last point too, so that the band is not drawn across that time.
      const last = next - STRIDE;
      if (last > start && (next === end * STRIDE || points[next] >= slotEnd + slot))
        result.push(points[last], points[last + 1], points[last + 2]);
    }
    return result;
  }

  private indexAt(time: number): number {
    return lastAtOrBefore(0, this.length, (index) => this.points[index * STRIDE], time);
  }
}
