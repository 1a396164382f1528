import type { Port } from '../../devices/device';
import { portGroup } from '../../devices/signals';
import { storeInCell } from '../cells';
import { portValue } from '../pins';
import { type Peripheral, steady, type Wiring } from './peripheral';

export function createPort(port: Port, { pins, cells }: Wiring): Peripheral {
  const index = portGroup(port.name);
  const group = pins.state.groups[index];
  const setModes = (ddr: number, or: number): void => {
    storeInCell(cells, port.ddr, (group.ddr = ddr));
    storeInCell(cells, port.or, (group.or = or));
    pins.update(index);
  };
  return {
    // The registers are part of the pins' state.
    state: {},
    registers: [
      [
        port.dr,
        steady(
          () => portValue(group),
          (value) => pins.setLatch(index, value),
        ),
      ],
      [
        port.ddr,
        steady(
          () => group.ddr,
          (value) => setModes(value, group.or),
        ),
      ],
      [
        port.or,
        steady(
          () => group.or,
          (value) => setModes(group.ddr, value),
        ),
      ],
    ],
    reset() {
      group.dr = 0;
      setModes(0, 0);
    },
  };
}
