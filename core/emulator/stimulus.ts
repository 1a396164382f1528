import type { Node } from 'jsonc-parser';
import type { Device } from '../devices/device';
import { InputError } from '../text/input-error';
import { fieldsOf, JsonError, parseJson, spanIn } from '../text/json';
import { parseDuration } from '../text/quantities';
import { findPin, pinChoices, pinSignals, SUPPLY_VOLTS } from '../devices/signals';

export interface PinInput {
  /** In oscillator periods. */
  readonly time: number;
  readonly pin: number;
  /** Null releases the pin. */
  readonly volts: number | null;
}

const EXAMPLE = '{"at": "2ms", "pin": "PA0", "level": 0}';
const KEYS = ['at', 'pin', 'level', 'volts', 'comment'];

function voltsOf(entry: Node, level: Node | undefined, volts: Node | undefined): number | null {
  if (level && !volts) {
    if (level.type === 'null') return null;
    if (level.value === 0 || level.value === 1) return level.value * SUPPLY_VOLTS;
    throw new JsonError(level, '"level" must be 0, 1 or null.');
  }
  if (level || !volts) throw new JsonError(entry, 'give either "level" or "volts".');
  if (volts.type === 'number' && volts.value >= 0 && volts.value <= SUPPLY_VOLTS) return Number(volts.value);
  throw new JsonError(volts, `"volts" must be a number from 0 to ${SUPPLY_VOLTS}.`);
}

function inputOf(entry: Node, device: Device, hertz: number): PinInput {
  const fields = fieldsOf(entry, KEYS, EXAMPLE);
  const [at, name] = [fields.get('at'), fields.get('pin')];
  const seconds = at?.type === 'string' ? parseDuration(at.value) : undefined;
  if (seconds === undefined)
    throw new JsonError(at ?? entry, '"at" must be a time with a unit, such as "250us", "2ms" or "1.5s".');
  const pin = name?.type === 'string' ? findPin(device, name.value.trim()) : undefined;
  if (!pin) {
    const problem = name?.type === 'string' ? `the ${device.name} has no pin "${name.value}"` : '"pin" must name a pin';
    throw new JsonError(name ?? entry, `${problem}. ${pinChoices(device)}`);
  }
  return {
    time: Math.round(seconds * hertz),
    pin: pin.number,
    volts: voltsOf(entry, fields.get('level'), fields.get('volts')),
  };
}

/** Reads a stimulus file into inputs in order of time. An error names the file, the line and the entry. */
export function parseStimulus(text: string, file: string, device: Device, hertz: number): PinInput[] {
  const inputs: PinInput[] = [];
  const takeEntry = (entry: Node): void => {
    try {
      inputs.push(inputOf(entry, device, hertz));
    } catch (error) {
      throw error instanceof JsonError
        ? new JsonError(error.at, `entry ${inputs.length + 1}: ${error.message}`)
        : error;
    }
  };
  try {
    const whole = parseJson(text, takeEntry);
    if (whole.type !== 'array') throw new JsonError(whole, `a stimulus file is a list: [${EXAMPLE}].`);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const { line, start } = spanIn(file, text, error.at);
    throw new InputError(`${file}:${line + 1}:${start + 1}: ${error.message}`);
  }
  return inputs.sort((left, right) => left.time - right.time);
}

/** Times keep enough digits to come back as the same oscillator period. */
export function formatStimulus(inputs: readonly PinInput[], device: Device, hertz: number): string {
  const names = new Map(pinSignals(device).map(({ name, number }) => [number, name]));
  const entries = inputs.map(({ time, pin, volts }) => {
    const value =
      volts === null || volts === 0 || volts === SUPPLY_VOLTS
        ? `"level": ${volts === null ? null : volts / SUPPLY_VOLTS}`
        : `"volts": ${volts}`;
    return `  { "at": "${Number(((time / hertz) * 1e3).toFixed(7))}ms", "pin": "${names.get(pin)}", ${value} }`;
  });
  return entries.length === 0 ? '[]\n' : `[\n${entries.join(',\n')}\n]\n`;
}
