import type { Bank, Device } from '../../core/devices/device';
import { InputError } from '../../core/text/input-error';
import { hexDigits } from '../../core/text/numbers';

/** `0x0880` is ROM, by physical address; `data:0x84` is the data space; `bank10:0x00` is the bank that DRBR = 10h selects. */
export interface MemoryReference {
  readonly space: 'rom' | 'data' | Bank;
  readonly address: number;
}

export function romReference(address: number): string {
  return `0x${hexDigits(address, 4)}`;
}

export function dataReference(address: number): string {
  return `data:0x${hexDigits(address)}`;
}

export function bankReference({ select }: Bank): string {
  return `bank${hexDigits(select)}:0x00`;
}

export function parseReference(device: Device, reference: string, offset = 0): MemoryReference {
  const [, prefix = 'rom', select, digits] =
    /^(?:(rom|data|bank([\da-f]{2})):)?(0x[\da-f]+|\d+)$/i.exec(reference) ?? [];
  const space = select
    ? device.banks.find((bank) => bank.select === parseInt(select, 16))
    : prefix.toLowerCase() === 'data'
      ? 'data'
      : 'rom';
  if (!digits || !space) throw new InputError(`'${reference}' is not a place in the memory of the ${device.name}.`);
  return { space, address: Number(digits) + offset };
}
