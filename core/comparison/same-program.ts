import { DEVICES } from '../devices/catalog';
import { fittingParts } from '../disassembler/fitting-parts';
import type { Recovery } from '../disassembler/recovery/recover';
import { FIRST_USER_ADDRESS, isUserRom } from '../image/binary';
import { isBlankByte } from '../image/fetch';
import { MAX_ROM_SIZE } from '../isa/memory-map';

/** Marks the bytes that are no part of the program: unprogrammed, blank fill, or reserved and never used. */
export function idleBytes({ program: { device, image }, code, filling, surelyRead, groups }: Recovery): Uint8Array {
  const { bytes, written } = image;
  const part = device.generic ? fittingParts(image).at(0) : device;
  // For a part that is only guessed, all that any part of its size may use counts.
  const widest = DEVICES.find(
    ({ generic, rom }) => !generic && rom.start === FIRST_USER_ADDRESS && rom.end === part?.rom.end,
  );
  const chip = device.generic ? (widest ?? device) : device;
  // A full chip has no long run to tell its fill by.
  const isFill = (byte: number): boolean => isBlankByte(byte) && (filling.byte ?? byte) === byte;
  const isInsideTable = (address: number): boolean =>
    groups.some(
      ({ start, end }) => address >= start && (address === start || !bytes.subarray(address, end).every(isFill)),
    );
  return Uint8Array.from({ length: MAX_ROM_SIZE }, (_, address) => {
    if (!written[address]) return 1;
    if (code.isCode[address]) return 0;
    const startsFill = isFill(bytes[address]) && (filling.isFilled[address] || filling.isFilled[address + 1]);
    const isRead = isInsideTable(address) || (surelyRead.has(address) && !startsFill);
    return Number(!isRead && (isFill(bytes[address]) || !isUserRom(chip, address)));
  });
}

/** The addresses at which two images differ in a byte that either program has. */
export function differingAddresses(recoveries: readonly Recovery[], idle: readonly Uint8Array[]): number[] {
  const [one, other] = recoveries.map(({ program }) => program.image);
  const isIdle = (side: number, address: number): boolean => {
    const { program, filling, code } = recoveries[side];
    // How far an index reaches is a guess. Where the other image has no byte at all, it reached only fill.
    const isPastTable = !recoveries[1 - side].program.image.written[address] && !code.isCode[address];
    return (
      idle[side][address] === 1 ||
      (isPastTable && isBlankByte(program.image.bytes[address]) && program.image.bytes[address] === filling.byte)
    );
  };
  return [...one.bytes.keys()].filter(
    (address) => one.bytes[address] !== other.bytes[address] && !(isIdle(0, address) && isIdle(1, address)),
  );
}
