import type { Bank, Device } from '../../devices/device';
import { BANK_SIZE } from '../../isa/memory-map';
import { SPECIAL, UNWRITTEN, WATCHED } from '../cells';
import type { Peripheral, RegisterHandlers } from './peripheral';

/** DRBR. The selected RAM bank is moved into the cells, so that it is as fast as other RAM. */
export class Banks implements Peripheral {
  readonly state;
  readonly registers: RegisterHandlers;
  private readonly inRam: readonly Bank[];
  private readonly inEeprom: readonly Bank[];

  constructor(
    private readonly device: Device,
    private readonly cells: Uint16Array,
  ) {
    this.inRam = device.banks.filter(({ kind }) => kind !== 'eeprom');
    this.inEeprom = device.banks.filter(({ kind }) => kind === 'eeprom');
    this.state = { drbr: 0, hidden: new Uint16Array(this.inRam.length * BANK_SIZE).fill(UNWRITTEN) };
    this.registers =
      device.drbr === undefined
        ? []
        : [[device.drbr, { read: () => this.state.drbr, write: (value) => this.select(value) }]];
  }

  get selected(): Bank | undefined {
    return this.device.banks.find(({ select }) => select === this.state.drbr);
  }

  reset(): void {
    if (this.device.drbr !== undefined) this.select(0);
  }

  eepromOffset(bank: Bank, address: number): number {
    return this.inEeprom.indexOf(bank) * BANK_SIZE + address;
  }

  /** The 64 cells of a RAM or LCD bank, wherever they are now. */
  cellsOf(bank: Bank): Uint16Array {
    return bank === this.selected ? this.cells.subarray(0, BANK_SIZE) : this.hiddenCells(bank);
  }

  private hiddenCells(bank: Bank): Uint16Array {
    const start = this.inRam.indexOf(bank) * BANK_SIZE;
    return this.state.hidden.subarray(start, start + BANK_SIZE);
  }

  private select(value: number): void {
    const { cells } = this;
    const hiddenIfRam = (bank: Bank | undefined): Uint16Array | undefined =>
      bank && bank.kind !== 'eeprom' ? this.hiddenCells(bank) : undefined;
    const leaving = hiddenIfRam(this.selected);
    this.state.drbr = value;
    const entering = hiddenIfRam(this.selected);
    for (let address = 0; address < BANK_SIZE; address++) {
      if (leaving) leaving[address] = cells[address] & ~WATCHED;
      cells[address] = (entering ? entering[address] : SPECIAL) | (cells[address] & WATCHED);
    }
  }
}
