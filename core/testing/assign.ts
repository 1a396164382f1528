import { findPin, pinChoices, portGroup, SUPPLY_VOLTS } from '../devices/signals';
import type { Machine } from '../emulator/machine';
import { writtenVolts } from '../expressions/assignment';
import type { DataPlace, MachinePlace } from '../expressions/compiled';
import { compileExpression } from '../expressions/expressions';
import { BYTES, byteWeights, type ValueFormat, TEXT } from '../expressions/formats';
import { type ByteAddress, offsetBy, readByte, whyNoByte } from '../expressions/memory';
import type { Scope } from '../expressions/scope';
import { readFormatted, type Watch } from '../expressions/watch';
import { MAX_ROM_SIZE, physicalAddress, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { hex } from '../text/numbers';

/** A machine that can be changed from outside: by the debugger's user, or by `@set`. */
export interface Editable {
  readonly machine: Machine;
  readonly scope: Scope;
  edit(change: () => void): void;
  drive(pin: number, volts: number | null): void;
  /** Moves the PC to a physical address. */
  jump(address: number): void;
}

/** The value of what the user typed. It may still have the form that was shown, `2Ah (42)`, with either half changed. */
export function typedValue(
  { machine, scope }: Editable,
  text: string,
  min: number,
  max: number,
  current?: number,
): number {
  const evaluate = (expression: string): number => compileExpression(expression, scope).read(machine);
  const [, first = text, second] = /^\s*(\w+)\s+\((.*)\)\s*(?:[,.].*)?$/.exec(text) ?? [];
  const leading = evaluate(first);
  const value = leading === current && /^\d+$/.test(second ?? '') ? Number(second) : leading;
  if (value < min || value > max) throw new InputError(`${value} does not fit: the range is ${min} to ${max}.`);
  return value;
}

export function isWritable({ machine }: Editable, at: ByteAddress): boolean {
  return at.space !== 'rom' && !whyNoByte(machine, at) && (at.space !== 'data' || machine.data.isWritable(at.address));
}

function checkWritable(target: Editable, at: ByteAddress): void {
  if (isWritable(target, at)) return;
  const place = at.space === 'rom' ? `ROM at ${hex(at.address, 3)}` : `Data address ${hex(at.address)}`;
  throw new InputError(`${place} cannot be written. ${whyNoByte(target.machine, at) ?? ''}`.trim());
}

function store(target: Editable, start: ByteAddress, bytes: readonly number[]): void {
  const { data } = target.machine;
  const { space, address } = start;
  target.edit(() =>
    bytes.forEach((byte, offset) =>
      typeof space === 'object' ? data.pokeBank(space, address + offset, byte) : data.poke(address + offset, byte),
    ),
  );
}

export function assignFormatted(target: Editable, at: ByteAddress, format: ValueFormat, text: string): void {
  const weights = byteWeights(format);
  weights.forEach((_, offset) => checkWritable(target, offsetBy(at, offset)));
  const range = 0x100 ** format.size;
  const value = typedValue(target, text, -range / 2, range - 1, readFormatted(target.machine, at, format));
  store(
    target,
    at,
    weights.map((weight) => Math.floor(((value + range) % range) / weight) % 0x100),
  );
}

/**
 * The byte that a register stores, so that one bit can be changed. A read may give something else: a port's input pins,
 * or only E2BUSY for EECTL.
 */
function heldByte({ machine }: Editable, at: ByteAddress): number {
  const {
    program: { device },
    pins,
    chip,
  } = machine;
  const address = at.space === 'data' ? at.address : undefined;
  const port = device.ports.find(({ dr }) => dr === address);
  if (port) return pins.state.groups[portGroup(port.name)].dr;
  return chip.eeprom && address === device.eectl ? chip.eeprom.state.control : readByte(machine, at);
}

function assignData(target: Editable, { locate, bit, width = 1 }: DataPlace, text: string): void {
  const at = locate(target.machine);
  if (bit === undefined) return assignFormatted(target, at, BYTES, text);
  checkWritable(target, at);
  const mask = (1 << width) - 1;
  store(target, at, [(heldByte(target, at) & ~(mask << bit)) | (typedValue(target, text, 0, mask) << bit)]);
}

/** `0`, `1`, `2.5V`, or `z` to let go. */
function typedVolts(target: Editable, text: string): number | null {
  const volts = writtenVolts(text);
  if (volts === undefined) return typedValue(target, text, 0, 1) * SUPPLY_VOLTS;
  if (volts !== null && volts > SUPPLY_VOLTS)
    throw new InputError(`${volts} V is above the supply of ${SUPPLY_VOLTS} V.`);
  return volts;
}

/**
 * Reads a new PC as a physical address. A label has its own page, and a number below 1000h lies in the selected page.
 */
function typedAddress(target: Editable, text: string): number {
  const value = target.scope.lookup(text.trim())?.address;
  if (value !== undefined) return value;
  const pc = typedValue(target, text, 0, MAX_ROM_SIZE - 1);
  if (pc >= target.scope.device.rom.end) throw new InputError(`${hex(pc, 3)} is outside ROM.`);
  return pc < PROGRAM_SPACE_SIZE ? physicalAddress(pc, target.machine.cpu.page) : pc;
}

export function assign(target: Editable, place: MachinePlace | undefined, text: string): void {
  if (!place || place.kind === 'cycles')
    throw new InputError('Only a register, a variable, [address], a flag, a pin or the pc can be set.');
  if (place.kind === 'data') return assignData(target, place, text);
  if (place.kind === 'pin') return target.drive(place.pin, typedVolts(target, text));
  if (place.kind === 'pc') return target.jump(typedAddress(target, text));
  const value = typedValue(target, text, 0, 1);
  target.edit(() => (target.machine.cpu[place.flag] = value));
}

export function assignWatch(target: Editable, { expression, start, count, format = BYTES }: Watch, text: string): void {
  if (!start) return assign(target, expression.place, text);
  if ((count ?? 1) > 1 || format === TEXT) throw new InputError('Set one value at a time, as in [&buf+1] = 5.');
  assignFormatted(target, start(target.machine), format, text);
}

export function pinNamed({ scope: { device } }: Editable, name: string): number {
  const pin = findPin(device, name);
  if (!pin) throw new InputError(`The ${device.name} has no pin ${name}. ${pinChoices(device)}`);
  return pin.number;
}
