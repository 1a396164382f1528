import type { Port } from '../../devices/device';
import { portGroup } from '../../devices/signals';
import type { Peripheral, RegisterHandler, Wiring } from './peripheral';

export function createPort(port: Port, { pins }: Wiring): Peripheral {
  const index = portGroup(port.name);
  const group = pins.state.groups[index];
  const register = (name: 'dr' | 'ddr' | 'or', read = (): number => group[name]): RegisterHandler => ({
    read,
    write(value) {
      group[name] = value;
      pins.update(index);
    },
  });
  return {
    // The registers are part of the pins' state.
    state: {},
    registers: [
      // Inputs read as their level, which is how SET and RES come to change the mode of other pins.
      [port.dr, register('dr', () => (group.dr & group.ddr) | (group.high & ~group.ddr))],
      [port.ddr, register('ddr')],
      [port.or, register('or')],
    ],
    reset() {
      group.dr = group.ddr = group.or = 0;
      pins.update(index);
    },
  };
}
