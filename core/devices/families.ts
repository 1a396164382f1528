import type { ArTimerSpec } from './device';
import type { DeviceFamily } from './device-row';
import { AR_TIMER_16, LCD, OSCOFF_IN_OSCR } from './peripherals/unmodelled';

const portA = { dr: 0xc0, ddr: 0xc4, or: 0xcc };
const portB = { dr: 0xc1, ddr: 0xc5, or: 0xcd };
const portC = { dr: 0xc2, ddr: 0xc6, or: 0xce };
const portD = { dr: 0xc3, ddr: 0xc7, or: 0xcf };
const portE = { dr: 0xfc, ddr: 0xfd, or: 0xfe };
const portCOfLcdDevices = { dr: 0xc3, ddr: 0xc6, or: 0xcf };
const uart = { uartdr: 0xd6, uartcr: 0xd7, interrupt: 4 };
const simpleSpi = { kind: 'simple', sdsr: 0xdd, interrupt: 1 } as const;

function arTimerAt(armc: number): ArTimerSpec {
  return { armc, arsc0: armc + 1, arsc1: armc + 2, arrc: armc + 4, arcp: armc + 5, arlr: armc + 6, interrupt: 3 };
}

/** ST620x and ST6210/15/20/25. */
export const BASIC: DeviceFamily = {
  ports: { A: { ...portA, interrupt: 1 }, B: { ...portB, interrupt: 2 }, C: { ...portC, interrupt: 2 } },
  timerInterrupt: 3,
};

export const GENERIC: DeviceFamily = { ...BASIC, ram: [{ first: 0x00, last: 0x3f }] };

export const GENERIC_ST63: DeviceFamily = { ...BASIC, drbr: 0xe8, unmapped: [{ first: 0xc0, last: 0xfe }] };

export const ST625X_626X: DeviceFamily = {
  ports: { A: { ...portA, interrupt: 1 }, B: { ...portB, interrupt: 1 }, C: { ...portC, interrupt: 2 } },
  timerInterrupt: 4,
  arTimer: arTimerAt(0xd5),
  drbr: 0xe8,
  eectl: 0xea,
  oscr: 0xdc,
  spi: {
    kind: 'full',
    spidsr: 0xe0,
    spidiv: 0xe1,
    spimod: 0xe2,
    miscr: 0xdd,
    interrupt: 2,
    inputPin: 'PC2',
    outputPin: 'PC3',
    clockPin: 'PC4',
  },
};

export const ST6218_6228: DeviceFamily = {
  ports: {
    A: { ...portA, interrupt: 1 },
    B: { ...portB, interrupt: 2 },
    C: { ...portC, interrupt: 0 },
    D: { ...portD, interrupt: 2 },
    E: { ...portE, interrupt: 1 },
  },
  timerInterrupt: 4,
  arTimer: arTimerAt(0xe5),
  drbr: 0xcb,
  ipr: 0xda,
  uart: { ...uart, inputPin: 'PD4', outputPin: 'PD5' },
  spi: { ...simpleSpi, sidr: 0xdc, clockPin: 'PD1', inputPin: 'PD2', outputPin: 'PD3' },
};

export const ST623X: DeviceFamily = {
  ...ST6218_6228,
  arTimer: undefined,
  eectl: 0xdf,
  unmodelled: [AR_TIMER_16, OSCOFF_IN_OSCR],
};

export const ST624X: DeviceFamily = {
  ports: { A: { ...portA, interrupt: 2 }, B: { ...portB, interrupt: 2 }, C: { ...portCOfLcdDevices, interrupt: 2 } },
  timerInterrupt: 3,
  timer2: { pscr: 0xd5, tcr: 0xd6, tscr: 0xd7, interrupt: 3 },
  drbr: 0xcb,
  eectl: 0xdf,
  spi: { ...simpleSpi, sidr: 0xc2, clockPin: 'PB5', inputPin: 'PB6', outputPin: 'PB7' },
  unmodelled: [LCD],
  ram: [
    { first: 0xe0, last: 0xf7 },
    { first: 0xf8, last: 0xfe },
  ],
};

export const ST628X: DeviceFamily = {
  ...ST624X,
  ports: { ...ST624X.ports, B: { ...portB, or: 0xce, interrupt: 2 } },
  timer2: undefined,
  arTimer: arTimerAt(0xe5),
  uart,
  ram: undefined,
};
