import type { Bank, Device } from '../../devices/device';
import { BANK_SIZE } from '../../isa/memory-map';
import { Mark } from '../execute';
import { computed, type Peripheral, type RegisterHandlers } from './peripheral';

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
    this.state = { drbr: 0, hidden: new Uint16Array(this.inRam.length * BANK_SIZE).fill(Mark.Unwritten) };
    this.registers =
      device.drbr === undefined
        ? []
        : [
            [
              device.drbr,
              computed(
                () => this.state.drbr,
                (value) => this.select(value),
              ),
            ],
          ];
  }

  get selected(): Bank | undefined {
    return this.device.banks.find(({ select }) => select === this.state.drbr);
  }

  reset(): void {
    if (this.device.drbr !== undefined) this.select(0);
  }

  losePower(): void {
    this.reset();
    this.state.hidden.fill(Mark.Unwritten);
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

  /** Where the selected bank is kept while hidden; negative unless that is RAM. */
  private hiddenStart(): number {
    return this.inRam.findIndex(({ select }) => select === this.state.drbr) * BANK_SIZE;
  }

  private select(value: number): void {
    const { cells } = this;
    const { hidden } = this.state;
    const leaving = this.hiddenStart();
    this.state.drbr = value;
    const entering = this.hiddenStart();
    if (entering === leaving) return;
    for (let address = 0; address < BANK_SIZE; address++) {
      const cell = cells[address];
      if (leaving >= 0) hidden[leaving + address] = cell & ~Mark.Observed;
      cells[address] = (entering >= 0 ? hidden[entering + address] : Mark.Special) | (cell & Mark.Observed);
    }
  }
}
