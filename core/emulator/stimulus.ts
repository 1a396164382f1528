import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Device } from '../devices/device';
import { InputError } from '../text/input-error';
import { nearestNames } from '../text/nearest';
import { parseDuration } from '../text/quantities';
import { beforeEndMark, splitLines } from '../text/source-file';
import { findPin, pinChoices, pinSignals, SUPPLY_VOLTS } from '../devices/signals';

export interface PinInput {
  /** In oscillator periods. */
  readonly time: number;
  readonly pin: number;
  /** Null releases the pin. */
  readonly volts: number | null;
}

const KEYS = ['at', 'pin', 'level', 'volts', 'comment'];

class EntryError extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

function fieldsOf(entry: Node): Map<string, Node> {
  if (entry.type !== 'object')
    throw new EntryError(entry.offset, 'expected an object such as {"at": "2ms", "pin": "PA0", "level": 0}.');
  const fields = new Map<string, Node>();
  for (const [key, value] of (entry.children ?? []).map(({ children = [] }) => children)) {
    const name = String(key.value);
    const [near] = nearestNames(name, KEYS);
    if (!KEYS.includes(name))
      throw new EntryError(
        key.offset,
        `"${name}" is not a key. ${near ? `Did you mean "${near}"?` : `The keys are ${KEYS.join(', ')}.`}`,
      );
    if (fields.has(name)) throw new EntryError(key.offset, `"${name}" is given twice.`);
    fields.set(name, value);
  }
  return fields;
}

function voltsOf(entry: Node, level: Node | undefined, volts: Node | undefined): number | null {
  if (level && !volts) {
    if (level.type === 'null') return null;
    if (level.value === 0 || level.value === 1) return level.value * SUPPLY_VOLTS;
    throw new EntryError(level.offset, '"level" must be 0, 1 or null.');
  }
  if (level || !volts) throw new EntryError(entry.offset, 'give either "level" or "volts".');
  if (volts.type === 'number' && volts.value >= 0 && volts.value <= SUPPLY_VOLTS) return Number(volts.value);
  throw new EntryError(volts.offset, `"volts" must be a number from 0 to ${SUPPLY_VOLTS}.`);
}

function inputOf(entry: Node, device: Device, hertz: number): PinInput {
  const fields = fieldsOf(entry);
  const [at, name] = [fields.get('at'), fields.get('pin')];
  const seconds = at?.type === 'string' ? parseDuration(at.value) : undefined;
  if (seconds === undefined)
    throw new EntryError((at ?? entry).offset, '"at" must be a time with a unit, such as "250us", "2ms" or "1.5s".');
  const pin = name?.type === 'string' ? findPin(device, name.value.trim()) : undefined;
  if (!pin) {
    const problem = name?.type === 'string' ? `the ${device.name} has no pin "${name.value}"` : '"pin" must name a pin';
    throw new EntryError((name ?? entry).offset, `${problem}. ${pinChoices(device)}`);
  }
  return {
    time: Math.round(seconds * hertz),
    pin: pin.number,
    volts: voltsOf(entry, fields.get('level'), fields.get('volts')),
  };
}

/** Reads a stimulus file into inputs in order of time. An error names the file, the line and the entry. */
export function parseStimulus(text: string, file: string, device: Device, hertz: number): PinInput[] {
  const fail = (offset: number, message: string): never => {
    const lines = splitLines(text.slice(0, offset));
    throw new InputError(`${file}:${lines.length}:${lines[lines.length - 1].length + 1}: ${message}`);
  };
  // The parser recurses, and no stimulus file nests.
  const deep = /(?:[[{][^\]}[{]*){64}/.exec(text);
  if (deep) return fail(deep.index, 'a stimulus file is a flat list of entries.');
  const errors: ParseError[] = [];
  const tree = parseTree(beforeEndMark(text), errors, { allowTrailingComma: true });
  const words = (error: ParseError): string =>
    printParseErrorCode(error.error)
      .replace(/(?<=.)[A-Z]/g, ' $&')
      .toLowerCase();
  if (errors.length > 0) return fail(errors[0].offset, `this is not valid JSON: ${words(errors[0])}.`);
  if (tree?.type !== 'array') return fail(0, 'a stimulus file is a list: [{"at": "2ms", "pin": "PA0", "level": 0}].');
  const inputs = (tree.children ?? []).map((entry, index) => {
    try {
      return inputOf(entry, device, hertz);
    } catch (error) {
      if (!(error instanceof EntryError)) throw error;
      return fail(error.offset, `entry ${index + 1}: ${error.message}`);
    }
  });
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
