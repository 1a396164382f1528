import {
  E2BUSY,
  E2ENA,
  E2OFF,
  E2PAR1,
  E2PAR2,
  EEPROM_ROW_SIZE,
  EEPROM_WRITE_SECONDS,
} from '../../devices/peripherals/eeprom';
import { BANK_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import { spoiltByte } from '../spoilt-byte';
import { computed, type Peripheral, type RegisterHandlers, type Wiring } from './peripheral';

const ERASED = 0xff;

/** The data EEPROM. An offset counts from the start of its first page, through all pages. */
export class Eeprom implements Peripheral {
  readonly state;
  readonly registers: RegisterHandlers;

  constructor(
    eectl: number,
    pages: number,
    private readonly wiring: Wiring,
  ) {
    const bytes = new Uint8Array(pages * BANK_SIZE).fill(ERASED);
    // `row` is -1 until a parallel write has latched one, and `gathered` is -1 where it has no byte.
    const gathered = new Int16Array(EEPROM_ROW_SIZE).fill(-1);
    // The latest write, kept in case the power fails: its row, the old bytes (-1 where unchanged), its instruction's
    // address and its end time.
    const writing = { row: 0, replaced: Array<number>(EEPROM_ROW_SIZE).fill(-1), address: 0, end: 0 };
    this.state = { bytes, control: 0, busyUntil: 0, row: -1, gathered, writing };
    this.registers = [
      [
        eectl,
        computed(
          () => (this.busy ? E2BUSY : 0),
          (value) => this.writeControl(value),
        ),
      ],
    ];
  }

  reset(): void {
    this.state.control = this.state.busyUntil = 0;
    this.dropRow();
  }

  /** A write that is under way spoils its bytes. A reset clears the busy flag, but makes the write no shorter. */
  losePower(): void {
    const { bytes, writing } = this.state;
    if (this.wiring.timebase.time >= writing.end) return;
    writing.end = 0;
    const offsets = writing.replaced.flatMap((old, index) => (old < 0 ? [] : writing.row + index));
    for (const offset of offsets) bytes[offset] = spoiltByte(writing.replaced[offset - writing.row], bytes[offset]);
    const where = `${offsets.map((offset) => hex(offset % BANK_SIZE)).join(', ')} in page ${Math.floor(writing.row / BANK_SIZE)}`;
    this.wiring.notify(
      'eeprom-spoilt',
      () => `The power was cut while the EEPROM was being written, so what it holds at ${where} is spoilt.`,
      undefined,
      writing.address,
    );
  }

  read(offset: number): number {
    return this.refuses('read') ? ERASED : this.state.bytes[offset];
  }

  write(offset: number, value: number): void {
    const { state } = this;
    if (this.refuses('write')) return;
    if (!(state.control & E2ENA)) return this.misuse('This EEPROM write is lost: E2ENA is not set.');
    const row = offset - (offset % EEPROM_ROW_SIZE);
    if (!(state.control & E2PAR2)) return this.startWrite(row, (index) => (row + index === offset ? value : -1));
    if (state.row < 0) state.row = row;
    if (row !== state.row)
      this.misuse('A parallel EEPROM write stays in one row of 8 bytes: this byte goes to the row of the first.');
    state.gathered[offset % EEPROM_ROW_SIZE] = value;
  }

  /** Writing takes a fixed time, whatever the clock is. */
  private get busy(): boolean {
    return this.wiring.timebase.time < this.state.busyUntil;
  }

  /** `byteAt` gives -1 for a byte of the row that stays. */
  private startWrite(row: number, byteAt: (index: number) => number): void {
    const { time, hertz } = this.wiring.timebase;
    const { bytes, writing } = this.state;
    Object.assign(writing, { row, address: this.wiring.place() });
    for (let index = 0; index < EEPROM_ROW_SIZE; index++) {
      const byte = byteAt(index);
      writing.replaced[index] = byte < 0 ? -1 : bytes[row + index];
      if (byte >= 0) bytes[row + index] = byte;
    }
    this.state.busyUntil = writing.end = time + Math.round(EEPROM_WRITE_SECONDS.usual * hertz);
  }

  private writeControl(value: number): void {
    const { state } = this;
    if (this.refuses('control write')) return;
    state.control = value & (E2OFF | E2PAR2 | E2ENA);
    const commit = E2PAR1 | E2PAR2 | E2ENA;
    if ((value & commit) === commit && state.row >= 0) {
      state.control &= ~E2PAR2;
      this.startWrite(state.row, (index) => state.gathered[index]);
    }
    if (!(state.control & E2PAR2)) this.dropRow();
  }

  private dropRow(): void {
    this.state.row = -1;
    this.state.gathered.fill(-1);
  }

  private refuses(access: 'read' | 'write' | 'control write'): boolean {
    const off = access !== 'control write' && (this.state.control & E2OFF) !== 0;
    if (this.busy) this.misuse(`This EEPROM ${access} is invalid: a write is in progress. Wait until E2BUSY is clear.`);
    else if (off) this.misuse(`This EEPROM ${access} is invalid: E2OFF has switched the EEPROM off.`);
    return this.busy || off;
  }

  private misuse(message: string): void {
    this.wiring.notify('peripheral-misuse', () => message);
  }
}
