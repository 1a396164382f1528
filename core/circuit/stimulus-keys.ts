import type { PartAction } from '../emulator/inputs';
import { InputError } from '../text/input-error';
import { JsonError, type JsonNode } from '../text/json';
import type { Circuit, PartPlan } from './circuit';

export type Fields = ReadonlyMap<string, JsonNode>;

export const ACTION_KEYS = ['press', 'release', 'volts', 'frequency', 'send'] as const;
export const TEXT_KEYS = ['shows', 'contains'] as const;
export const RANGE_KEYS = ['count', 'width', 'period', 'duty', 'delay'] as const;
export const ENTRY_KEYS = [
  ...['at', 'pin', 'level', 'part', ...ACTION_KEYS, 'for', 'over', 'power', ...TEXT_KEYS],
  ...['expect', 'within', 'always', 'measure', ...RANGE_KEYS, 'after', 'without', 'comment'],
];

/** Advice to give when a key stands in the wrong kind of entry. */
const ADVICE: Readonly<Record<string, string | undefined>> = {
  for: 'It goes with "always", "measure", a press and "power": false. A wait is "within", and a ramp "over".',
  over: 'It goes with the "volts" of a pin or a potentiometer, and the "frequency" of pulses.',
  within: 'It goes with "expect", "shows" and "contains". Other times are "for".',
};

export const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

export function allowOnly(fields: Fields, keys: readonly string[]): void {
  for (const [key, node] of fields) {
    if (key === 'at' || key === 'comment' || keys.includes(key)) continue;
    const others = quoted(keys.filter((other) => fields.has(other)));
    throw new JsonError(node, `"${key}" does not go with ${others}. ${ADVICE[key] ?? ''}`.trim());
  }
}

export function partNamed(circuit: Circuit, id: unknown): PartPlan {
  const part = circuit.find((candidate) => candidate.id === id);
  if (part) return part;
  const choices =
    circuit.length > 0 ? `There are ${quoted(circuit.map((other) => other.id))}.` : 'The program has no circuit.';
  throw new InputError(`there is no part ${JSON.stringify(id)}. ${choices}`);
}

export function whatItTakes({ id, type, settings }: PartPlan): string {
  const keys = [...Object.keys(type.actions?.(settings) ?? {}), ...(type.showsText ? TEXT_KEYS : [])];
  return keys.length > 0
    ? `"${id}" takes ${keys.length > 1 ? 'one of ' : ''}${quoted(keys)}.`
    : `"${id}" cannot be worked, and has no text.`;
}

/** Reads one action, from a key of a stimulus entry or from a click on the board. */
export function readAction(part: PartPlan, key: string, value: unknown): PartAction {
  const known = ACTION_KEYS.find((candidate) => candidate === key);
  const read = known && part.type.actions?.(part.settings)[known];
  if (!read) throw new InputError(whatItTakes(part));
  return { [key]: read(value) };
}
