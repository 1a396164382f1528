/** How long the hardware takes. The emulator, the analysis and the hovers all go by these. */

export const CLOCKS_PER_TIMER_TICK = 12;
export const CLOCKS_PER_CONVERSION = 560;
export const EEPROM_WRITE_SECONDS = 0.005;
export const INTERRUPT_ENTRY_CYCLES = 2;

export const CLOCKS_PER_WATCHDOG_COUNT = 3072;

/** Reverses a byte. The watchdog's count is in bits 7..2, with bit 7 as the least significant. */
export function mirrored(byte: number): number {
  const nibbles = ((byte & 0x0f) << 4) | (byte >> 4);
  const pairs = ((nibbles & 0x33) << 2) | ((nibbles >> 2) & 0x33);
  return ((pairs & 0x55) << 1) | ((pairs >> 1) & 0x55);
}

/** The clocks from a write of `value` to the reset. */
export function watchdogClocks(value: number): number {
  return ((mirrored(value) & 0x3f) + 1) * CLOCKS_PER_WATCHDOG_COUNT;
}
