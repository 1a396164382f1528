import { DEVICES } from '../devices/catalog';
import { fittingDevices } from '../disassembler/fitting-devices';
import type { Recovery } from '../disassembler/recovery/recover';
import { RomMap } from '../disassembler/recovery/rom-map';
import { ReadKind } from '../disassembler/recovery/tables';
import { FIRST_USER_ADDRESS, isUserRom } from '../image/binary';
import { isBlankByte } from '../image/fetch';
import { MAX_ROM_SIZE } from '../isa/memory-map';

/** Marks the bytes that are shown to be no part of the program: never run and never read, and blank or reserved. */
export function idleBytes({
  program: { device, image, isDeviceGuessed },
  code,
  filling,
  mayBeRead,
}: Recovery): Uint8Array {
  const { bytes, written } = image;
  const likeliest = device.generic ? fittingDevices(image).at(0) : device;
  // For a device that is only guessed, all that any device of its size may use counts.
  const widest = DEVICES.find(
    ({ generic, rom }) => !generic && rom.start === FIRST_USER_ADDRESS && rom.end === likeliest?.rom.end,
  );
  const chip = device.generic || isDeviceGuessed ? (widest ?? device) : device;
  // A full chip has no long run to tell its fill by.
  const isFill = (byte: number): boolean => isBlankByte(byte) && (filling.byte ?? byte) === byte;
  return Uint8Array.from({ length: MAX_ROM_SIZE }, (_, address) => {
    if (!written[address]) return 1;
    if (code.isCode[address] || mayBeRead[address]) return 0;
    return Number(isFill(bytes[address]) || !isUserRom(chip, address));
  });
}

/** Whether a byte that the other image leaves unprogrammed is only fill, which a rough bound on an index takes in. */
function isOvershoot({ program: { image }, filling, code, mayBeRead }: Recovery, address: number): boolean {
  const byte = image.bytes[address];
  if (code.isCode[address] || !isBlankByte(byte) || byte !== filling.byte) return false;
  if (mayBeRead[address] !== ReadKind.Bounded) return mayBeRead[address] === ReadKind.Unbounded;
  return new RomMap(image, code.isCode).isFill(address);
}

/** The addresses at which two images differ in a byte that either program has. */
export function differingAddresses(recoveries: readonly Recovery[], idle: readonly Uint8Array[]): number[] {
  const images = recoveries.map(({ program }) => program.image);
  // What a listing only assumes is not shown, so such a program may read any byte.
  const isInDoubt = recoveries.map(({ assumptions }) => assumptions.some(({ isConfined }) => !isConfined));
  const isIdle = (side: number, address: number): boolean =>
    (idle[side][address] === 1 && !(isInDoubt[side] && images.every(({ written }) => written[address]))) ||
    (!images[1 - side].written[address] && isOvershoot(recoveries[side], address));
  return [...images[0].bytes.keys()].filter(
    (address) => images[0].bytes[address] !== images[1].bytes[address] && !(isIdle(0, address) && isIdle(1, address)),
  );
}
