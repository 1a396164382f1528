import { CLOCKS_PER_CYCLE } from '../../isa/form';

export const GEN = 0x10;
export const [AR_RUNS, OVIE, AR_MODE, AR_CLOCK] = [0x40, 0x04, 0x03, 0x03];
export const E2BUSY = 0x02;
export const [WATCHDOG_SR, WATCHDOG_C] = [0x02, 0x01];
export const WATCHDOG_RESET_VALUE = 0xfe;

export const cyclesCovering = (clocks: number): number => Math.ceil(clocks / CLOCKS_PER_CYCLE);
export const cyclesWithin = (clocks: number): number => Math.floor(clocks / CLOCKS_PER_CYCLE);
