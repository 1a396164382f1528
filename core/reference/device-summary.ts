import type { Bank, Device } from '../devices/device';
import { hex } from '../text/numbers';

export function romRange({ rom }: Device): string {
  return `${hex(rom.start, 3)}-${hex(rom.end - 1, 3)}`;
}

/** `2 RAM, 2 EEPROM` */
export function bankSummary({ banks }: Device): string {
  const kinds: Bank['kind'][] = ['ram', 'eeprom', 'lcd'];
  const counts = kinds.map((kind) => ({ kind, count: banks.filter((bank) => bank.kind === kind).length }));
  return counts
    .filter(({ count }) => count > 0)
    .map(({ kind, count }) => `${count} ${kind.toUpperCase()}`)
    .join(', ');
}

/** The names of the device's peripherals, apart from the timer and the watchdog, which every device has. */
export function peripheralNames(device: Device): string[] {
  const modelled = [
    device.adc && 'ADC',
    device.arTimer && 'AR timer',
    device.timers.length > 1 && 'timer 2',
    device.oscr !== undefined && 'clock divider',
    device.spi && 'SPI',
    device.uart && 'UART',
    ...device.extras.map(({ name }) => name),
  ];
  return [...modelled.filter((name) => typeof name === 'string'), ...device.unmodelled];
}
