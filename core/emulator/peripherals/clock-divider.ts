import { clockRatio } from '../../devices/peripherals/clock-divider';
import { computed, type Peripheral, type Wiring } from './peripheral';

export function createClockDivider(address: number, { timebase, scheduler }: Wiring): Peripheral {
  const state = { oscr: 0 };
  const write = (value: number): void => {
    state.oscr = value;
    timebase.setRatio(clockRatio(value));
    scheduler.retime();
  };
  return { state, registers: [[address, computed(() => state.oscr, write)]], reset: () => write(0) };
}
