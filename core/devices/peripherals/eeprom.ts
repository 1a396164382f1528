// The data EEPROM, as in ST's datasheet of the ST6255C and ST6265C. Its times are unconfirmed.
import { enable, event, flag, type PeripheralDescription, registersOf } from './description';

export const [E2OFF, E2PAR1, E2PAR2, E2BUSY, E2ENA] = [0x40, 0x08, 0x04, 0x02, 0x01];
export const EEPROM_ROW_SIZE = 8;
/** A run takes the usual time, and a proof the longest. */
export const EEPROM_WRITE_SECONDS = { usual: 0.005, longest: 0.01 };

const EECTL_FIELDS = [
  flag(6, 'E2OFF', 'EEPROM power', 'on', 'off'),
  flag(3, 'E2PAR1', 'Write the gathered row', 'no', 'start'),
  enable(2, 'E2PAR2', 'Gather bytes of one row'),
  event(1, 'E2BUSY', 'A write is in progress (read-only)'),
  enable(0, 'E2ENA', 'Writing'),
];

export function describeEeprom(eectl: number): PeripheralDescription {
  const { longest } = EEPROM_WRITE_SECONDS;
  // Any write may be the one that commits a row. What the other bits read is not known.
  const readBack = { afterWrite: () => E2BUSY, rises: 0xff & ~E2BUSY, falls: 0xff };
  return {
    registers: registersOf('EEPROM', [
      'EECTL',
      eectl,
      'EEPROM control; only E2BUSY reads back',
      { fields: EECTL_FIELDS, readBack },
    ]),
    events: [
      {
        flag: { name: 'E2BUSY', register: eectl, mask: E2BUSY },
        clearsFlag: true,
        registers: [eectl],
        longestWait: (_, hertz) => Math.round(longest * hertz),
        unconfirmed: `An EEPROM write takes at most ${longest * 1000} ms, which a hot chip may exceed`,
      },
    ],
  };
}
