import { findPin, pinChoices, SUPPLY_VOLTS } from '../../core/devices/signals';
import { compileExpression, type Place, scopeOf } from '../../core/expressions/expressions';
import { MAX_ROM_SIZE, physicalAddress, PROGRAM_SPACE_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import { hex } from '../../core/text/numbers';
import type { Session } from '../session/session';

/** The value of what the user typed. It may still have the form that was shown, `2Ah (42)`, with either half changed. */
export function typedValue(
  { machine, program }: Session,
  text: string,
  min: number,
  max: number,
  current?: number,
): number {
  const evaluate = (expression: string): number => compileExpression(expression, scopeOf(program)).read(machine);
  const [, first = text, second] = /^\s*(\w+)\s+\((.*)\)\s*$/.exec(text) ?? [];
  const leading = evaluate(first);
  const value = leading === current && /^\d+$/.test(second ?? '') ? Number(second) : leading;
  if (value < min || value > max) throw new InputError(`${value} does not fit: the range is ${min} to ${max}.`);
  return value;
}

function assignData(
  session: Session,
  { address: addressOf, bit, width = 1 }: Extract<Place, { kind: 'data' }>,
  text: string,
): void {
  const { machine } = session;
  const address = addressOf(machine);
  if (!machine.data.isWritable(address)) throw new InputError(`Data address ${hex(address)} cannot be written.`);
  const current = machine.data.peek(address);
  const mask = (1 << width) - 1;
  const value =
    bit === undefined
      ? typedValue(session, text, -128, 0xff, current) & 0xff
      : (current & ~(mask << bit)) | (typedValue(session, text, 0, mask) << bit);
  session.edit(() => machine.data.poke(address, value));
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
  if (!place) throw new InputError('Only a register, a variable, [address], a flag, a pin or the pc can be set.');
  if (place.kind === 'data') return assignData(session, place, text);
  if (place.kind === 'pin') return session.drive(place.pin, typedVolts(session, text));
  if (place.kind === 'pc') return session.jump(typedAddress(session, text));
  const value = typedValue(session, text, 0, 1);
  session.edit(() => (session.machine.cpu[place.flag] = value));
}

export function pinNamed({ program: { device } }: Session, name: string): number {
  const pin = findPin(device, name);
  if (!pin) throw new InputError(`The ${device.name} has no pin ${name}. ${pinChoices(device)}`);
  return pin.number;
}
