import type { DecodedItem } from '../emulator/observer';
import { lastAtOrBefore } from '../text/binary-search';

/** How many frames are kept. Once there are twice as many, the older half is dropped. */
const KEPT = 8192;

type Frame = Omit<DecodedItem, 'lane'>;

/** The latest frames that a part decoded in one lane of the analyser. Times count oscillator periods. */
export class DecodedTrace {
  private frames: Frame[] = [];

  record(frame: Frame): void {
    if (this.frames.push(frame) >= 2 * KEPT) this.frames = this.frames.slice(KEPT);
  }

  forgetAfter(time: number): void {
    this.frames.length = this.endedBy(time);
  }

  /**
   * The frames in a time window. Frames too narrow to tell apart in `columns` columns are merged into one with no text.
   */
  between(from: number, to: number, columns: number): Frame[] {
    const step = (to - from) / columns;
    const found: Frame[] = [];
    for (const frame of this.frames.slice(this.endedBy(from))) {
      if (frame.from > to) break;
      const last = found.at(-1);
      const isThin = last && (last.text === '' || last.to - last.from < step);
      if (isThin && frame.to - last.to < step) found[found.length - 1] = { from: last.from, to: frame.to, text: '' };
      else found.push(frame);
    }
    return found;
  }

  private endedBy(time: number): number {
    return lastAtOrBefore(0, this.frames.length, (index) => this.frames[index].to, time) + 1;
  }
}
