import type { Device } from '../../core/devices/device';
import type { ByteAddress } from '../../core/expressions/memory';
import { InputError } from '../../core/text/input-error';
import { hexDigits } from '../../core/text/numbers';

export function romReference(address: number): string {
  return `0x${hexDigits(address, 4)}`;
}

/**
 * The DAP memory reference of a byte. `0x0880` is ROM, by physical address; `data:0x84` is the data space;
 * `bank10:0x00` is the bank that DRBR = 10h selects.
 */
export function referenceOf({ space, address }: ByteAddress): string {
  if (space === 'rom') return romReference(address);
  return `${space === 'data' ? 'data' : `bank${hexDigits(space.select)}`}:0x${hexDigits(address)}`;
}

export function parseReference(device: Device, reference: string, offset = 0): ByteAddress {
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
