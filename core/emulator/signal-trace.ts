import { lastAtOrBefore } from '../text/binary-search';

/**
 * How many changes are kept for each signal. The limit is per signal, so a fast pin cannot push out the history of the
 * others.
 */
export const TRACE_CAPACITY = 1 << 15;

/**
 * Two extra levels in a `waveform`: BUSY for too many changes to tell apart, and FORGOTTEN for times before the oldest
 * change kept.
 */
export const BUSY = 3;
export const FORGOTTEN = 4;

/** The recent levels of one signal, in a ring. Times count oscillator periods. */
export class SignalTrace {
  private times = new Float64Array(16);
  private levels = new Uint8Array(16);
  /** Indexes count all changes ever made; the ring holds those from `first` up to `end`. */
  private first = 0;
  private end = 0;
  /** One less than the size of the ring, which is a power of two. */
  private mask = 15;
  private latest = FORGOTTEN;

  /** The earliest time at which the level is known. */
  get start(): number {
    return this.end > this.first ? this.timeAt(this.first) : Infinity;
  }

  record(time: number, level: number): void {
    if (level === this.latest) return;
    this.latest = level;
    if (this.end - this.first > this.mask) {
      if (this.mask === TRACE_CAPACITY - 1) this.first++;
      else this.grow();
    }
    const slot = this.end++ & this.mask;
    this.times[slot] = time;
    this.levels[slot] = level;
  }

  forgetAfter(time: number): void {
    this.end = this.indexAt(time) + 1;
    this.latest = this.end > this.first ? this.levelAt(this.end - 1) : FORGOTTEN;
  }

  *changesSince(time: number): Generator<[time: number, level: number]> {
    for (let index = this.indexAt(time) + 1; index < this.end; index++) yield [this.timeAt(index), this.levelAt(index)];
  }

  level(time: number): number {
    const index = this.indexAt(time);
    return index < this.first ? FORGOTTEN : this.levelAt(index);
  }

  /** The share of the last `span` for which the signal was high; undefined unless it switched several times in it. */
  duty(now: number, span: number): number | undefined {
    const last = this.indexAt(now);
    let first = Math.max(this.indexAt(now - span) + 1, this.first, last - 512);
    // Whole periods only, or the figure would flicker.
    first += (last - first) & 1;
    if (last - first < 2 || this.timeAt(last) === this.timeAt(first)) return undefined;
    let high = 0;
    for (let index = first; index < last; index++)
      if (this.levelAt(index) === 1) high += this.timeAt(index + 1) - this.timeAt(index);
    return high / (this.timeAt(last) - this.timeAt(first));
  }

  /** Pairs of time and level from `from` to `to`, at most two for each of `columns`. */
  waveform(from: number, to: number, columns: number): number[] {
    const step = Math.max((to - from) / columns, Number.MIN_VALUE);
    const points = [from, this.level(from)];
    for (let index = this.indexAt(from) + 1; index < this.end && this.timeAt(index) <= to;) {
      const time = this.timeAt(index);
      const last = this.indexAt(time + step);
      if (last === index) points.push(time, this.levelAt(index));
      else {
        const continuesBusy = points[points.length - 3] === BUSY && time - points[points.length - 2] <= step;
        if (continuesBusy) points.length -= 2;
        else points.push(time, BUSY);
        points.push(this.timeAt(last), this.levelAt(last));
      }
      index = last + 1;
    }
    return points;
  }

  private timeAt(index: number): number {
    return this.times[index & this.mask];
  }

  private levelAt(index: number): number {
    return this.levels[index & this.mask];
  }

  /** The latest change at or before `time`; one less than `first` if there is none. */
  private indexAt(time: number): number {
    return lastAtOrBefore(this.first, this.end, (index) => this.timeAt(index), time);
  }

  private grow(): void {
    // The ring has not wrapped yet, so the indexes stay right.
    const [times, levels] = [new Float64Array(this.times.length * 2), new Uint8Array(this.levels.length * 2)];
    times.set(this.times);
    levels.set(this.levels);
    [this.times, this.levels] = [times, levels];
    this.mask = times.length - 1;
  }
}
