// The oscillator's divider, as in ST's datasheet of the ST6255C.
import { type PeripheralDescription, registersOf } from './description';

const RATIOS = [1, 2, 4, 4];

/** How many periods of the oscillator make one clock. */
export const clockRatio = (oscr: number): number => RATIOS[oscr & 3];

const OSCR_FIELDS = [
  { name: 'RS', bit: 0, width: 2, description: 'Clock ratio', meanings: RATIOS.map((ratio) => `divide by ${ratio}`) },
];

export function describeClockDivider(oscr: number): PeripheralDescription {
  return {
    registers: registersOf('clock', ['OSCR', oscr, 'Clock divider', { access: 'write-only', fields: OSCR_FIELDS }]),
  };
}
