// The I/O ports, as in ST's datasheet of the ST6210/15/20/25.
import type { BitField, Port } from '../device';
import { pinsOf } from '../pins';
import { type PeripheralDescription, registersOf } from './description';

/** By twice the pin's bit in the option register, plus its bit in the data register. */
export const INPUT_MODES = ['input with pull-up', 'floating input', 'interrupt input', 'analog input'] as const;

export const interruptPins = (dr: number, ddr: number, or: number): number => or & ~dr & ~ddr;
export const analogPins = (dr: number, ddr: number, or: number): number => or & dr & ~ddr;

export function describePort(port: Port): PeripheralDescription {
  const fields = (description: string, meanings: string[]): BitField[] =>
    pinsOf(port)
      .map(({ name, bit }) => ({ name, bit, width: 1, description, meanings }))
      .reverse();
  const { name, interrupt } = port;
  const options = ['open drain, or plain input', 'push-pull, or interrupt or analog input'];
  return {
    registers: registersOf(
      `port ${name}`,
      [`DR${name}`, port.dr, `Port ${name} data`, { fields: fields('Level', ['low', 'high']) }],
      [
        `DDR${name}`,
        port.ddr,
        `Port ${name} direction`,
        { fields: fields('Direction', ['input', 'output']), readBack: {} },
      ],
      [`OR${name}`, port.or, `Port ${name} options`, { fields: fields('Option', options), readBack: {} }],
    ),
    sources: [{ name: `port ${name}`, interrupt, port }],
  };
}
