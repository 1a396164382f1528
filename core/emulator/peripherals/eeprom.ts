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
import { computed, type Peripheral, type RegisterHandlers, type Wiring } from './peripheral';

const ERASED = 0xff;

/** Offsets count through all pages. */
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
    this.state = { bytes, control: 0, busyUntil: 0, row: -1, gathered: new Int16Array(EEPROM_ROW_SIZE).fill(-1) };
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

  read(offset: number): number {
    return this.refuses('read') ? ERASED : this.state.bytes[offset];
  }

  write(offset: number, value: number): void {
    const { state } = this;
    if (this.refuses('write')) return;
    if (!(state.control & E2ENA)) return this.misuse('This EEPROM write is lost: E2ENA is not set.');
    if (!(state.control & E2PAR2)) {
      state.bytes[offset] = value;
      return this.startWrite();
    }
    const row = offset - (offset % EEPROM_ROW_SIZE);
    if (state.row < 0) state.row = row;
    if (row !== state.row)
      this.misuse('A parallel EEPROM write stays in one row of 8 bytes: this byte goes to the row of the first.');
    state.gathered[offset % EEPROM_ROW_SIZE] = value;
  }

  /** Writing takes a fixed time, whatever the clock is. */
  private get busy(): boolean {
    return this.wiring.timebase.time < this.state.busyUntil;
  }

  private startWrite(): void {
    const { time, hertz } = this.wiring.timebase;
    this.state.busyUntil = time + Math.round(EEPROM_WRITE_SECONDS.usual * hertz);
  }

  private writeControl(value: number): void {
    const { state } = this;
    if (this.refuses('control write')) return;
    state.control = value & (E2OFF | E2PAR2 | E2ENA);
    const commit = E2PAR1 | E2PAR2 | E2ENA;
    if ((value & commit) === commit && state.row >= 0) {
      state.gathered.forEach((byte, index) => byte >= 0 && (state.bytes[state.row + index] = byte));
      state.control &= ~E2PAR2;
      this.startWrite();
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
