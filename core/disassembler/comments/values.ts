import type { Findings } from '../../analysis';
import { registerAt } from '../../devices/data-space';
import type { BitField, Port, Register } from '../../devices/device';
import { selectedPage } from '../../devices/peripherals/memory';
import { stepsToZero } from '../../devices/peripherals/timer';
import { isActiveAfter, resetsAtOnce } from '../../devices/peripherals/watchdog';
import { pinsOf } from '../../devices/pins';
import type { Instruction } from '../../isa/decode';
import { WINDOW_SIZE } from '../../isa/memory-map';
import { fieldValue, timingOf } from '../../reference/register-help';
import { hex } from '../../text/numbers';
import { addTo } from '../multimap';

/** `PA0-3 PA6`, for pins in order. */
export function pinRanges(names: readonly string[]): string {
  const follows = (index: number): boolean =>
    index > 0 &&
    index < names.length &&
    names[index] === `${names[index - 1].slice(0, 2)}${Number(names[index - 1][2]) + 1}`;
  return names
    .map((name, index) => (!follows(index) ? ` ${name}` : follows(index + 1) ? '' : `-${name[2]}`))
    .join('')
    .trim();
}

/** By the pin's bit in the option register. */
const [INPUT_OPTIONS, OUTPUT_OPTIONS] = [
  ['plain input', 'interrupt or analog'],
  ['open drain', 'push-pull'],
];

function portMeaning({ accesses }: Findings, port: Port, address: number, value: number): string {
  const directions = accesses.valuesWritten(accesses.writersOf(port.ddr));
  const pinsBy = new Map<string, Set<string>>();
  for (const { name, bit } of pinsOf(port)) {
    const level = (value >> bit) & 1;
    const outputs = directions.filter((direction) => (direction >> bit) & 1).length;
    const options = [
      ...(outputs > 0 ? [OUTPUT_OPTIONS] : []),
      ...(outputs === 0 || outputs < directions.length ? [INPUT_OPTIONS] : []),
    ];
    const option = options.map((meanings) => meanings[level]).join(' or ');
    addTo(
      pinsBy,
      address === port.ddr ? ['input', 'output'][level] : address === port.dr ? String(level) : option,
      name,
    );
  }
  return [...pinsBy].map(([meaning, names]) => `${pinRanges([...names])}: ${meaning}`).join('; ');
}

/** Of a flag that is set: `timer interrupt`, or `prescaler: running`. */
function flagMeaning({ description, meanings = [] }: BitField): string {
  const subject = description.replace(/ \(.*|;.*/, '').replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase());
  return ['on', 'yes', 'start', 'load', undefined].includes(meanings.at(1)) ? subject : `${subject}: ${meanings[1]}`;
}

function fieldsMeaning(register: Register, value: number, hertz: number): string {
  const fields = register.fields.flatMap((field) => {
    const part = fieldValue(field, value);
    if (field.width === 1) return part ? [`${field.name} (${flagMeaning(field)})`] : [];
    return field.meanings ? [`${field.name}: ${field.meanings[part]}`] : [];
  });
  const timing = timingOf(register, value, hertz);
  const flags = register.fields.filter(({ width }) => width === 1).map(({ name }) => name);
  return [fields.join(', ') || (flags.length > 0 ? `${flags.join(', ')} off` : ''), timing].filter(Boolean).join('; ');
}

function meaningOf(findings: Findings, register: Register, value: number, hertz: number): string | undefined {
  const [{ address }, { device }] = [register, findings.layout];
  const port = device.ports.find(({ dr, ddr, or }) => [dr, ddr, or].includes(address));
  const bank = device.banks.find(({ select }) => select === value);
  if (port) return portMeaning(findings, port, address, value);
  if (address === device.drwr) return `shows ROM from ${hex(value * WINDOW_SIZE, 3)}`;
  if (address === device.prpr) return `selects page ${selectedPage(device, value)}`;
  if (address === device.drbr) return bank ? `selects a bank of ${bank.kind.toUpperCase()}` : 'selects no bank';
  if (address === device.wdgr)
    return !resetsAtOnce(value, true)
      ? `feeds the watchdog${isActiveAfter(value, false) ? ' and starts it' : ''}: ${timingOf(register, value, hertz)}`
      : 'resets the chip, if the watchdog is active';
  if (device.timers.some(({ tcr }) => tcr === address)) return `${stepsToZero(value)} counts to zero`;
  return fieldsMeaning(register, value, hertz) || undefined;
}

/** `'W'`, for a compare with what may be a character. */
export function characterOf({ form, immediate = 0 }: Instruction): string | undefined {
  const character = String.fromCharCode(immediate);
  return form.mnemonic === 'cpi' && /[\dA-Za-z#*+,./:=?-]/.test(character) ? `'${character}'` : undefined;
}

/** What it means that an instruction writes to a register, where the value or the bit is known. */
export function describeWrite(
  findings: Findings,
  address: number,
  { form, data, immediate, bit }: Instruction,
  hertz: number,
): string | undefined {
  const { device } = findings.layout;
  const register = data === undefined || form.access === 'read' ? undefined : registerAt(device, data);
  if (!register) return undefined;
  if (bit !== undefined) {
    const field = register.fields.find((one) => one.bit === bit && one.width === 1);
    return field?.meanings && `${field.description}: ${field.meanings[form.mnemonic === 'set' ? 1 : 0]}`;
  }
  const [value, other] = immediate === undefined ? findings.valuesAt(address, 'result') : [immediate];
  const meaning = value !== undefined && other === undefined ? meaningOf(findings, register, value, hertz) : undefined;
  return meaning && immediate === undefined ? `${hex(value)}: ${meaning}` : meaning;
}
