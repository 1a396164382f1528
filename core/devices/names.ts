import { registerAt } from './data-space';
import type { BitField, Device, Register } from './device';

export interface NamedBit {
  readonly name: string;
  readonly bit: number;
  readonly field: BitField;
}

/** A name that source may use without defining it. For a bit, `value` is its number. */
export interface DeviceName {
  readonly name: string;
  readonly value: number;
  readonly register: Register;
  readonly field?: BitField;
}

/** The bits of a register that have a name in source. Those of a wider field are numbered: PS0, PS1, PS2. */
export function namedBits(register: Register): NamedBit[] {
  return register.fields.flatMap((field) => {
    if (field.width === 1) return [{ name: field.name, bit: field.bit, field }];
    // The watchdog's count is stored mirrored, so numbering its bits would mislead.
    if (field.name === 'T') return [];
    return Array.from({ length: field.width }, (_, index) => ({
      name: `${field.name}${index}`,
      bit: field.bit + index,
      field,
    })).reverse();
  });
}

/** The device's register and bit names, keyed in lower case. */
export function deviceNames(device: Device): Map<string, DeviceName> {
  const names = new Map<string, DeviceName>();
  const add = (entry: DeviceName): void => {
    const key = entry.name.toLowerCase();
    if (!names.has(key)) names.set(key, entry);
  };
  for (const register of device.registers) {
    for (const name of [register.name, ...register.aliases]) add({ name, value: register.address, register });
  }
  for (const register of device.registers) {
    for (const { name, bit, field } of namedBits(register)) add({ name, value: bit, register, field });
  }
  return names;
}

/** `NMI`, or `interrupt #3 (timer)`. */
export function interruptName({ interruptSources }: Device, number: number): string {
  const sources = interruptSources[number];
  return number === 0 ? 'NMI' : `interrupt #${number}${sources.length > 0 ? ` (${sources.join(', ')})` : ''}`;
}

export function bitName(device: Device, address: number, bit: number): string | undefined {
  const register = registerAt(device, address);
  return register && namedBits(register).find((named) => named.bit === bit)?.name;
}
