import { BANK_SIZE, WINDOW_END } from '../isa/memory-map';
import type { DataAccess } from '../isa/form';
import { REGISTER_ADDRESS } from '../isa/registers';
import type { AddressRange, Device, Register } from './device';

/** `unmapped`: perhaps a register of a peripheral that is not modelled. `missing`: the device has nothing there. */
export type DataKind = 'ram' | 'bank' | 'window' | 'register' | 'unmapped' | 'missing';

export function inRanges(ranges: readonly AddressRange[], address: number): boolean {
  return ranges.some(({ first, last }) => address >= first && address <= last);
}

export function registerAt(device: Device, address: number): Register | undefined {
  return device.registers.find((register) => register.address === address);
}

/** What a data address holds on this device. A, X, Y, V and W count as RAM. */
export function dataKindAt(device: Device, address: number): DataKind {
  if (address === REGISTER_ADDRESS.a || inRanges(device.ram, address)) return 'ram';
  if (address < BANK_SIZE) return device.banks.length > 0 ? 'bank' : 'missing';
  if (address < WINDOW_END) return 'window';
  if (registerAt(device, address)) return 'register';
  return inRanges(device.unmapped, address) ? 'unmapped' : 'missing';
}

export type AccessFault = 'missing-address' | 'read-only' | 'write-only';

/** What is wrong with an access on this device, if anything. */
export function accessFault(device: Device, address: number, access: DataAccess): AccessFault | undefined {
  const kind = dataKindAt(device, address);
  const allowed =
    kind === 'window' ? 'read-only' : kind === 'register' ? registerAt(device, address)?.access : undefined;
  if (kind === 'missing') return 'missing-address';
  if (allowed === 'read-only' && access !== 'read') return allowed;
  return allowed === 'write-only' && access !== 'write' ? allowed : undefined;
}
