/** Both ends are included. */
export interface AddressRange {
  readonly first: number;
  readonly last: number;
}

export interface Core {
  readonly stackLevels: number;
  /** Without an NMI there are two flag pairs, and reset starts in interrupt mode. */
  readonly hasNmi: boolean;
  /** CP and SUB set the carry when there is no borrow. */
  readonly invertedCarry: boolean;
}

export interface Rom {
  /** The first physical address that a program may use. */
  readonly start: number;
  readonly startConfirmed: boolean;
  /** One past the last physical address. */
  readonly end: number;
  /** Usable on EPROM devices only. */
  readonly reserved: readonly AddressRange[];
}

/** 64 bytes that DRBR can show at 00h-3Fh. */
export interface Bank {
  readonly kind: 'ram' | 'eeprom' | 'lcd';
  /** The value to write to DRBR. */
  readonly select: number;
}

export interface BitField {
  readonly name: string;
  /** The lowest bit. */
  readonly bit: number;
  readonly width: number;
  readonly description: string;
  /** What each value means, indexed by the value. */
  readonly meanings?: readonly string[];
}

export type RegisterAccess = 'read-write' | 'read-only' | 'write-only';

export interface Register {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly address: number;
  readonly description: string;
  /** The peripheral that it belongs to: `port A`, `timer`, `UART`. */
  readonly peripheral: string;
  readonly access: RegisterAccess;
  /** Undefined where the hardware leaves it so. */
  readonly reset: number | undefined;
  readonly fields: readonly BitField[];
  /** False where the emulator only keeps what is written. */
  readonly modelled: boolean;
  /** The emulator's model of its peripheral rests on details that no source confirms. */
  readonly unconfirmed?: boolean;
  /** Left out where a read may give any value. */
  readonly readBack?: ReadBack;
}

/** How a read of a register follows from what was written. */
interface ReadBack {
  /** What it holds after a write. Without this, the value. */
  readonly afterWrite?: (value: number, old: number) => number;
  /** The bits that the hardware sets by itself, and those that it clears. */
  readonly rises?: number;
  readonly falls?: number;
}

export interface RegisterBits {
  readonly register: number;
  readonly mask: number;
}

/** Gives all the values that a register may have. */
export type RegisterValues = (register: number) => readonly number[];

/** Something that the hardware does by itself, and shows in a flag. Times are in clocks. */
export interface HardwareEvent {
  readonly flag: RegisterBits & { readonly name: string };
  /** The flag is set while the hardware is busy. */
  readonly clearsFlag?: boolean;
  /** Only a write to one of these can bring it forward or put it off. */
  readonly registers: readonly number[];
  /** The longest until it comes, while none of those is written. Left out, or Infinity, if it need not come. */
  readonly longestWait?: (held: RegisterValues, hertz: number) => number;
  /** The least time from one to the next, given all that is `written` meanwhile. Left out, or 0, if the outside decides. */
  readonly shortestPeriod?: (held: RegisterValues, written: RegisterValues, hertz: number) => number;
  /** For one that comes once for each start. It is certain to come, unless a later write `cancels` that. */
  readonly job?: {
    readonly starts: (address: number, value: number) => boolean;
    readonly startClearsFlag: boolean;
    readonly cancels: (address: number, value: number, old: number) => boolean;
  };
  /** What its times take on trust, as a sentence. */
  readonly unconfirmed?: string;
}

/** Something that can ask for an interrupt. */
export interface InterruptSource {
  /** `timer`, `port A` */
  readonly name: string;
  readonly interrupt: number;
  /** It asks for as long as these bits and the event's flag are set. Without them it asks by an edge, which is latched. */
  readonly enable?: RegisterBits;
  readonly event?: HardwareEvent;
  /** The bit beside `enable` without which it stands still. */
  readonly runs?: number;
  readonly port?: Port;
  /** A write to one register lets it ask once, and a write to the other takes that back. */
  readonly armedBy?: number;
  readonly disarmedBy?: number;
  readonly isUnmodelled?: boolean;
}

export type PortName = 'A' | 'B' | 'C' | 'D' | 'E';

export interface Port {
  readonly name: PortName;
  readonly dr: number;
  readonly ddr: number;
  readonly or: number;
  /** Bit masks of the pins that exist, and of those that reach the ADC. */
  readonly pins: number;
  readonly analog: number;
  /** The interrupt number, 0 to 4. */
  readonly interrupt: number;
}

export interface TimerSpec {
  readonly pscr: number;
  readonly tcr: number;
  readonly tscr: number;
  readonly interrupt: number;
  /** `TIMER`, or the port pin that serves as it. */
  readonly pin?: string;
}

export interface AdcSpec {
  readonly adr: number;
  readonly adcr: number;
  readonly interrupt: number;
}

export interface ArTimerSpec {
  readonly armc: number;
  readonly arsc0: number;
  readonly arsc1: number;
  readonly arrc: number;
  readonly arcp: number;
  readonly arlr: number;
  readonly interrupt: number;
  readonly inputPin?: string;
  readonly outputPin?: string;
}

export interface UartSpec {
  readonly uartdr: number;
  readonly uartcr: number;
  readonly interrupt: number;
  /** Left out where the pins are unknown. */
  readonly inputPin?: string;
  readonly outputPin?: string;
}

interface SpiWiring {
  readonly interrupt: number;
  readonly clockPin: string;
  readonly inputPin: string;
  readonly outputPin: string;
}

/** A shift register that moves on the pulses of a port pin. Writing SDSR enables its interrupt, and SIDR disables it. */
export interface SimpleSpiSpec extends SpiWiring {
  readonly kind: 'simple';
  readonly sdsr: number;
  readonly sidr: number;
}

/** The SPI of the ST625x and ST626x, which can make its own clock. */
export interface FullSpiSpec extends SpiWiring {
  readonly kind: 'full';
  readonly spidsr: number;
  readonly spidiv: number;
  readonly spimod: number;
  readonly miscr: number;
}

/** Lower-case register names hold data addresses; a device that lacks the register leaves it out. */
export interface Device {
  readonly name: string;
  /** One of the cores that stand for no particular device. */
  readonly generic: boolean;
  readonly core: Core;
  readonly rom: Rom;
  /** Plain memory in the data space, outside the banks. A at FFh is not listed. */
  readonly ram: readonly AddressRange[];
  readonly banks: readonly Bank[];
  readonly ports: readonly Port[];
  /** `unknown`: all eight pins of each port are offered. */
  readonly pinout: 'confirmed' | 'unconfirmed' | 'unknown';
  readonly timers: readonly TimerSpec[];
  readonly adc?: AdcSpec;
  readonly arTimer?: ArTimerSpec;
  readonly uart?: UartSpec;
  readonly spi?: SimpleSpiSpec | FullSpiSpec;
  /** The peripherals that need no field here. The description of each has a function that finds it in this list. */
  readonly extras: readonly { readonly name: string }[];
  readonly ior: number;
  /** Inverts the interrupt lines of ports. */
  readonly ipr?: number;
  readonly drwr: number;
  readonly wdgr: number;
  /** The watchdog is active from reset, whatever the factory option says. */
  readonly watchdogAlwaysOn?: boolean;
  readonly prpr?: number;
  readonly drbr?: number;
  readonly eectl?: number;
  /** The clock divider. */
  readonly oscr?: number;
  readonly sources: readonly InterruptSource[];
  readonly events: readonly HardwareEvent[];
  /** The names of what raises each interrupt, indexed by its number. */
  readonly interruptSources: readonly (readonly string[])[];
  readonly registers: readonly Register[];
  /** Peripherals that the device has and the emulator lacks. */
  readonly unmodelled: readonly string[];
  /** Data addresses that may hold registers of those peripherals, whose names are not known. */
  readonly unmapped: readonly AddressRange[];
}
