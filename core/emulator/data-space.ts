import { type DataKind, dataKindAt, registerAt } from '../devices/data-space';
import type { Bank, Device, Register } from '../devices/device';
import { hex } from '../text/numbers';
import { DATA_SIZE } from './cells';
import type { Chip } from './chip';
import type { DecodedRom } from './decoded-rom';
import { Mark } from './execute';
import type { Notify } from './notices';
import { computed, type RegisterHandler } from './peripherals/peripheral';

export interface DataSpaceWiring {
  readonly device: Device;
  readonly cells: Uint16Array;
  readonly chip: Chip;
  readonly rom: DecodedRom;
  readonly notify: Notify;
  /** Gives an address the name that the user knows it by. */
  readonly nameOf: (address: number) => string;
  readonly accessed: (address: number, access: 'read' | 'write') => void;
  /** Called when an address may have a new value. */
  readonly written: (address: number) => void;
}

/** The 256 addresses as the CPU sees them (`read`, `write`) and as a debugger does (`peek`, `poke`). */
export class DataSpace {
  private readonly kinds: readonly DataKind[];
  private readonly registers: readonly (Register | undefined)[];
  private readonly handlers: (RegisterHandler | undefined)[] = new Array<undefined>(DATA_SIZE).fill(undefined);

  constructor(private readonly wiring: DataSpaceWiring) {
    const { device, cells, chip } = wiring;
    this.kinds = Array.from({ length: DATA_SIZE }, (_, address) => dataKindAt(device, address));
    this.registers = this.kinds.map((_, address) => registerAt(device, address));
    for (const [address, handler] of chip.all.flatMap(({ registers }) => registers)) this.handlers[address] = handler;
    for (let address = 0; address < DATA_SIZE; address++) cells[address] = this.marksAtPowerOn(address);
  }

  /** `mayBeUndefined`: the instruction does not depend on the value, so reading unwritten RAM is no fault. */
  read(address: number, mayBeUndefined: boolean): number {
    const cell = this.wiring.cells[address];
    if (cell <= 0xff) return cell;
    // A fast path for polling a register such as a timer's counter, where no notice or watchpoint can apply.
    const isQuiet =
      (cell & (Mark.SlowPath | Mark.Writable)) === Mark.Writable && this.registers[address]?.access === 'read-write';
    return isQuiet ? (this.handlers[address]?.read() ?? 0) : this.readMarked(address, mayBeUndefined);
  }

  private readMarked(address: number, mayBeUndefined: boolean): number {
    const { cells, notify, nameOf, accessed } = this.wiring;
    const cell = cells[address];
    if (cell & Mark.Watched) accessed(address, 'read');
    if (cell & Mark.Special) return this.readSpecial(address);
    if (cell & Mark.Unwritten && !mayBeUndefined)
      notify(
        'unwritten-read',
        () => `${nameOf(address)} is read before anything was written to it. On a chip it holds any value.`,
      );
    return cell & 0xff;
  }

  write(address: number, value: number): void {
    const { cells, accessed, written } = this.wiring;
    const cell = cells[address];
    if ((cell & (Mark.SlowPath | Mark.Writable)) === Mark.Writable) return this.writeRegister(address, value);
    if (cell & Mark.Special) this.writeSpecial(address, value);
    else cells[address] = value | (cell & Mark.Observed);
    if (cell & Mark.Monitored && (cell & Mark.Special || cells[address] !== cell)) written(address);
    if (cell & Mark.Watched) accessed(address, 'write');
  }

  /** Writes a register for which no notice or watchpoint can apply. The inner loop's register writes come here. */
  writeRegister(address: number, value: number): void {
    this.handlers[address]?.write?.(value);
    if (this.wiring.cells[address] & Mark.Monitored) this.wiring.written(address);
  }

  /** Marks all RAM as unwritten again, as at power-on. */
  losePower(): void {
    const { cells, chip } = this.wiring;
    chip.banks.losePower();
    this.kinds.forEach((kind, address) => {
      if (kind === 'ram') cells[address] = Mark.Unwritten | (cells[address] & Mark.Observed);
    });
  }

  kindAt(address: number): DataKind {
    return this.kinds[address];
  }

  /** Whether the address is a steady register: one whose peripheral keeps its current value in the cell. */
  isSteady(address: number): boolean {
    return (this.wiring.cells[address] & Mark.Steady) !== 0;
  }

  /** Has no side effects. A write-only register shows what was last written. */
  peek(address: number): number {
    const { cells, chip, rom } = this.wiring;
    if (!(cells[address] & Mark.Special)) return cells[address] & 0xff;
    if (this.kinds[address] === 'window') return rom.image.bytes[chip.romAccess.windowAddress(address)];
    const bank = this.kinds[address] === 'bank' ? chip.banks.selected : undefined;
    return bank ? this.peekBank(bank, address) : (this.handlers[address]?.read() ?? 0);
  }

  /** Whether `poke` would have any effect. */
  isWritable(address: number): boolean {
    const kind = this.kinds[address];
    return (
      kind === 'ram' ||
      (kind === 'bank' ? this.wiring.chip.banks.selected : this.handlers[address]?.write) !== undefined
    );
  }

  /** A register is written as the CPU would write it. EEPROM is changed at once. */
  poke(address: number, value: number): void {
    const { cells, chip } = this.wiring;
    const bank = this.kinds[address] === 'bank' ? chip.banks.selected : undefined;
    if (bank) this.pokeBank(bank, address, value);
    else if (cells[address] & Mark.Special) this.handlers[address]?.write?.(value);
    else cells[address] = value | (cells[address] & Mark.Observed);
    this.wiring.written(address);
  }

  isUnwritten(address: number): boolean {
    return (this.wiring.cells[address] & Mark.Unwritten) !== 0;
  }

  peekBank(bank: Bank, address: number): number {
    const { banks, eeprom } = this.wiring.chip;
    return eeprom && bank.kind === 'eeprom'
      ? eeprom.state.bytes[banks.eepromOffset(bank, address)]
      : banks.cellsOf(bank)[address] & 0xff;
  }

  pokeBank(bank: Bank, address: number, value: number): void {
    const { banks, eeprom } = this.wiring.chip;
    if (eeprom && bank.kind === 'eeprom') eeprom.state.bytes[banks.eepromOffset(bank, address)] = value;
    else banks.cellsOf(bank)[address] = value | (banks.cellsOf(bank)[address] & Mark.Observed);
    this.wiring.written(address);
  }

  private marksAtPowerOn(address: number): number {
    const [kind, register, handler] = [this.kinds[address], this.registers[address], this.handlers[address]];
    if (kind === 'ram') return Mark.Unwritten;
    if (kind === 'window') return Mark.Special | Mark.Window;
    if (!register?.modelled || !handler) return Mark.Special;
    return (
      Mark.Special |
      (handler.steady ? Mark.Steady : 0) |
      (handler.write ? Mark.Writable : 0) |
      (register.unconfirmed ? Mark.Unannounced : 0)
    );
  }

  private readSpecial(address: number): number {
    const { chip, notify, nameOf } = this.wiring;
    if (this.kinds[address] === 'window') {
      if (!chip.romAccess.state.windowSelected)
        notify('unselected', () => `The ROM window is read at ${hex(address)} before DRWR was written.`);
      return this.peek(address);
    }
    const handler = this.handlerFor(address);
    if (this.registers[address]?.access === 'write-only') {
      notify(
        'write-only',
        () =>
          `${nameOf(address)} is write-only: a read, SET, RES, INC or DEC does not see what was written. Keep a copy in RAM.`,
      );
      return 0;
    }
    return handler?.read() ?? 0;
  }

  private writeSpecial(address: number, value: number): void {
    const { notify, nameOf } = this.wiring;
    if (this.kinds[address] === 'window' || this.registers[address]?.access === 'read-only') {
      return notify('read-only', () => `${nameOf(address)} is read-only, so this write is lost.`);
    }
    this.handlerFor(address)?.write?.(value);
  }

  /** The handler of an address. It also gives a notice if the address is missing, not modelled or unconfirmed. */
  private handlerFor(address: number): RegisterHandler | undefined {
    const { cells, device, notify } = this.wiring;
    const kind = this.kinds[address];
    const register = this.registers[address];
    if (kind === 'bank') return this.eepromHandler(address);
    if (kind === 'missing')
      notify('missing-address', () => `The ${device.name} has nothing at data address ${hex(address)}.`);
    else if (!register?.modelled) {
      const subject = register?.peripheral ?? 'unmapped';
      const what = register
        ? `The ${register.peripheral} is not modelled: ${register.name}`
        : `No peripheral is modelled at ${hex(address)}: the address`;
      notify('not-modelled', () => `${what} only holds what is written.`, subject);
    } else if (cells[address] & Mark.Unannounced) this.announce(register.peripheral);
    return this.handlers[address];
  }

  private announce(peripheral: string): void {
    const { cells, device, notify } = this.wiring;
    for (const register of device.registers)
      if (register.peripheral === peripheral) cells[register.address] &= ~Mark.Unannounced;
    notify(
      'not-modelled',
      () =>
        `The ${peripheral} is emulated from details that are unconfirmed. Check its pins and timing against the datasheet.`,
      peripheral,
    );
  }

  /**
   * The handler for an address in the selected EEPROM bank. A RAM bank never gets here, since it is kept in ordinary
   * cells.
   */
  private eepromHandler(address: number): RegisterHandler | undefined {
    const { chip, notify, nameOf } = this.wiring;
    const { banks, eeprom } = chip;
    const { selected, state } = banks;
    if (!selected || !eeprom) {
      notify(
        'unselected',
        () => `${nameOf(address)} is used while DRBR, at ${hex(state.drbr)}, selects no single bank.`,
      );
      return undefined;
    }
    const offset = banks.eepromOffset(selected, address);
    return computed(
      () => eeprom.read(offset),
      (value) => eeprom.write(offset, value),
    );
  }
}
