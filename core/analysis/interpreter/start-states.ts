import { E2BUSY } from '../../devices/peripherals/eeprom';
import { pageOf, STATIC_PAGE } from '../../isa/memory-map';
import { ANY, type ByteSets, EITHER } from '../domain/byte-sets';
import { cellOf, NEVER_WRITTEN, UNSURE, WRITTEN } from '../domain/cell';
import { C, FROZEN_FLAGS, type Layout, MODE, ModeValue, WATCHDOG_ACTIVE, Z } from '../domain/layout';
import { State } from '../domain/state';

/** After a reset. RAM and DRWR hold anything, and the other registers their reset values, which nobody wrote. */
export function resetState(layout: Layout, mode: ModeValue, entry: number, isWatched: boolean): State {
  const { device, size, ram } = layout;
  const cells = new Array<number>(size).fill(0);
  for (const { address, reset } of device.registers) cells[address] = reset ?? 0;
  for (const index of [...ram, device.drwr]) cells[index] = NEVER_WRITTEN;
  for (const event of device.events)
    if (event.job && cells[event.flag.register] & event.flag.mask) cells[layout.dueOf(event)] = 1;
  // A write from before the reset may still be under way.
  if (device.eectl !== undefined) cells[device.eectl] = E2BUSY;
  if (device.prpr !== undefined && pageOf(entry) !== STATIC_PAGE) cells[device.prpr] = pageOf(entry);
  cells[WATCHDOG_ACTIVE] = Number(isWatched);
  cells[Z] = cells[C] = cellOf(EITHER);
  cells[MODE] = cellOf(mode);
  return new State(cells);
}

/** Nothing is known, and nothing is taken to be meant. */
export function unknownState({ size }: Layout, modes: number): State {
  const cells = new Array<number>(size).fill(NEVER_WRITTEN | WRITTEN);
  cells[FROZEN_FLAGS] = cellOf(0);
  cells[Z] = cells[C] = cellOf(EITHER);
  cells[MODE] = cellOf(modes);
  return new State(cells);
}

export const anyMode = (sets: ByteSets): number => sets.range(ModeValue.Normal, ModeValue.Reset);

/** What a cell may hold after code that was not followed. */
export function afterUnknownCode(sets: ByteSets, index: number, cell: number): number {
  if (index === MODE) return cell === cellOf(ModeValue.Alone) ? cell : cellOf(anyMode(sets));
  if (index === Z || index === C) return cellOf(EITHER);
  return index === FROZEN_FLAGS ? cell : cellOf(ANY) | UNSURE;
}
