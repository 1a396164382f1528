import { findPin, pinChoices, portGroup, SUPPLY_VOLTS } from '../../core/devices/signals';
import type { DataPlace, Place } from '../../core/expressions/compiled';
import { compileExpression } from '../../core/expressions/expressions';
import { BYTES, byteWeights, type Format, TEXT } from '../../core/expressions/formats';
import { type ByteAddress, offsetBy, readByte, whyNoByte } from '../../core/expressions/memory';
import { readFormatted, type Watch } from '../../core/expressions/watch';
import { MAX_ROM_SIZE, physicalAddress, PROGRAM_SPACE_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import { hex } from '../../core/text/numbers';
import type { Session } from '../session/session';

/** The value of what the user typed. It may still have the form that was shown, `2Ah (42)`, with either half changed. */
export function typedValue(
  { machine, scope }: Session,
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

export function isWritable({ machine }: Session, at: ByteAddress): boolean {
  return at.space !== 'rom' && !whyNoByte(machine, at) && (at.space !== 'data' || machine.data.isWritable(at.address));
}

function checkWritable(session: Session, at: ByteAddress): void {
  if (isWritable(session, at)) return;
  const place = at.space === 'rom' ? `ROM at ${hex(at.address, 3)}` : `Data address ${hex(at.address)}`;
  throw new InputError(`${place} cannot be written. ${whyNoByte(session.machine, at) ?? ''}`.trim());
}

function store(session: Session, start: ByteAddress, bytes: readonly number[]): void {
  const { data } = session.machine;
  const { space, address } = start;
  session.edit(() =>
    bytes.forEach((byte, offset) =>
      typeof space === 'object' ? data.pokeBank(space, address + offset, byte) : data.poke(address + offset, byte),
    ),
  );
}

export function assignFormatted(session: Session, at: ByteAddress, format: Format, text: string): void {
  const weights = byteWeights(format);
  weights.forEach((_, offset) => checkWritable(session, offsetBy(at, offset)));
  const range = 0x100 ** format.size;
  const value = typedValue(session, text, -range / 2, range - 1, readFormatted(session.machine, at, format));
  store(
    session,
    at,
    weights.map((weight) => Math.floor(((value + range) % range) / weight) % 0x100),
  );
}

/** What a register holds, where a read gives something else: a port reads its input pins, and EECTL only E2BUSY. */
function heldByte({ machine }: Session, at: ByteAddress): number {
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

function assignData(session: Session, { locate, bit, width = 1 }: DataPlace, text: string): void {
  const at = locate(session.machine);
  if (bit === undefined) return assignFormatted(session, at, BYTES, text);
  checkWritable(session, at);
  const mask = (1 << width) - 1;
  store(session, at, [(heldByte(session, at) & ~(mask << bit)) | (typedValue(session, text, 0, mask) << bit)]);
}

/** `0`, `1`, `2.5V`, or `z` to let go. */
function typedVolts(session: Session, text: string): number | null {
  if (/^\s*(z|null|floating|release)\b/i.test(text)) return null;
  const volts = /^\s*(\d+\.\d*|\d*\.\d+|\d+(?=\s*v))\s*v?\s*$/i.exec(text)?.[1];
  if (volts === undefined) return typedValue(session, text, 0, 1) * SUPPLY_VOLTS;
  if (Number(volts) > SUPPLY_VOLTS) throw new InputError(`${volts} V is above the supply of ${SUPPLY_VOLTS} V.`);
  return Number(volts);
}

/** A label brings its page with it; a number below 1000h is a PC in the page that is selected. */
function typedAddress(session: Session, text: string): number {
  const value = session.program.source.assembly.lookup(text.trim())?.address;
  if (value !== undefined) return value;
  const pc = typedValue(session, text, 0, MAX_ROM_SIZE - 1);
  if (pc >= session.program.device.rom.end) throw new InputError(`${hex(pc, 3)} is outside ROM.`);
  return pc < PROGRAM_SPACE_SIZE ? physicalAddress(pc, session.machine.cpu.page) : pc;
}

export function assign(session: Session, place: Place | undefined, text: string): void {
  if (!place || place.kind === 'cycles')
    throw new InputError('Only a register, a variable, [address], a flag, a pin or the pc can be set.');
  if (place.kind === 'data') return assignData(session, place, text);
  if (place.kind === 'pin') return session.drive(place.pin, typedVolts(session, text));
  if (place.kind === 'pc') return session.jump(typedAddress(session, text));
  const value = typedValue(session, text, 0, 1);
  session.edit(() => (session.machine.cpu[place.flag] = value));
}

export function assignWatch(session: Session, { expression, start, count, format = BYTES }: Watch, text: string): void {
  if (!start) return assign(session, expression.place, text);
  if ((count ?? 1) > 1 || format === TEXT) throw new InputError('Set one value at a time, as in [&buf+1] = 5.');
  assignFormatted(session, start(session.machine), format, text);
}

export function pinNamed({ program: { device } }: Session, name: string): number {
  const pin = findPin(device, name);
  if (!pin) throw new InputError(`The ${device.name} has no pin ${name}. ${pinChoices(device)}`);
  return pin.number;
}
