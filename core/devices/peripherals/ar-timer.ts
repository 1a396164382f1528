// The 8-bit auto-reload timer, as in ST's datasheet of the ST6255C and its application note AN591.
import type { ArTimerSpec, HardwareEvent, InterruptSource, RegisterValues } from '../device';
import {
  clearingFlags,
  enable,
  event,
  flag,
  type PeripheralDescription,
  POWERS_OF_TWO,
  registersOf,
} from './description';

export const [TCLD, TEN, PWMOE] = [0x80, 0x40, 0x20];
export const [EF, CPF, OVF] = [0x04, 0x02, 0x01];
const [CC, SL] = [0x03, 0x0c];

const MODES = ['auto-reload', 'capture', 'capture with reset', 'reload on an edge'] as const;
const INPUTS = ['clock', 'clock / 3', 'input pin', 'reserved'] as const;
const EDGES = ['none', 'rising', 'none', 'falling'] as const;

export const arTimerMode = (armc: number): (typeof MODES)[number] => MODES[armc & 3];
export const arTimerInput = (arsc1: number): (typeof INPUTS)[number] => INPUTS[arsc1 & CC];
export const arTimerEdge = (arsc1: number): (typeof EDGES)[number] => EDGES[(arsc1 & SL) >> 2];
export const arTimerCountsClock = (arsc1: number): boolean => (arsc1 & CC) <= 1;
export const arTimerCaptures = (armc: number): boolean => arTimerMode(armc).startsWith('capture');

/** How many clocks, or input edges, make one step of the counter. */
export function arTimerRatio(arsc1: number): number {
  return (1 << (arsc1 >> 5)) * (arTimerInput(arsc1) === 'clock / 3' ? 3 : 1);
}

/** The clocks from one overflow to the next, when the counter starts again at `start`. */
export const arTimerPeriod = (arsc1: number, start: number): number => (0x100 - start) * arTimerRatio(arsc1);

/** Each enable lies two bits above its flag. */
const enableOf = (flags: number): number => flags << 2;
export const arTimerRequests = (armc: number, arsc0: number): boolean =>
  (armc & enableOf(arsc0 & (EF | CPF | OVF))) !== 0;

export const writeArFlags = clearingFlags(0xff);
export const writeArControl = (value: number): number => value & ~TCLD;

function overflowing({ armc, arsc1, arrc, arlr }: ArTimerSpec): Pick<HardwareEvent, 'longestWait' | 'shortestPeriod'> {
  const isSteady = (held: RegisterValues): boolean =>
    held(arsc1).every(arTimerCountsClock) && held(armc).every((control) => arTimerMode(control) === 'auto-reload');
  return {
    longestWait: (held) =>
      isSteady(held) && held(armc).every((control) => control & TEN)
        ? Math.max(...held(arsc1).map((value) => arTimerPeriod(value, 0)))
        : Infinity,
    shortestPeriod(held, written) {
      // After a change of ratio the first step may come at once.
      const start = Math.min(0xff, Math.max(...held(arrc), ...written(arlr)) + 1);
      return isSteady(held) ? Math.min(...held(arsc1).map((value) => arTimerPeriod(value, start))) : 0;
    },
  };
}

const ARMC_FIELDS = [
  flag(7, 'TCLD', 'Load the counter from ARRC', 'no', 'load'),
  enable(6, 'TEN', 'Counting'),
  enable(5, 'PWMOE', 'PWM output'),
  enable(4, 'EIE', 'Interrupt on an input edge'),
  enable(3, 'CPIE', 'Interrupt on a match'),
  enable(2, 'OVIE', 'Interrupt on overflow'),
  { name: 'ARMC', bit: 0, width: 2, description: 'Mode', meanings: MODES },
];

const ARSC0_FIELDS = [
  event(2, 'EF', 'An input edge came; write 0 to clear'),
  event(1, 'CPF', 'The counter matched ARCP; write 0 to clear'),
  event(0, 'OVF', 'The counter overflowed; write 0 to clear'),
];

const ARSC1_FIELDS = [
  { name: 'ARPS', bit: 5, width: 3, description: 'Prescaler ratio', meanings: POWERS_OF_TWO },
  { name: 'SL', bit: 2, width: 2, description: 'Input edge', meanings: EDGES },
  { name: 'CC', bit: 0, width: 2, description: 'What is counted', meanings: INPUTS },
];

export function describeArTimer(timer: ArTimerSpec): PeripheralDescription {
  const { armc, arsc0, arsc1, arrc, arcp, arlr, interrupt } = timer;
  const source = (name: string, mask: number, times = {}): InterruptSource => ({
    name: 'AR timer',
    interrupt,
    enable: { register: armc, mask: enableOf(mask) },
    event: { flag: { name, register: arsc0, mask }, registers: [armc, arsc0, arsc1, arrc, arlr], ...times },
  });
  const flags = { fields: ARSC0_FIELDS, readBack: { afterWrite: writeArFlags, rises: EF | CPF | OVF } };
  return {
    registers: registersOf(
      'AR timer',
      ['ARMC', armc, 'AR timer mode control', { fields: ARMC_FIELDS, readBack: { afterWrite: writeArControl } }],
      ['ARSC0', arsc0, 'AR timer flags', flags],
      ['ARSC1', arsc1, 'AR timer clock and edge', { fields: ARSC1_FIELDS }],
      ['ARRC', arrc, 'AR timer reload or capture value'],
      ['ARCP', arcp, 'AR timer compare value'],
      ['ARLR', arlr, 'AR timer counter'],
    ),
    sources: [source('OVF', OVF, overflowing(timer)), source('CPF', CPF), source('EF', EF)],
  };
}
