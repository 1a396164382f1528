import { nearestNames } from '../text/nearest';
import { buildDevice } from './build-device';
import type { Device } from './device';
import { DEVICE_TABLE } from './device-table';

export const DEVICES: readonly Device[] = DEVICE_TABLE.map(buildDevice);

/** The generic ST62 core, for a source that names no device. */
export const DEFAULT_DEVICE: Device = DEVICES[0];

/** Drops the memory kind (T, E, P) and the version and package letters: `ST62T10CB6` gives `st6210`. */
function plainName(name: string): string {
  const text = name.trim().toLowerCase();
  if (/^(st)?63[a-z]?9/.test(text)) return 'st639x';
  if (/^(st)?63/.test(text)) return 'st63';
  if (/^(st)?6[01](?:[a-z]?\d\d\w*)?$/.test(text)) return 'st60';
  if (/^(st)?62$/.test(text)) return 'st6';
  const match = /^(?:st)?62[a-z]?(\d\d)(?:[a-z][\w/-]*)?$/.exec(text);
  return match ? `st62${match[1]}` : text;
}

/** Matches loosely: `ST62T10`, `st62e10c` and `6210` are all the ST6210. */
export function findDevice(name: string): Device | undefined {
  const plain = plainName(name);
  return DEVICES.find((device) => device.name.toLowerCase() === plain);
}

export function unknownDeviceMessage(name: string): string {
  const plain = plainName(name);
  const numberOf = (text: string): number => Number(/\d+$/.exec(text)?.[0]);
  const gap = (other: string): number => Math.abs(numberOf(other) - numberOf(plain)) || 0;
  const names = DEVICES.map((device) => device.name);
  const near = nearestNames(plain, names, names.length).sort((left, right) => gap(left) - gap(right));
  const advice =
    near.length > 0 ? `The nearest are ${near.slice(0, 3).join(', ')}` : `Known devices: ${names.join(', ')}`;
  return `Unknown device '${name}'. ${advice}.`;
}

/** What a user should know of the device that `name` selects, if anything. */
export function deviceNote(name: string): string | undefined {
  const core = plainName(name);
  if (!core.startsWith('st63') || name.trim().toLowerCase() === core) return undefined;
  return `${name} is treated as the generic ${core} core: its TV peripherals are not modelled, and its vectors differ.`;
}
