import { findDevice, unknownDeviceMessage } from '../devices/catalog';
import type { Device } from '../devices/device';
import { isRegisterName } from '../isa/registers';
import { InputError } from '../text/input-error';
import { parseNumber } from '../text/numbers';
import { parseFrequency } from '../text/quantities';

// Readers for the values of flags, settings and launch attributes. Each throws an InputError that says what is
// expected.

const shown = (value: unknown): string => JSON.stringify(value) ?? 'nothing';

export function readText(value: unknown): string {
  if (typeof value !== 'string') throw new InputError(`Expected text, not ${shown(value)}.`);
  return value;
}

export function readDevice(name: unknown): Device {
  if (typeof name !== 'string') throw new InputError(`Expected a device's name, such as "st6210", not ${shown(name)}.`);
  const device = findDevice(name);
  if (!device) throw new InputError(unknownDeviceMessage(name));
  return device;
}

/** A whole number, or one written as in source. */
export function readInteger(value: unknown, min = -Infinity, max = Infinity): number {
  const text = typeof value === 'string' ? value.trim() : undefined;
  // `FFh` cannot be a symbol here, so it needs no leading zero.
  const magnitude =
    text === undefined ? undefined : parseNumber(text.replace(/^-/, '').replace(/^(?=[a-f][\da-f]*h$)/i, '0'));
  const number =
    typeof value === 'number' ? value : magnitude !== undefined && text?.startsWith('-') ? -magnitude : magnitude;
  if (number === undefined || !Number.isSafeInteger(number))
    throw new InputError(`${shown(value)} is not a whole number, such as 42, 2ah or 101010b.`);
  if (number < min || number > max)
    throw new InputError(`${number} is ${number < min ? `less than ${min}` : `more than ${max}`}.`);
  return number;
}

export function readDefines(defines: unknown): Record<string, number> {
  if (typeof defines !== 'object' || defines === null || Array.isArray(defines))
    throw new InputError(`Expected names with values, such as {"MODEL": 2}, not ${shown(defines)}.`);
  return Object.fromEntries(
    Object.entries(defines).map(([name, value]) => {
      if (!/^[a-z_$][\w$]*$/i.test(name) || name === '$' || isRegisterName(name.toLowerCase()))
        throw new InputError(`'${name}' cannot be the name of a constant.`);
      return [name, readInteger(value)];
    }),
  );
}

export function readPaths(paths: unknown): string[] {
  if (!Array.isArray(paths) || !paths.every((path) => typeof path === 'string'))
    throw new InputError(`Expected a list of folders, not ${shown(paths)}.`);
  return paths;
}

export function readClock(clock: unknown): number {
  const hertz = typeof clock === 'string' || typeof clock === 'number' ? parseFrequency(clock) : undefined;
  if (hertz === undefined || hertz < 1000 || hertz > 1e9)
    throw new InputError(`${shown(clock)} is not a clock from 1kHz to 1000MHz, such as 8MHz.`);
  return hertz;
}

export function readChoice<const Choice>(value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new InputError(`${shown(value)} is not one of ${choices.map(shown).join(', ')}.`);
  return choice;
}
