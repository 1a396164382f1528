import { hexDigits } from '../../text/numbers';
import { choice, integer, optional, wire } from '../fields';
import { Drive } from '../nets';
import { partType, type Socket } from '../part';

const WRITE_SECONDS = 0.005;
const BLOCK = 256;
const LANE = 'I2C';

/** What the byte under way is. `other` is traffic that this part has no share in. */
type Phase = 'idle' | 'device' | 'word' | 'write' | 'read' | 'other';

/** A 24C01 to 24C16, from the edges of its two wires. */
class Memory {
  readonly state;
  private readonly pageSize: number;

  constructor(
    private readonly size: number,
    private readonly address: number,
    private readonly socket: Socket,
  ) {
    this.pageSize = size > BLOCK ? 16 : 8;
    this.state = {
      bytes: new Uint8Array(size).fill(0xff),
      /** The bytes of a write until its stop, and -1 for those that it leaves alone. */
      page: new Int16Array(this.pageSize).fill(-1),
      phase: 'idle' as Phase,
      next: 'idle' as Phase,
      pointer: 0,
      block: 0,
      /** Rises of SCL in this byte. The ninth is the acknowledge. */
      clocks: 0,
      shifted: 0,
      byteStart: 0,
      busyUntil: 0,
      pullsLow: false,
    };
  }

  start(): void {
    Object.assign(this.state, { phase: 'device', clocks: 0, pullsLow: false });
    this.state.page.fill(-1);
  }

  stop(): void {
    const { state, socket } = this;
    const first = state.pointer & -this.pageSize;
    state.page.forEach((byte, offset) => {
      if (byte < 0) return;
      state.bytes[first + offset] = byte;
      state.busyUntil = socket.now() + WRITE_SECONDS * socket.hertz;
    });
    state.page.fill(-1);
    Object.assign(state, { phase: 'idle', pullsLow: false });
  }

  clockRose(bit: number): void {
    const { state, socket } = this;
    if (state.phase === 'idle') return;
    if (state.clocks++ === 0) state.byteStart = socket.now();
    if (state.clocks <= 8) return void (state.shifted = ((state.shifted << 1) | bit) & 0xff);
    const { shifted, phase } = state;
    const text =
      phase === 'device' ? `${hexDigits(shifted >> 1)} ${shifted & 1 ? 'read' : 'write'}` : hexDigits(shifted);
    socket.decoded(LANE, state.byteStart, bit ? `${text} NAK` : text);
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
    state.pullsLow = state.phase === 'read' && ((state.bytes[state.pointer] << state.clocks) & 0x80) === 0;
  }

  /** Gives the phase of the next byte. */
  private endByte(): Phase {
    const { state, size, pageSize } = this;
    const { phase, shifted, pointer } = state;
    if (phase === 'device') return this.addressed(shifted >> 1, (shifted & 1) === 1);
    if (phase === 'word') state.pointer = (state.block * BLOCK + shifted) % size;
    else if (phase === 'read') state.pointer = (pointer + 1) % size;
    else if (phase === 'write') {
      state.page[pointer % pageSize] = shifted;
      state.pointer = (pointer & -pageSize) + ((pointer + 1) % pageSize);
    }
    return phase === 'word' ? 'write' : phase;
  }

  private addressed(address: number, reads: boolean): Phase {
    const blockBits = Math.ceil(this.size / BLOCK) - 1;
    if ((address ^ this.address) & ~blockBits || this.socket.now() < this.state.busyUntil) return 'other';
    this.state.block = address & blockBits;
    return reads ? 'read' : 'word';
  }
}

export const i2cEeprom = partType({
  type: 'i2c-eeprom',
  about: 'An I2C EEPROM, 24C01 to 24C16, with the pull-ups of its bus',
  usualId: 'eeprom',
  fields: {
    scl: wire('SCL, the clock', true),
    sda: wire('SDA, the data', true),
    size: optional(choice('the size in bytes', [256, 128, 512, 1024, 2048]), 256),
    address: optional(integer('the address on the bus, without the R/W bit', 0, 0x7f), 0x50),
  },
  lanes: ({ sda }) => ({ [LANE]: sda }),
  build({ scl, sda, size, address }, socket) {
    const { nets, now } = socket;
    const memory = new Memory(size, address, socket);
    const lines = { clock: 1, data: 1 };
    socket.driver(scl, Drive.PullUp);
    const output = socket.driver(sda, Drive.PullUp);
    nets.listen([scl, sda], () => {
      const [clock, data] = [nets.level(scl), nets.level(sda)];
      if (clock > lines.clock) memory.clockRose(data);
      else if (clock < lines.clock) memory.clockFell();
      else if (clock && data !== lines.data) {
        socket.decoded(LANE, now(), data ? 'P' : 'S');
        if (data) memory.stop();
        else memory.start();
      }
      Object.assign(lines, { clock, data });
      nets.set(output, memory.state.pullsLow ? Drive.Low : Drive.PullUp);
    });
    return {
      state: [lines, memory.state],
      view: () => ({ type: 'i2c-eeprom', bytes: [...memory.state.bytes], busy: now() < memory.state.busyUntil }),
      report: () => ({ bytes: [...memory.state.bytes] }),
    };
  },
});
