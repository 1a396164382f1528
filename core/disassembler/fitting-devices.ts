import { Survey } from '../analysis';
import { DEFAULT_DEVICE, DEVICES } from '../devices/catalog';
import { dataKindAt, registerAt } from '../devices/data-space';
import type { Device } from '../devices/device';
import { FIRST_USER_ADDRESS } from '../image/binary';
import { isBlankByte } from '../image/fetch';
import type { RomImage } from '../image/rom-image';
import type { Instruction } from '../isa/decode';
import { programFromImage } from '../program/program';
import { imageCode } from './recovery/trace-code';

const OPTION_BYTES = 2;

/** The signs that the program was written for another device, though it could run on this one. */
function oddities(device: Device, survey: Survey, instructions: readonly Instruction[]): number {
  const bitsSet = (address: number): number =>
    instructions.reduce(
      (bits, { form, data, immediate = 0, bit = 0 }) =>
        data === address ? bits | (form.mnemonic === 'set' ? 1 << bit : immediate) : bits,
      0,
    );
  const namesPin = (dr: number, pins: number): boolean =>
    instructions.some(({ data, bit }) => data === dr && bit !== undefined && (pins >> bit) & 1);
  const missingPins = device.ports.filter(({ dr, ddr, pins }) => bitsSet(ddr) & ~pins || namesPin(dr, ~pins));
  const unhandled = device.sources.filter(
    ({ enable, interrupt }) =>
      enable && bitsSet(enable.register) & enable.mask && survey.vectors[interrupt].kind !== 'handler',
  );
  const misused = instructions.filter(
    ({ form, data }) =>
      data !== undefined && registerAt(device, data)?.access === (form.access === 'read' ? 'write-only' : 'read-only'),
  );
  const banks = device.banks.reduce((bits, { select }) => bits | select, 0);
  const missingBanks = device.drbr !== undefined && bitsSet(device.drbr) & ~banks ? 1 : 0;
  return missingPins.length + 2 * unhandled.length + new Set(misused.map(({ data }) => data)).size + 2 * missingBanks;
}

/** The devices that have the ROM and the registers which an image uses. The likeliest comes first, and of equals the smallest. */
export function fittingDevices(image: RomImage): Device[] {
  const survey = new Survey(imageCode(programFromImage(image, DEFAULT_DEVICE)), []);
  const instructions = survey.nodes.map(({ instruction }) => instruction);
  const addresses = [...new Set(instructions.flatMap(({ data }) => data ?? []))];
  const first = image.bytes.findIndex((byte, address) => address >= FIRST_USER_ADDRESS && !isBlankByte(byte));
  const last = image.bytes.findLastIndex((byte) => !isBlankByte(byte));
  const start = Math.min(first, ...survey.nodes.map(({ address }) => address));
  const size = ({ rom, registers }: Device): number => rom.end - rom.start + 16 * registers.length;
  return DEVICES.filter(
    ({ generic, rom }) => !generic && instructions.length > 0 && start >= rom.start && last < rom.end + OPTION_BYTES,
  )
    .filter((device) => addresses.every((address) => dataKindAt(device, address) !== 'missing'))
    .map((device) => ({ device, oddities: oddities(device, survey, instructions) }))
    .sort((left, right) => left.oddities - right.oddities || size(left.device) - size(right.device))
    .map(({ device }) => device);
}
