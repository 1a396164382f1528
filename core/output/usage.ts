import { instructionOf } from '../analysis';
import type { Assembly } from '../assembler/assembly';
import { dataKindAt } from '../devices/data-space';
import { romCapacity } from '../image/binary';
import { programmedSize } from '../image/rom-image';
import { BANK_SIZE } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';

export interface MemoryUsage {
  readonly used: number;
  readonly size: number;
}

/** Bytes that only `.fill` programs count as free. */
export function romUsage({ image, device, statements }: Assembly): MemoryUsage {
  const own = statements.reduce((sum, { bytes }) => sum + bytes.length, 0);
  return { used: Math.min(own, programmedSize(image)), size: romCapacity(image, device) };
}

/** Bytes that the program names or addresses directly. X, Y, V and W are left out, as is what only a pointer reaches. */
export function ramUsage({ device, symbols, statements }: Assembly): MemoryUsage {
  const isRam = (address: number | undefined): address is number =>
    address !== undefined &&
    !Object.values(REGISTER_ADDRESS).includes(address) &&
    ['ram', 'bank'].includes(dataKindAt(device, address));
  const variables = symbols.filter(({ kind, value }) => kind === 'variable' && isRam(value));
  const named = new Set(variables.map(({ value }) => value));
  const direct = statements
    .filter(({ kind }) => kind === 'instruction')
    .map((statement) => instructionOf(statement).data);
  const used = new Set([
    ...variables.map(({ value, bank }) => `${bank}:${value}`),
    ...direct.filter((address) => isRam(address) && !named.has(address)),
  ]);
  const plain = device.ram.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  return { used: used.size, size: plain - 4 + BANK_SIZE * device.banks.filter(({ kind }) => kind === 'ram').length };
}

export function describeUsage({ used, size }: MemoryUsage): string {
  return `${used} of ${size} bytes (${Math.round((100 * used) / size)}%)`;
}
