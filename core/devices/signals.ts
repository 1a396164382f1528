import type { Device, PortName } from './device';
import { pinsOf } from './pins';

/** Signals are numbered in groups of eight: ports A to E, the dedicated pins, then what the CPU is doing. */
const PORT_ORDER = 'ABCDE';
export const CONTROL_GROUP = 5;
export const ACTIVITY_GROUP = 6;
export const PIN_COUNT = ACTIVITY_GROUP * 8;

export const TIMER_PIN = CONTROL_GROUP * 8;
export const NMI_PIN = TIMER_PIN + 1;
export const RESET_PIN = TIMER_PIN + 2;
/** In the activity group, bits 0 to 4 are high while that interrupt is served. */
export const ASLEEP_BIT = 5;

/** Besides 0 and 1, a pin's level may be this. */
export const FLOATING = 2;
export const SUPPLY_VOLTS = 5;

export interface Signal {
  readonly name: string;
  readonly number: number;
}

export function portGroup(name: PortName): number {
  return PORT_ORDER.indexOf(name);
}

export function pinSignals(device: Device): Signal[] {
  return [
    ...device.ports.flatMap((port) =>
      pinsOf(port).map(({ name, bit }) => ({ name, number: portGroup(port.name) * 8 + bit })),
    ),
    ...(device.timers[0].pin === 'TIMER' ? [{ name: 'TIMER', number: TIMER_PIN }] : []),
    ...(device.core.hasNmi ? [{ name: 'NMI', number: NMI_PIN }] : []),
    { name: 'RESET', number: RESET_PIN },
  ];
}

export function activitySignals(device: Device): Signal[] {
  const served = device.interruptSources.flatMap((sources, bit) =>
    sources.length > 0 ? [{ name: `INT${bit}`, number: ACTIVITY_GROUP * 8 + bit }] : [],
  );
  return [...served, { name: 'SLEEP', number: ACTIVITY_GROUP * 8 + ASLEEP_BIT }];
}

/** Ignores case. `TIMER` also finds a port pin that serves as the timer's. */
export function findPin(device: Device, name: string | undefined): Signal | undefined {
  const wanted = name?.toUpperCase() === 'TIMER' ? device.timers[0].pin : name?.toUpperCase();
  return pinSignals(device).find((pin) => pin.name === wanted);
}

/** A sentence for someone who named a pin that the device lacks. */
export function pinChoices(device: Device): string {
  const names = pinSignals(device).map(({ name }) => name);
  return `There are ${names.join(', ')}.`;
}
