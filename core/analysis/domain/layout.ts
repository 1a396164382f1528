import { type DataKind, dataKindAt } from '../../devices/data-space';
import type { Bank, Device, HardwareEvent, InterruptSource, RegisterBits } from '../../devices/device';
import type { Form } from '../../isa/form';
import { BANK_SIZE } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';

export const [A, X, Y] = [REGISTER_ADDRESS.a, REGISTER_ADDRESS.x, REGISTER_ADDRESS.y];

export const CPU_REGISTERS: readonly number[] = Object.values(REGISTER_ADDRESS);

// Cells 0 to 255 are the data space. What the chip keeps elsewhere follows, and then the RAM banks.
export const Z = 256;
export const C = 257;
export const MODE = 258;
/** 1 once the program has written to a peripheral that the analysis does not know. */
export const USES_UNKNOWN = 259;
/** Written by each stray store, so that a handler's effect shows one. */
export const STRAYED = 260;
/** While it is asked what a handler does with some requests: the sources whose flags the hardware leaves alone. */
export const FROZEN_FLAGS = 261;
export const WATCHDOG_ACTIVE = 262;
/** There follows a cell for each source that latches an edge, and for each job of the hardware. */
const FIRST_LATCH = 263;
export const FIRST_BANKED = FIRST_LATCH + 9;

/** The flag that JRZ, JRNZ, JRC or JRNC tests. */
export const flagOf = ({ mnemonic }: Form): number => (mnemonic === 'jrz' || mnemonic === 'jrnz' ? Z : C);

/** The values of MODE. */
export const enum ModeValue {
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
  /** The cells that decide which interrupts come, and what an address means. */
  readonly control: readonly number[];
  private readonly latches: readonly (InterruptSource | HardwareEvent)[];
  private readonly ramBanks: readonly Bank[];

  constructor(readonly device: Device) {
    this.ramBanks = device.banks.filter(({ kind }) => kind !== 'eeprom');
    this.size = FIRST_BANKED + this.ramBanks.length * BANK_SIZE;
    this.kinds = Array.from({ length: 0x100 }, (_, address) => dataKindAt(device, address));
    this.ram = Array.from({ length: this.size }, (_, index) => index).filter((index) => this.isRam(index));
    this.control = [MODE, device.ior, device.prpr ?? [], device.drbr ?? []].flat();
    this.latches = [
      ...device.sources.filter(({ enable, isUnmodelled }) => !enable && !isUnmodelled),
      ...device.events.filter(({ job }) => job),
    ];
  }

  /** For a source with no enable of its own, a cell that is 1 once an edge may be latched. */
  enableOf(source: InterruptSource): RegisterBits {
    return source.enable ?? { register: FIRST_LATCH + this.latches.indexOf(source), mask: 1 };
  }

  /** For a job: a cell that is 1 while its flag is set, or certain to be. */
  dueOf(event: HardwareEvent): number {
    return FIRST_LATCH + this.latches.indexOf(event);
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
