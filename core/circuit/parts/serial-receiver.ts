import { formatDuration } from '../../text/quantities';
import type { Wire } from '../nets';
import type { PartContext } from '../part';
import { BaudMeter } from './baud-meter';
import { type FrameFormat, frameLabel, frameOf } from './serial-frame';
import { TextLog } from './text-log';

/**
 * After a low stop bit, the report waits this many bit times from the start of the frame, since later edges help to
 * measure the baud rate.
 */
const REPORT_DELAY_BITS = 40;

/** Samples each bit in its middle. */
export class Receiver {
  readonly log = new TextLog();
  readonly state;
  /**
   * `sampled` is -1 between frames. Errors are reported at `address`, the instruction that began the frame, and not in
   * the delay loop where it ends.
   */
  private readonly frame = { level: 1, sampled: -1, levels: 0, start: 0, address: 0, lastEdge: 0 };
  /** The frame with a low stop bit that is yet to be reported. `start` is Infinity while there is none. */
  private readonly fault = { start: Infinity, address: 0 };
  private readonly meter: BaudMeter;
  /** The index of the first stop bit. */
  private readonly stop: number;
  private readonly rearmSample: () => void;
  private readonly rearmReport: () => void;

  constructor(
    private readonly format: FrameFormat,
    line: Wire,
    private readonly lane: string,
    private readonly context: PartContext,
  ) {
    const { frame, fault } = this;
    const bitTime = context.hertz / format.baud;
    this.stop = frameOf(format, 0).length - format.stopBits;
    this.meter = new BaudMeter(this.stop);
    this.state = [frame, fault, this.meter.state, this.log.state];
    this.rearmSample = context.alarm(
      () => (frame.sampled < 0 ? Infinity : frame.start + (frame.sampled + 0.5) * bitTime),
      () => this.sample(),
    );
    this.rearmReport = context.alarm(
      () => fault.start + REPORT_DELAY_BITS * bitTime,
      () => this.reportLowStopBit(),
    );
    context.nets.listen([line], () => this.changed(Number(context.nets.level(line) !== 0)));
  }

  private changed(level: number): void {
    const { frame, context } = this;
    if (level === frame.level) return;
    frame.level = level;
    this.meter.add((frame.lastEdge = context.now()));
    if (frame.sampled > 0) return;
    // A start bit that ends before its middle was noise.
    Object.assign(frame, { sampled: level === 0 ? 0 : -1, levels: 0, start: context.now(), address: context.place() });
    this.rearmSample();
  }

  private sample(): void {
    const { frame, fault, format, context, stop } = this;
    frame.levels |= frame.level << frame.sampled;
    if (frame.sampled++ < stop) return;
    frame.sampled = -1;
    const byte = (frame.levels >> 1) & ((1 << format.bits) - 1);
    const parityFits = frameOf(format, byte)[stop - 1] === ((frame.levels >> (stop - 1)) & 1);
    this.log.add(byte);
    context.textChanged();
    context.decoded(this.lane, frame.start, frameLabel(byte) + (frame.level && parityFits ? '' : ' error'));
    if (frame.level === 1 && !parityFits)
      context.misuse('parity', () => `received a byte whose parity is not ${format.parity}.`, frame.address);
    if (frame.level === 1 || fault.start < Infinity) return;
    Object.assign(fault, { start: frame.start, address: frame.address });
    this.rearmReport();
  }

  private reportLowStopBit(): void {
    const { frame, fault, context, format } = this;
    const hasStayedLow = frame.lastEdge === fault.start;
    const bitTime = hasStayedLow ? undefined : this.meter.bitTime();
    const found = hasStayedLow
      ? `The line has stayed low for ${formatDuration(REPORT_DELAY_BITS / format.baud)}`
      : bitTime === undefined
        ? "Its edges do not show the sender's rate"
        : `It measured a bit time of ${formatDuration(bitTime / context.hertz)}, or ${Math.round(context.hertz / bitTime)} baud`;
    fault.start = Infinity;
    context.misuse(
      'stop bit',
      () => `received a low stop bit. ${found}; a bit at ${format.baud} baud takes ${formatDuration(1 / format.baud)}.`,
      fault.address,
    );
  }
}
