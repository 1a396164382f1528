import { dataKindAt } from '../../devices/data-space';
import type { Device } from '../../devices/device';
import { computed, type Peripheral } from './peripheral';

/** Registers of peripherals that are not modelled hold what is written. The data space tells the user so. */
export function createUnmodelled(device: Device): Peripheral {
  const unmapped = Array.from({ length: 0x100 }, (_, address) => address).filter(
    (address) => dataKindAt(device, address) === 'unmapped',
  );
  const addresses = [
    ...device.registers.filter(({ modelled }) => !modelled).map(({ address }) => address),
    ...unmapped,
  ];
  const state = { bytes: new Uint8Array(addresses.length) };
  return {
    state,
    registers: addresses.map((address, index) => [
      address,
      computed(
        () => state.bytes[index],
        (value) => void (state.bytes[index] = value),
      ),
    ]),
    reset: () => void state.bytes.fill(0),
  };
}
