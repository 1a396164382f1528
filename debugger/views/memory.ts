import type { Bank } from '../../core/devices/device';
import { DATA_SIZE } from '../../core/emulator/cells';
import type { Machine } from '../../core/emulator/machine';
import type { ByteAddress } from '../../core/expressions/memory';
import { romEnd } from '../../core/image/binary';
import { writeBytes } from '../../core/image/rom-image';
import { BANK_SIZE } from '../../core/isa/memory-map';
import { hex, hexDigits } from '../../core/text/numbers';
import { referenceOf, romReference } from '../session/memory-reference';
import type { Item } from './item';

/** One of the chip's address spaces, as a row of bytes. */
export interface MemorySpace {
  readonly title: string;
  readonly reference: string;
  readonly size: number;
  peek(address: number): number;
  /** False for RAM that was never written, and ROM that was never programmed. */
  isDefined(address: number): boolean;
  isWritable(address: number): boolean;
  poke(address: number, bytes: Uint8Array): void;
}

function bankSpace({ data }: Machine, bank: Bank): MemorySpace {
  return {
    title: `${bank.kind.toUpperCase()} bank, DRBR = ${hex(bank.select)}`,
    reference: referenceOf({ space: bank, address: 0 }),
    size: BANK_SIZE,
    peek: (address) => data.peekBank(bank, address),
    isDefined: () => true,
    isWritable: () => true,
    poke: (start, bytes) => bytes.forEach((byte, offset) => data.pokeBank(bank, start + offset, byte)),
  };
}

function dataSpace({ data }: Machine): MemorySpace {
  return {
    title: 'Data space',
    reference: referenceOf({ space: 'data', address: 0 }),
    size: DATA_SIZE,
    peek: (address) => data.peek(address),
    isDefined: (address) => !data.isUnwritten(address),
    isWritable: (address) => data.isWritable(address),
    poke: (start, bytes) => bytes.forEach((byte, offset) => data.poke(start + offset, byte)),
  };
}

function romSpace({ rom, program }: Machine): MemorySpace {
  return {
    title: 'ROM',
    reference: romReference(0),
    size: romEnd(rom.image, program.device),
    peek: (address) => rom.image.bytes[address],
    isDefined: (address) => rom.image.written[address] === 1,
    isWritable: () => true,
    poke(start, bytes) {
      // Copy the image, since earlier snapshots share it and must keep the old bytes.
      const image = structuredClone(rom.image);
      writeBytes(image, start, bytes);
      rom.setImage(image);
    },
  };
}

export function memorySpace(machine: Machine, space: ByteAddress['space']): MemorySpace {
  return space === 'rom' ? romSpace(machine) : space === 'data' ? dataSpace(machine) : bankSpace(machine, space);
}

export function memorySpaces(machine: Machine): MemorySpace[] {
  return (['data', ...machine.program.device.banks, 'rom'] as const).map((space) => memorySpace(machine, space));
}

export function memoryItems(machine: Machine): Item[] {
  return memorySpaces(machine).map(({ title, reference, size }) => ({
    name: title,
    value: `${size} bytes`,
    memory: reference,
  }));
}

const ROW = 16;

/** Sixteen bytes a row, with their text. `--` is a byte that was never written, and whole rows of those are left out. */
export function dumpMemory(space: MemorySpace): string {
  const width = space.size > DATA_SIZE ? 4 : 2;
  const offsets = Array.from({ length: ROW }, (_, offset) => offset);
  const lines = [space.title, `${' '.repeat(width)}  ${offsets.map((offset) => ` ${hexDigits(offset, 1)}`).join(' ')}`];
  for (let start = 0; start < space.size; start += ROW) {
    const bytes = offsets.map((offset) => (space.isDefined(start + offset) ? space.peek(start + offset) : undefined));
    if (space.size > DATA_SIZE && bytes.every((byte) => byte === undefined)) continue;
    const text = bytes.map((byte = 0) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
    lines.push(
      `${hexDigits(start, width)}  ${bytes.map((byte) => (byte === undefined ? '--' : hexDigits(byte))).join(' ')}  ${text}`,
    );
  }
  return lines.join('\n');
}
