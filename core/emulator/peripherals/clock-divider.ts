import { computed, type Peripheral, type Wiring } from './peripheral';

const RATIOS = [1, 2, 4, 4];

export function createClockDivider(address: number, { timebase, scheduler }: Wiring): Peripheral {
  const state = { oscr: 0 };
  const write = (value: number): void => {
    state.oscr = value;
    timebase.setRatio(RATIOS[value & 3]);
    scheduler.retime();
  };
  return { state, registers: [[address, computed(() => state.oscr, write)]], reset: () => write(0) };
}
