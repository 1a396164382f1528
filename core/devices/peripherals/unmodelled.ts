// Hardware that is known only by the register maps of Macroassembler AS.
import type { BitField } from '../device';
import { oscoffField } from './adc';
import { enable, event, flag, type PeripheralDescription, registersOf } from './description';

/** Hardware whose registers have names, and in the emulator only hold what is written. */
export interface Unmodelled {
  readonly name: string;
  /** A peripheral to list in a summary of the device, unlike a lone control bit. */
  readonly listed?: boolean;
  readonly source?: { readonly name: string; readonly interrupt: number };
  readonly registers: readonly (readonly [
    name: string,
    address: number,
    description: string,
    fields?: readonly BitField[],
  ])[];
}

export function describeUnmodelled({ name: peripheral, registers, source }: Unmodelled): PeripheralDescription {
  return {
    sources: source && [{ ...source, isUnmodelled: true }],
    registers: registers.flatMap(([name, address, description, fields = []]) =>
      registersOf(peripheral, [name, address, description, { fields, modelled: false }]),
    ),
  };
}

const LCDCR_FIELDS = [
  { name: 'DS', bit: 6, width: 2, description: 'Duty cycle' },
  { name: 'HF', bit: 3, width: 3, description: 'Divider of the clock' },
  { name: 'LF', bit: 0, width: 3, description: 'Frame frequency' },
];

export const LCD: Unmodelled = {
  name: 'LCD',
  listed: true,
  registers: [['LCDCR', 0xdc, 'LCD control', LCDCR_FIELDS]],
};

function bytePair(name: string, high: number, low: number, description: string): Unmodelled['registers'] {
  return [
    [`${name}H`, high, `16-bit AR timer ${description}, high byte`],
    [`${name}L`, low, `16-bit AR timer ${description}, low byte`],
  ];
}

export const AR_TIMER_16: Unmodelled = {
  name: '16-bit AR timer',
  listed: true,
  source: { name: 'AR timer', interrupt: 3 },
  registers: [
    ...[0xe8, 0xe1, 0xe2, 0xe3].map(
      (address, index) => [`SCR${index + 1}`, address, `16-bit AR timer status and control ${index + 1}`] as const,
    ),
    ...bytePair('RLCP', 0xe9, 0xea, 'reload or capture value'),
    ...bytePair('CP', 0xeb, 0xec, 'capture value'),
    ...bytePair('CMP', 0xed, 0xee, 'compare value'),
    ...bytePair('MASK', 0xef, 0xe0, 'compare mask'),
  ],
};

const PSSCR_FIELDS = [
  event(7, 'PIF', 'The supervisor has tripped'),
  enable(6, 'PEI', 'Supervisor interrupt'),
  flag(0, 'PSS', 'Comparator', 'low', 'high'),
];

export const SUPPLY_SUPERVISOR: Unmodelled = {
  name: 'supply supervisor',
  listed: true,
  registers: [['PSSCR', 0xda, 'Supply supervisor status and control', PSSCR_FIELDS]],
};

export const OSCOFF_IN_OSCR: Unmodelled = {
  name: 'oscillator control',
  registers: [['OSCR', 0xdb, 'Oscillator control', [oscoffField(0)]]],
};

/** Devices with no ADC keep its control register for this one bit. */
export const OSCOFF_IN_ADCR: Unmodelled = {
  name: 'oscillator control',
  registers: [['ADCR', 0xd1, 'Oscillator control; this device has no ADC', [oscoffField(2)]]],
};

export const MISCR_WITHOUT_SPI: Unmodelled = {
  name: 'miscellaneous control',
  registers: [['MISCR', 0xdd, 'Miscellaneous control']],
};
