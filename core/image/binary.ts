import { inRanges } from '../devices/data-space';
import type { Device } from '../devices/device';
import { MAX_ROM_SIZE, PAGE_SIZE, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { hex, hexBytes, plural } from '../text/numbers';
import { vectorScore } from './reset-vector';
import { emptyImage, type RomImage, writeBytes } from './rom-image';
import { shrunk, type Surplus } from './surplus';

export function isUserRom({ rom }: Device, address: number): boolean {
  return address >= rom.start && address < rom.end && !inRanges(rom.reserved, address);
}

/** The address after the last byte of ROM. A generic core has no fixed size, so it ends with the last page in use. */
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

/** The file starts at address 0, so that each byte's offset in the file is its address. */
export function writeBinary(image: RomImage, device: Device): Uint8Array {
  return image.bytes.slice(0, romEnd(image, device));
}

/** Programmers save the one or two option bytes after the ROM. */
const MOST_OPTION_BYTES = 2;
const ROW_SIZE = 16;
const EEPROM_SIZES = [128, 64];
/** What may follow the ROM: an EEPROM, with or without option bytes. */
const TAILS = [0, 1, MOST_OPTION_BYTES].flatMap((optionCount) => EEPROM_SIZES.map((size) => ({ size, optionCount })));
/** Where the user's ROM starts on devices with 4K or more. */
export const FIRST_USER_ADDRESS = 0x80;

export interface RawDump {
  readonly image: RomImage;
  readonly optionBytes: readonly number[];
  /** What else the file holds, and the image does not. */
  readonly surplus: readonly Surplus[];
}

function placed(bytes: Uint8Array, base: number, optionCount: number, device: Device): RawDump {
  const [image, size] = [emptyImage(), bytes.length - optionCount];
  writeBytes(image, base, bytes.subarray(0, size));
  // Blank bytes where the device has no user ROM only pad the file.
  image.bytes.forEach((byte, address) => {
    if (byte === 0 && !isUserRom(device, address)) image.written[address] = 0;
  });
  return { image, optionBytes: [...bytes.subarray(size)], surplus: [] };
}

/** Lists each start address and count of option bytes that fits a dump of this size, the most usual first. */
function placements(size: number, base: number | undefined): [base: number, optionCount: number][] {
  if (base !== undefined) {
    const extra = (base + size) % PAGE_SIZE;
    return [[base, base + size > PROGRAM_SPACE_SIZE && extra <= Math.min(size, MOST_OPTION_BYTES) ? extra : 0]];
  }
  const odd = size % ROW_SIZE;
  return [...(odd > 0 && odd <= MOST_OPTION_BYTES && size > odd ? [odd] : []), 0].flatMap((optionCount) => {
    const rom = size - optionCount;
    const startsLate = rom > PROGRAM_SPACE_SIZE && (rom + FIRST_USER_ADDRESS) % PAGE_SIZE === 0;
    const starts = [...(startsLate ? [FIRST_USER_ADDRESS] : []), Math.max(0, PROGRAM_SPACE_SIZE - rom)];
    return starts.map((start): [number, number] => [start, optionCount]);
  });
}

/**
 * Places a dump. Without `base`, it goes where its vectors make most sense, and a dump under 4K goes at the top of the
 * address space.
 */
function bestPlaced(bytes: Uint8Array, device: Device, base?: number): RawDump {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  const fitting = placements(bytes.length, base).filter(
    ([start, optionCount]) => start + bytes.length - optionCount <= MAX_ROM_SIZE,
  );
  if (fitting.length === 0)
    throw new InputError(
      `The file has ${bytes.length} bytes${base ? ` from ${hex(base, 3)} on` : ''}, and the largest ST6 ROM has ${MAX_ROM_SIZE}.`,
    );
  const dumps = fitting.map(([start, optionCount]) => placed(bytes, start, optionCount, device));
  const scores = dumps.map(({ image }) => vectorScore(image));
  const best = Math.max(...scores);
  // If no placement gives a sensible reset vector, assume that there are no option bytes.
  return dumps[best > 0 ? scores.indexOf(best) : dumps.length - 1];
}

/**
 * There is no way to tell whether option bytes come before the EEPROM or after it, so the message gives both readings.
 */
function describeTail(tail: Uint8Array, optionCount: number): string {
  const options = `${plural(optionCount, 'option byte')} (${hexBytes(tail.subarray(0, optionCount))} before it, or ${hexBytes(tail.subarray(-optionCount))} after it)`;
  return `The last ${tail.length} bytes are taken for the EEPROM${optionCount > 0 ? ` and ${options}` : ''}, and are left out. If they are ROM, give --base.`;
}

/** The dump without an EEPROM at its end, if it then is a whole ROM with a reset vector. */
function withoutEeprom(
  bytes: Uint8Array,
  { size, optionCount }: (typeof TAILS)[number],
  device: Device,
): RawDump | undefined {
  const rom = bytes.subarray(0, Math.max(0, bytes.length - size - optionCount));
  const isWhole = [0, FIRST_USER_ADDRESS].some((start) => (rom.length + start) % PAGE_SIZE === 0);
  const dump = isWhole && rom.length > 0 && rom.length <= MAX_ROM_SIZE ? bestPlaced(rom, device) : undefined;
  const message = describeTail(bytes.subarray(rom.length), optionCount);
  return dump && vectorScore(dump.image) > 0 ? { ...dump, surplus: [{ kind: 'eeprom', size, message }] } : undefined;
}

export function readRawDump(bytes: Uint8Array, device: Device, base?: number): RawDump {
  const { rom, surplus } = shrunk(bytes);
  const dump = bestPlaced(rom, device, base);
  const endsInPage =
    rom.length > PROGRAM_SPACE_SIZE &&
    TAILS.some(({ size, optionCount }) => size + optionCount === rom.length % PAGE_SIZE);
  const mayHaveEeprom = base === undefined && (endsInPage || vectorScore(dump.image) === 0);
  const parted = mayHaveEeprom ? TAILS.map((tail) => withoutEeprom(rom, tail, device)).find(Boolean) : undefined;
  return { ...(parted ?? dump), surplus: [...surplus, ...(parted?.surplus ?? [])] };
}
