import { formatDuration } from '../../text/quantities';
import type { Wire } from '../nets';
import type { Socket } from '../part';
import { type FrameFormat, frameLabel, frameOf } from './serial-frame';
import { TextLog } from './text-log';

const MOST_EDGES = 16;
/** After a low stop bit, the end of that pulse helps to measure the bit time. It is awaited for this many bits. */
const PATIENCE_BITS = 40;
/** How far from a whole number of bits a pulse may be. */
const JITTER = 0.15;

/** The longest time of which every pulse is a multiple. A lone pulse is taken for a byte of zeros. */
function bitTimeOf(pulses: readonly number[], lowBits: number): number {
  const shortest = Math.min(...pulses);
  if (pulses.length === 1) return shortest / lowBits;
  const fits = (time: number): boolean =>
    pulses.every((pulse) => Math.abs(pulse / time - Math.round(pulse / time)) < JITTER);
  return [1, 2, 3, 4].map((count) => shortest / count).find(fits) ?? shortest;
}

/** Samples each bit in its middle. */
export class Receiver {
  readonly log = new TextLog();
  /** `edges` holds the times of this frame's edges, the start first. `sampled` is -1 between frames. */
  readonly state = { level: 1, sampled: -1, levels: 0, edges: new Float64Array(MOST_EDGES), edgeCount: 0 };
  private readonly bitTime: number;
  /** The index of the first stop bit. */
  private readonly stop: number;
  private readonly rearm: () => void;
  /** The instruction that began the frame is to blame for it, not the delay loop in which it ends. */
  private startedAt: number | undefined;

  constructor(
    private readonly format: FrameFormat,
    line: Wire,
    private readonly lane: string,
    private readonly socket: Socket,
  ) {
    this.bitTime = socket.hertz / format.baud;
    this.stop = frameOf(format, 0).length - format.stopBits;
    this.rearm = socket.alarm(
      () => this.dueAt,
      () => this.sample(),
    );
    socket.nets.listen([line], () => this.changed(Number(socket.nets.level(line) !== 0)));
  }

  private get dueAt(): number {
    const { sampled, edges } = this.state;
    return sampled < 0 ? Infinity : edges[0] + (sampled > this.stop ? PATIENCE_BITS : sampled + 0.5) * this.bitTime;
  }

  private changed(level: number): void {
    const { state, socket } = this;
    if (level === state.level) return;
    state.level = level;
    // A start bit that ends before its middle was noise.
    if (state.sampled <= 0) {
      Object.assign(state, { sampled: level === 0 ? 0 : -1, levels: 0, edgeCount: 0 });
      this.startedAt = socket.place();
    }
    if (state.edgeCount < MOST_EDGES) state.edges[state.edgeCount++] = socket.now();
    if (state.sampled > this.stop) this.reportLowStopBit();
    this.rearm();
  }

  private sample(): void {
    const { state, format, socket, stop } = this;
    if (state.sampled > stop) return this.reportLowStopBit();
    state.levels |= state.level << state.sampled;
    if (state.sampled++ < stop) return;
    const byte = (state.levels >> 1) & ((1 << format.bits) - 1);
    const parityFits = frameOf(format, byte)[stop - 1] === ((state.levels >> (stop - 1)) & 1);
    this.log.add(byte);
    socket.decoded(this.lane, state.edges[0], frameLabel(byte) + (state.level && parityFits ? '' : ' error'));
    if (state.level === 0) return;
    state.sampled = -1;
    if (!parityFits)
      socket.misuse('parity', () => `received a byte whose parity is not ${format.parity}.`, this.startedAt);
  }

  private reportLowStopBit(): void {
    const { state, socket, format } = this;
    const pulses = Array.from(
      state.edges.subarray(1, state.edgeCount),
      (time, index) => time - state.edges[index],
    ).filter(Boolean);
    const seconds = bitTimeOf(pulses, this.stop) / socket.hertz;
    const found =
      pulses.length === 0
        ? `The line has stayed low for ${formatDuration(PATIENCE_BITS / format.baud)}`
        : `It measured a bit time of ${formatDuration(seconds)}, or ${Math.round(1 / seconds)} baud`;
    state.sampled = -1;
    socket.misuse(
      'stop bit',
      () => `received a low stop bit. ${found}; a bit at ${format.baud} baud takes ${formatDuration(1 / format.baud)}.`,
      this.startedAt,
    );
  }
}
