import { readChoice, readInteger, readText } from '../assembler/options';
import { SUPPLY_VOLTS } from '../devices/signals';
import { InputError } from '../text/input-error';
import { JsonError, type JsonNode, readNode } from '../text/json';
import { parseDuration, parseRate } from '../text/quantities';
import type { Wire } from './nets';

/** Finds the wire that a JSON value names. With `plain`, only a pin of the chip without an inverter is accepted. */
export type WireReader = (node: JsonNode, plain: boolean) => Wire;

/** Gives the bytes of a file that a circuit names, with FFh in any gap. */
export type ContentReader = (name: string) => Uint8Array;

/** One key of a part in a circuit file. */
export interface Field<T> {
  readonly about: string;
  readonly read: (node: JsonNode, wire: WireReader, content: ContentReader) => T;
  /** The default, used when the key is left out. A key without a default is required. */
  readonly absent?: { readonly value: T };
  /** Set for a key that takes wires. For a list, `counts` has the allowed lengths, and `role` names each position. */
  readonly wires?: {
    readonly plain: boolean;
    readonly counts?: readonly number[];
    readonly role?: (index: number, count: number) => string;
  };
  /** For other keys, the usual values, which Add Part offers. Undefined stands for leaving the key out. */
  readonly offers?: readonly unknown[];
  readonly namesFile?: boolean;
  /** Whether Add Part asks for this key, given the answers so far. */
  readonly isAsked?: (entry: Readonly<Record<string, unknown>>) => boolean;
}

export function optional<T, Absent>(field: Field<T>, value: Absent): Field<T | Absent> {
  return { ...field, absent: { value } };
}

export function wire(about: string, plain = false): Field<Wire> {
  return { about, read: (node, find) => find(node, plain), wires: { plain } };
}

export const upTo = (most: number, least = 1): number[] =>
  Array.from({ length: most - least + 1 }, (_, index) => least + index);

/** `4 or 8`, `1 to 8` */
export function countsText(counts: readonly number[]): string {
  return counts.length > 2 ? `${counts[0]} to ${counts.at(-1)}` : counts.join(' or ');
}

export function wireList(
  about: string,
  counts: readonly number[],
  role: (index: number, count: number) => string,
): Field<Wire[]> {
  const read = (node: JsonNode, find: WireReader): Wire[] => {
    if (node.type !== 'array' || !node.children || !counts.includes(node.children.length))
      throw new JsonError(node, `expected a list of ${countsText(counts)} wires: ${about}.`);
    return node.children.map((child) => find(child, false));
  };
  return { about, read, wires: { plain: false, counts, role } };
}

export function value<T>(about: string, read: (value: unknown) => T, offers?: Field<T>['offers']): Field<T> {
  return { about, read: (node) => readNode(node, read), offers };
}

export function choice<const Choice extends string | number | boolean>(
  about: string,
  choices: readonly Choice[],
): Field<Choice> {
  return value(about, (given) => readChoice(given, choices), choices);
}

export function integer(about: string, min: number, max: number, offers?: readonly number[]): Field<number> {
  return value(about, (given) => readInteger(given, min, max), offers);
}

export function file(about: string): Field<Uint8Array> {
  return { about, read: (node, _, content) => readNode(node, (name) => content(readText(name))), namesFile: true };
}

export function voltsReader(key: string): (given: unknown) => number {
  return (given) => {
    if (typeof given === 'number' && given >= 0 && given <= SUPPLY_VOLTS) return given;
    throw new InputError(`"${key}" must be a number from 0 to ${SUPPLY_VOLTS}.`);
  };
}

export const readVolts = voltsReader('volts');

/** Makes a reader for a time with a unit. The reader gives seconds. */
export function timeReader(key: string): (given: unknown) => number {
  return (given) => {
    const seconds = typeof given === 'string' ? parseDuration(given) : undefined;
    if (seconds !== undefined) return seconds;
    throw new InputError(`"${key}" must be a time with a unit, such as "250us", "2ms" or "1.5s".`);
  };
}

/** Like `timeReader`, for a time that must be longer than 0. */
export function spanReader(key: string): (given: unknown) => number {
  return (given) => {
    const seconds = timeReader(key)(given);
    if (seconds > 0) return seconds;
    throw new InputError(`"${key}" must be longer than 0, such as "200ms".`);
  };
}

export function readFrequency(given: unknown): number {
  const hertz = typeof given === 'string' || typeof given === 'number' ? parseRate(given) : undefined;
  if (hertz !== undefined && hertz <= 4e6) return hertz;
  throw new InputError('"frequency" must be from 0 to 4MHz, such as "50Hz" or "1.2kHz".');
}
