// What the files of this folder have in common. docs/devices.md lists the details that no source confirms.
import type { BitField, HardwareEvent, InterruptSource, Register } from '../device';

/** All that is known of one peripheral of a device. */
export interface PeripheralDescription {
  readonly registers: readonly Register[];
  readonly sources?: readonly InterruptSource[];
  /** Those that raise no interrupt. */
  readonly events?: readonly HardwareEvent[];
}

/** A peripheral that a row of the device table lists under `extras`. Summaries of the device show its name. */
export interface ExtraPeripheral extends PeripheralDescription {
  readonly name: string;
}

type RegisterOptions = Partial<Omit<Register, 'name' | 'address' | 'description' | 'peripheral'>>;
type Row = readonly [name: string, address: number | undefined, description: string, options?: RegisterOptions];

const USUAL = { aliases: [], access: 'read-write', reset: 0, fields: [], modelled: true } as const;

/** Rows with no address are registers that the device lacks. */
export function registersOf(peripheral: string, ...rows: Row[]): Register[] {
  return rows.flatMap(([name, address, description, options]) =>
    address === undefined ? [] : { name, address, description, peripheral, ...USUAL, ...options },
  );
}

export function flag(bit: number, name: string, description: string, ...meanings: [string, string]): BitField {
  return { name, bit, width: 1, description, meanings };
}

export function enable(bit: number, name: string, description: string): BitField {
  return flag(bit, name, description, 'off', 'on');
}

export function event(bit: number, name: string, description: string): BitField {
  return flag(bit, name, description, 'no', 'yes');
}

export const POWERS_OF_TWO = Array.from({ length: 8 }, (_, power) => `divide by ${2 ** power}`);

/** Writing 0 clears one of these flags, and writing 1 leaves it as it is. */
export function clearingFlags(flags: number): (value: number, old: number) => number {
  return (value, old) => value & (old | ~flags);
}
