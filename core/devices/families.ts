import type { ArTimer } from './device';
import type { Family } from './part';

const portA = { dr: 0xc0, ddr: 0xc4, or: 0xcc };
const portB = { dr: 0xc1, ddr: 0xc5, or: 0xcd };
const portC = { dr: 0xc2, ddr: 0xc6, or: 0xce };
const portD = { dr: 0xc3, ddr: 0xc7, or: 0xcf };
const portE = { dr: 0xfc, ddr: 0xfd, or: 0xfe };
const portCOfLcdParts = { dr: 0xc3, ddr: 0xc6, or: 0xcf };

function arTimerAt(armc: number): ArTimer {
  return { armc, arsc0: armc + 1, arsc1: armc + 2, arrc: armc + 4, arcp: armc + 5, arlr: armc + 6, interrupt: 3 };
}

/** ST620x and ST6210/15/20/25. */
export const BASIC: Family = {
  ports: { A: { ...portA, interrupt: 1 }, B: { ...portB, interrupt: 2 }, C: { ...portC, interrupt: 2 } },
  timerInterrupt: 3,
};

export const GENERIC: Family = { ...BASIC, ram: [{ first: 0x00, last: 0x3f }] };

export const GENERIC_ST63: Family = { ...BASIC, drbr: 0xe8, unmapped: [{ first: 0xc0, last: 0xfe }] };

export const ST625X_626X: Family = {
  ports: { A: { ...portA, interrupt: 1 }, B: { ...portB, interrupt: 1 }, C: { ...portC, interrupt: 2 } },
  timerInterrupt: 4,
  arTimer: arTimerAt(0xd5),
  drbr: 0xe8,
  eectl: 0xea,
  oscr: 0xdc,
  spi: { interrupt: 2, registers: { SPIDSR: 0xe0, SPIDIV: 0xe1, SPIMOD: 0xe2 } },
  others: { MISCR: 0xdd },
};

export const ST6218_6228: Family = {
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
  uart: true,
  spi: { interrupt: 1, registers: { SDSR: 0xdd, SIDR: 0xdc } },
  others: { IPR: 0xda },
};

export const ST623X: Family = {
  ...ST6218_6228,
  arTimer: undefined,
  arTimer16: true,
  eectl: 0xdf,
  others: { IPR: 0xda, OSCR: 0xdb },
  unmapped: [{ first: 0xe0, last: 0xf0 }],
};

export const ST624X: Family = {
  ports: { A: { ...portA, interrupt: 2 }, B: { ...portB, interrupt: 2 }, C: { ...portCOfLcdParts, interrupt: 2 } },
  timerInterrupt: 3,
  timer2: { pscr: 0xd5, tcr: 0xd6, tscr: 0xd7, interrupt: 3 },
  drbr: 0xcb,
  eectl: 0xdf,
  spi: { interrupt: 1, registers: { SDSR: 0xdd, SIDR: 0xc2 } },
  lcd: true,
  others: { LCDCR: 0xdc },
  ram: [
    { first: 0xe0, last: 0xf7 },
    { first: 0xf8, last: 0xfe },
  ],
};

export const ST628X: Family = {
  ...ST624X,
  ports: { ...ST624X.ports, B: { ...portB, or: 0xce, interrupt: 2 } },
  timer2: undefined,
  arTimer: arTimerAt(0xe5),
  uart: true,
  ram: undefined,
};
