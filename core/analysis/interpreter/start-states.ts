import { pageOf, STATIC_PAGE } from '../../isa/memory-map';
import { EOC, STA } from '../../devices/peripherals/adc';
import { WATCHDOG_RESET_VALUE } from '../hardware/facts';
import { ANY, type ByteSets, EITHER } from '../values/byte-sets';
import { cellOf, NEVER_WRITTEN, UNSURE, WRITTEN } from '../values/cell';
import { ADC_READY, C, EEPROM_READY, type Layout, MODE, Mode, SERVED, TIMER_READY, Z } from '../values/layout';
import { State } from '../values/state';

/** After a reset. RAM and DRWR hold anything, and the other registers their reset values, which nobody wrote. */
export function resetState(layout: Layout, mode: Mode, entry: number): State {
  const { device, size, ram } = layout;
  const cells = new Array<number>(size).fill(0);
  for (const { address, reset } of device.registers) cells[address] = reset ?? 0;
  for (const index of [...ram, device.drwr]) cells[index] = NEVER_WRITTEN;
  if (device.adc) cells[device.adc.adcr] = EOC | STA;
  if (device.prpr !== undefined && pageOf(entry) !== STATIC_PAGE) cells[device.prpr] = pageOf(entry);
  cells[device.wdgr] = WATCHDOG_RESET_VALUE;
  cells[Z] = cells[C] = cellOf(EITHER);
  cells[MODE] = cellOf(mode);
  return new State(cells);
}

/** Nothing is known, and nothing is taken to be meant. */
export function unknownState({ size }: Layout, modes: number): State {
  const cells = new Array<number>(size).fill(NEVER_WRITTEN | WRITTEN);
  for (const ready of [ADC_READY, EEPROM_READY, TIMER_READY, SERVED]) cells[ready] = cellOf(0);
  cells[Z] = cells[C] = cellOf(EITHER);
  cells[MODE] = cellOf(modes);
  return new State(cells);
}

export const anyMode = (sets: ByteSets): number => sets.range(Mode.Normal, Mode.Reset);

/** What a cell may hold after code that was not followed. */
export function afterUnknownCode(sets: ByteSets, index: number, cell: number): number {
  if (index === MODE) return cell === cellOf(Mode.Alone) ? cell : cellOf(anyMode(sets));
  if (index === Z || index === C) return cellOf(EITHER);
  return [ADC_READY, EEPROM_READY, TIMER_READY, SERVED].includes(index) ? cellOf(0) : cellOf(ANY) | UNSURE;
}
