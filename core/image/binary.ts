import { inRanges } from '../devices/data-space';
import type { Device } from '../devices/device';
import { MAX_ROM_SIZE, PAGE_SIZE, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { emptyImage, type RomImage, writeBytes } from './rom-image';

export function isUserRom({ rom }: Device, address: number): boolean {
  return address >= rom.start && address < rom.end && !inRanges(rom.reserved, address);
}

/** A generic core has no fixed size: it ends with the last page in use. */
export function romEnd(image: RomImage, device: Device): number {
  const used = Math.ceil((image.written.lastIndexOf(1) + 1) / PAGE_SIZE) * PAGE_SIZE;
  return Math.max(used, device.generic ? PROGRAM_SPACE_SIZE : device.rom.end);
}

/** How many bytes a program may use. */
export function romCapacity(image: RomImage, device: Device): number {
  const reserved = device.rom.reserved.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  return Math.min(romEnd(image, device), device.rom.end) - device.rom.start - reserved;
}

/** Programs the unused bytes that a program may use. Reserved areas stay untouched. */
export function filledImage(image: RomImage, device: Device, fill: number): RomImage {
  const filled = { bytes: image.bytes.slice(), written: image.written.slice() };
  for (let address = romEnd(image, device) - 1; address >= 0; address--) {
    if (!filled.written[address] && isUserRom(device, address)) writeBytes(filled, address, [fill]);
  }
  return filled;
}

/** From address 0, so that a byte's place in the file is its address. */
export function writeBinary(image: RomImage, device: Device): Uint8Array {
  return image.bytes.slice(0, romEnd(image, device));
}

/** A dump of less than 4K is the top of the address space, because the vectors are there. */
export function readBinary(bytes: Uint8Array, device: Device): RomImage {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  if (bytes.length > MAX_ROM_SIZE)
    throw new InputError(`The file has ${bytes.length} bytes, and the largest ST6 ROM has ${MAX_ROM_SIZE}.`);
  const image = emptyImage();
  writeBytes(image, Math.max(0, PROGRAM_SPACE_SIZE - bytes.length), bytes);
  // Blank bytes where the part has no user ROM only pad the file.
  image.bytes.forEach((byte, address) => {
    if (byte === 0 && !isUserRom(device, address)) image.written[address] = 0;
  });
  return image;
}
