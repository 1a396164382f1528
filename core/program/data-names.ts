import { registerAt } from '../devices/data-space';
import type { Program } from './program';
import { REGISTER_ADDRESS, REGISTER_NAMES } from '../isa/registers';
import { hex } from '../text/numbers';

/**
 * The name of the variable at an address. It is undefined if variables in different banks share the address, since DRBR
 * then decides.
 */
function variableName({ source }: Program, address: number): string | undefined {
  const variables =
    source?.assembly.symbols.filter(({ kind, value }) => kind === 'variable' && value === address) ?? [];
  return variables.every(({ bank }) => bank === variables[0].bank) ? variables[0]?.name : undefined;
}

/** The program's name for a data address, else the device's. */
export function dataName(program: Program, address: number): string | undefined {
  return (
    REGISTER_NAMES.find((name) => REGISTER_ADDRESS[name] === address)?.toUpperCase() ??
    variableName(program, address) ??
    registerAt(program.device, address)?.name
  );
}

/** `crc (84h)`, or `Address 85h`. */
export function describeData(program: Program, address: number): string {
  const name = dataName(program, address);
  return name ? `${name} (${hex(address)})` : `Address ${hex(address)}`;
}
