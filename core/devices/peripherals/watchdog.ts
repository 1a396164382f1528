// The digital watchdog, as in ST's datasheet of the ST6210/15/20/25.
import { flag, type PeripheralDescription, registersOf } from './description';

/** The factory option: `hardware` is active from reset, `software` from when bit C is set. */
export type WatchdogOption = 'software' | 'hardware';

const [SR, C] = [0x02, 0x01];
const CLOCKS_PER_COUNT = 3072;
export const WATCHDOG_RESET_VALUE = 0xfe;

export const WATCHDOG_UNCONFIRMED = 'Bit 7 of WDGR is the least significant bit of its count';

/** Reverses a byte. The count is in bits 7..2, with bit 7 as the least significant. */
function mirrored(byte: number): number {
  const nibbles = ((byte & 0x0f) << 4) | (byte >> 4);
  const pairs = ((nibbles & 0x33) << 2) | ((nibbles >> 2) & 0x33);
  return ((pairs & 0x55) << 1) | ((pairs >> 1) & 0x55);
}

/** The clocks from a write of `value` to the reset. */
export const watchdogClocks = (value: number): number => ((mirrored(value) & 0x3f) + 1) * CLOCKS_PER_COUNT;

/** Only a reset ends that. */
export const isActiveAfter = (value: number, wasActive: boolean): boolean => wasActive || (value & C) !== 0;

/** Whether a write resets the chip at once. */
export const resetsAtOnce = (value: number, wasActive: boolean): boolean =>
  isActiveAfter(value, wasActive) && !(value & SR);

export function readWatchdog(written: number, clocksLeft: number): number {
  return mirrored((Math.ceil(clocksLeft / CLOCKS_PER_COUNT) - 1) & 0x3f) | (written & (SR | C));
}

const WDGR_FIELDS = [
  { name: 'T', bit: 2, width: 6, description: 'Time until reset, with bit 7 as the least significant' },
  flag(1, 'SR', 'Software reset', 'reset now, if active', 'no reset'),
  flag(0, 'C', 'Software activation', 'not activated', 'active until reset'),
];

export function describeWatchdog(wdgr: number): PeripheralDescription {
  const count = 0xff & ~(SR | C);
  const options = { reset: WATCHDOG_RESET_VALUE, fields: WDGR_FIELDS, readBack: { rises: count, falls: count } };
  return {
    registers: registersOf('watchdog', ['WDGR', wdgr, 'Watchdog', { ...options, aliases: ['WDR', 'DWDR', 'WDOG'] }]),
  };
}
