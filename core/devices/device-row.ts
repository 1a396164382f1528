import type { AddressRange, ArTimerSpec, Bank, Core, Device, PortName, TimerSpec, UartSpec } from './device';
import type { ExtraPeripheral } from './peripherals/description';
import type { Unmodelled } from './peripherals/unmodelled';

/** What the devices of one series share: where their registers lie, and which interrupt each source raises. */
export interface DeviceFamily {
  readonly ports: Readonly<Partial<Record<PortName, { dr: number; ddr: number; or: number; interrupt: number }>>>;
  readonly timerInterrupt: number;
  readonly timer2?: TimerSpec;
  readonly arTimer?: ArTimerSpec;
  readonly drbr?: number;
  readonly eectl?: number;
  readonly oscr?: number;
  readonly ipr?: number;
  readonly spi?: Device['spi'];
  readonly uart?: UartSpec;
  readonly unmodelled?: readonly Unmodelled[];
  readonly ram?: readonly AddressRange[];
  readonly unmapped?: readonly AddressRange[];
}

/** One row of the device table. */
export interface DeviceRow {
  readonly name: string;
  readonly family: DeviceFamily;
  readonly core?: Core;
  readonly generic?: boolean;
  readonly romStart: number;
  readonly romStartUnconfirmed?: boolean;
  readonly romEnd?: number;
  readonly banks?: readonly Bank[];
  /** For each port, the masks of its pins and of its analog inputs. */
  readonly pins: Readonly<Partial<Record<PortName, readonly [pins: number, analog: number]>>>;
  readonly pinout?: 'confirmed' | 'unknown';
  readonly timerPin?: string;
  readonly arTimerPins?: Pick<ArTimerSpec, 'inputPin' | 'outputPin'>;
  readonly noAdc?: boolean;
  readonly noSpi?: boolean;
  /** ADCR has the bit OSCOFF. */
  readonly oscoff?: boolean;
  readonly extras?: readonly ExtraPeripheral[];
  readonly watchdogAlwaysOn?: boolean;
  /** Beyond those of the family. */
  readonly unmodelled?: readonly Unmodelled[];
}
