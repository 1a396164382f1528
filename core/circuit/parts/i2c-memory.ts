// A 24C01 to 24C512, after ST's datasheets of the M24C01-16 and the M24C32 to M24512.

import { spoiltByte } from '../../emulator/spoilt-byte';
import { hex, hexDigits } from '../../text/numbers';
import type { PartContext } from '../part';
import { SharedBytes } from './shared-bytes';

export const I2C_LANE = 'I2C';
const WRITE_SECONDS = 0.005;
const BLOCK = 256;
/** Larger EEPROMs take an address of two bytes. */
const LARGEST_WITH_BLOCKS = 2048;
/** Pairs of the largest memory size that has a page size, and that page size. */
const PAGE_SIZES = [
  [256, 8],
  [2048, 16],
  [8192, 32],
  [32768, 64],
  [65536, 128],
];

/** The role of the byte being transferred. `other` is traffic that is not meant for this EEPROM. */
type Phase = 'idle' | 'device' | 'block' | 'word' | 'write' | 'read' | 'other';

/** The memory and its protocol, from the edges of its two wires. */
export class I2cMemory {
  readonly bytes: SharedBytes;
  readonly state;
  private readonly size: number;
  private readonly pageSize: number;

  constructor(
    content: Uint8Array,
    private readonly address: number,
    private readonly context: PartContext,
  ) {
    this.size = content.length;
    this.pageSize = PAGE_SIZES.filter(([largest]) => this.size <= largest)[0][1];
    this.bytes = new SharedBytes(content);
    this.state = {
      bytes: this.bytes.state,
      /** The page buffer: the bytes of a write until its stop condition, with -1 for those that it leaves alone. */
      page: new Int16Array(this.pageSize).fill(-1),
      /**
       * The old bytes that the latest write replaced, with -1 for the others, and the address of the instruction that
       * started it.
       */
      replaced: new Int16Array(this.pageSize).fill(-1),
      writtenBy: 0,
      phase: 'idle' as Phase,
      next: 'idle' as Phase,
      pointer: 0,
      block: 0,
      /** Rises of SCL in this byte. The ninth is the acknowledge. */
      clocks: 0,
      shifted: 0,
      byteStart: 0,
      busyUntil: 0,
      /** The EEPROM's inputs are off during a write, so it misses a start condition that comes then. */
      missedStart: false,
      pullsLow: false,
    };
  }

  get isBusy(): boolean {
    return this.context.now() < this.state.busyUntil;
  }

  start(): void {
    Object.assign(this.state, { phase: 'device', clocks: 0, pullsLow: false, missedStart: this.isBusy });
    this.state.page.fill(-1);
  }

  stop(): void {
    const { state, context } = this;
    if (state.page.some((byte) => byte >= 0)) {
      // The rise of SCL that a stop needs is the first clock of the next byte.
      if (state.clocks === 1) this.writePage();
      else context.misuse('stop', () => 'gets a stop in the middle of a byte, so it writes nothing.');
    }
    this.leaveBus();
  }

  /** A write that is under way spoils its bytes. */
  losePower(): void {
    const { state, bytes } = this;
    if (this.isBusy) {
      const first = state.pointer & -this.pageSize;
      const addresses = [...state.replaced].flatMap((old, offset) => (old < 0 ? [] : first + offset));
      for (const address of addresses)
        bytes.set(address, spoiltByte(state.replaced[address - first], bytes.get(address)));
      this.context.spoilt(addresses.map((address) => hex(address)).join(', '), state.writtenBy);
    }
    Object.assign(state, { busyUntil: 0, pointer: 0 });
    this.leaveBus();
  }

  clockRose(bit: number): void {
    const { state, context } = this;
    if (state.phase === 'idle') return;
    if (state.clocks++ === 0) state.byteStart = context.now();
    if (state.clocks <= 8) return void (state.shifted = ((state.shifted << 1) | bit) & 0xff);
    const { shifted, phase } = state;
    const text =
      phase === 'device' ? `${hexDigits(shifted >> 1)} ${shifted & 1 ? 'read' : 'write'}` : hexDigits(shifted);
    context.decoded(I2C_LANE, state.byteStart, bit ? `${text} NAK` : text);
    if (phase === 'read' && bit) state.next = 'other';
  }

  clockFell(): void {
    const { state } = this;
    if (state.phase === 'idle') return;
    if (state.clocks === 8) {
      state.next = this.endByte();
      state.pullsLow = state.phase !== 'read' && state.next !== 'other';
      return;
    }
    if (state.clocks === 9) Object.assign(state, { phase: state.next, clocks: 0 });
    state.pullsLow = state.phase === 'read' && ((this.bytes.get(state.pointer) << state.clocks) & 0x80) === 0;
  }

  private leaveBus(): void {
    this.state.page.fill(-1);
    Object.assign(this.state, { phase: 'idle', pullsLow: false });
  }

  private writePage(): void {
    const { state, context, bytes } = this;
    const first = state.pointer & -this.pageSize;
    state.page.forEach((byte, offset) => {
      state.replaced[offset] = byte < 0 ? -1 : bytes.get(first + offset);
      if (byte >= 0) bytes.set(first + offset, byte);
    });
    state.busyUntil = context.now() + WRITE_SECONDS * context.hertz;
    state.writtenBy = context.place();
  }

  /** Handles a complete byte, and returns the phase of the next. */
  private endByte(): Phase {
    const { state, size, pageSize } = this;
    const { phase, shifted, pointer } = state;
    if (phase === 'device') return this.addressed(shifted >> 1, (shifted & 1) === 1);
    if (phase === 'block') state.block = shifted;
    else if (phase === 'word') state.pointer = (state.block * BLOCK + shifted) % size;
    else if (phase === 'read') state.pointer = (pointer + 1) % size;
    else if (phase === 'write') {
      state.page[pointer % pageSize] = shifted;
      state.pointer = (pointer & -pageSize) + ((pointer + 1) % pageSize);
    }
    return phase === 'block' ? 'word' : phase === 'word' ? 'write' : phase;
  }

  private addressed(address: number, reads: boolean): Phase {
    const hasBlocks = this.size <= LARGEST_WITH_BLOCKS;
    const blockBits = hasBlocks ? Math.ceil(this.size / BLOCK) - 1 : 0;
    if ((address ^ this.address) & ~blockBits || this.state.missedStart) return 'other';
    this.state.block = address & blockBits;
    return reads ? 'read' : hasBlocks ? 'word' : 'block';
  }
}
