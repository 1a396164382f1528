import { type DataKind, dataKindAt } from '../../devices/data-space';
import type { Bank, Device } from '../../devices/device';
import { BANK_SIZE } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';

export const [A, X, Y] = [REGISTER_ADDRESS.a, REGISTER_ADDRESS.x, REGISTER_ADDRESS.y];

export const CPU_REGISTERS: readonly number[] = Object.values(REGISTER_ADDRESS);

// Cells 0 to 255 are the data space. What the chip keeps elsewhere follows, and then the RAM banks.
export const Z = 256;
export const C = 257;
export const MODE = 258;
/** For each thing that a loop can wait for: 1 if it is taken to have come. */
export const ADC_READY = 259;
export const EEPROM_READY = 260;
export const TIMER_READY = 261;
/** 1 once the program has written to a peripheral that the analysis does not know. */
export const USES_UNKNOWN = 262;
/** 1 once the simple SPI may interrupt. No register shows that. */
export const SPI_ARMED = 263;
/** Written by each stray store, so that a handler's effect shows one. */
export const STRAYED = 264;
/** While it is asked whether a handler clears a request: the bit of its interrupt. No new request then hides the answer. */
export const SERVED = 265;
/** For each of five ports: 1 once a pin was in interrupt mode, since an edge is remembered. */
export const FIRST_PORT_LATCH = 266;
export const FIRST_BANKED = FIRST_PORT_LATCH + 5;

/** The values of MODE. */
export const enum Mode {
  Normal,
  Interrupt,
  Nmi,
  NmiInInterrupt,
  /** From reset to the first RETI. */
  Reset,
  /** Code that never runs is looked at by itself, with no interrupts. */
  Alone,
}

/** Numbers the bytes of one device. */
export class Layout {
  readonly size: number;
  readonly kinds: readonly DataKind[];
  /** Every cell that only holds what is stored in it. */
  readonly ram: readonly number[];
  private readonly ramBanks: readonly Bank[];

  constructor(readonly device: Device) {
    this.ramBanks = device.banks.filter(({ kind }) => kind !== 'eeprom');
    this.size = FIRST_BANKED + this.ramBanks.length * BANK_SIZE;
    this.kinds = Array.from({ length: 0x100 }, (_, address) => dataKindAt(device, address));
    this.ram = Array.from({ length: this.size }, (_, index) => index).filter((index) => this.isRam(index));
  }

  isRam(index: number): boolean {
    return index >= FIRST_BANKED || this.kinds[index] === 'ram';
  }

  /** Undefined where DRBR selects EEPROM, or no single bank. */
  bankedCell(drbr: number, address: number): number | undefined {
    const bank = this.ramBanks.findIndex(({ select }) => select === drbr);
    return bank < 0 ? undefined : FIRST_BANKED + bank * BANK_SIZE + address;
  }

  addressOf(index: number): number {
    return index < FIRST_BANKED ? index : (index - FIRST_BANKED) % BANK_SIZE;
  }

  bankOf(index: number): Bank | undefined {
    return index < FIRST_BANKED ? undefined : this.ramBanks[Math.floor((index - FIRST_BANKED) / BANK_SIZE)];
  }
}
