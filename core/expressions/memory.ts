import type { DataKind } from '../devices/data-space';
import type { Bank, Device } from '../devices/device';
import type { RomImage } from '../image/rom-image';
import { BANK_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { hex } from '../text/numbers';

/** All that an expression reads of a running chip. */
export interface ChipValues {
  readonly program: { readonly device: Device };
  readonly cpu: { readonly pc: number; readonly cycles: number; readonly z: number; readonly c: number };
  readonly data: {
    kindAt(address: number): DataKind;
    peek(address: number): number;
    peekBank(bank: Bank, address: number): number;
  };
  readonly chip: { readonly banks: { readonly selected: Bank | undefined; readonly state: { readonly drbr: number } } };
  readonly rom: { readonly image: RomImage };
  readonly pins: { isHigh(pin: number): boolean };
}

/** For ROM, `address` is physical. In the `data` space, an address below 40h means whichever bank is selected. */
export interface ByteAddress {
  readonly space: 'rom' | 'data' | Bank;
  readonly address: number;
}

export function dataAddress(address: number, bank?: Bank): ByteAddress {
  return { space: bank && address < BANK_SIZE ? bank : 'data', address };
}

export function offsetBy({ space, address }: ByteAddress, offset: number): ByteAddress {
  return { space, address: address + offset };
}

/** Whether the byte that is meant depends on DRBR. */
export function followsDrbr({ data }: ChipValues, { space, address }: ByteAddress): boolean {
  return space === 'data' && data.kindAt(address) === 'bank';
}

/** The bank that the byte lies in at present, if any. */
export function bankAt(machine: ChipValues, at: ByteAddress): Bank | undefined {
  return typeof at.space === 'object' ? at.space : followsDrbr(machine, at) ? machine.chip.banks.selected : undefined;
}

/** Explains why there is no byte to read at an address, or returns undefined if there is one. */
export function whyNoByte({ program: { device }, data, chip, rom }: ChipValues, at: ByteAddress): string | undefined {
  const { space, address } = at;
  if (space === 'rom') return rom.image.written[address] ? undefined : `ROM is not programmed at ${hex(address, 3)}.`;
  if (space !== 'data') return address < BANK_SIZE ? undefined : `A bank ends at ${hex(BANK_SIZE - 1)}.`;
  if (address < 0 || address > 0xff) return `${address} is not a data address (00h to FFh).`;
  const kind = data.kindAt(address);
  if (kind === 'missing') return `The ${device.name} has nothing at data address ${hex(address)}.`;
  return kind === 'bank' && !chip.banks.selected
    ? `DRBR, at ${hex(chip.banks.state.drbr)}, selects no bank for data address ${hex(address)}.`
    : undefined;
}

/** Throws an InputError rather than make up a value. */
export function readByte(machine: ChipValues, at: ByteAddress): number {
  const problem = whyNoByte(machine, at);
  if (problem) throw new InputError(problem);
  const { space, address } = at;
  if (space === 'rom') return machine.rom.image.bytes[address];
  return space === 'data' ? machine.data.peek(address) : machine.data.peekBank(space, address);
}
