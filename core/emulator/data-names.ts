import { registerAt } from '../devices/data-space';
import type { Program } from '../image/program';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../isa/registers';
import { hex } from '../text/numbers';

/** The program's name for a data address, else the chip's. */
export function dataName({ source, device }: Program, address: number): string | undefined {
  return (
    REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === address)?.toUpperCase() ??
    source?.assembly.symbols.find(({ kind, value }) => kind === 'variable' && value === address)?.name ??
    registerAt(device, address)?.name
  );
}

/** `crc (84h)`, or `Address 85h`. */
export function describeData(program: Program, address: number): string {
  const name = dataName(program, address);
  return name ? `${name} (${hex(address)})` : `Address ${hex(address)}`;
}
