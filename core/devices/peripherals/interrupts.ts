// The interrupt options, as in ST's datasheets of the ST6210/15/20/25 and, for IPR, of the ST6228.
import type { PortName } from '../device';
import { enable, flag, type PeripheralDescription, registersOf } from './description';

export const [LES, ESB, GEN] = [0x40, 0x20, 0x10];
/** From the request to the first instruction of the vector's slot. */
export const INTERRUPT_ENTRY_CYCLES = 2;

const IPR_PORTS: readonly PortName[] = ['B', 'A', 'C', 'D', 'E'];

/** The bit of IPR that inverts a port's interrupt line. */
export const polarityBit = (port: PortName): number => 1 << IPR_PORTS.indexOf(port);

const IOR_FIELDS = [
  flag(6, 'LES', 'What raises interrupt #1', 'falling edge', 'low level'),
  flag(5, 'ESB', 'What raises interrupt #2', 'falling edge', 'rising edge'),
  enable(4, 'GEN', 'Interrupts #1 to #4'),
];

const IPR_FIELDS = IPR_PORTS.map((port, bit) =>
  flag(bit, `IPR${port}`, `Interrupt line of port ${port}`, 'as it is', 'inverted'),
).reverse();

export function describeInterrupts(ior: number, ipr: number | undefined): PeripheralDescription {
  return {
    registers: registersOf(
      'interrupts',
      ['IOR', ior, 'Interrupt options', { access: 'write-only', fields: IOR_FIELDS }],
      ['IPR', ipr, 'Interrupt polarity', { fields: IPR_FIELDS }],
    ),
  };
}
