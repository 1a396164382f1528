import type { Timebase } from '../timebase';
import type { Peripheral } from './peripheral';

const RATIOS = [1, 2, 4, 4];

export function createClockDivider(address: number, timebase: Timebase): Peripheral {
  const state = { oscr: 0 };
  const write = (value: number): void => {
    state.oscr = value;
    timebase.setRatio(RATIOS[value & 3]);
  };
  return { state, registers: [[address, { read: () => state.oscr, write }]], reset: () => write(0) };
}
