import type { Node } from 'jsonc-parser';
import { readText } from '../assembler/options';
import { findPin, pinChoices, SUPPLY_VOLTS } from '../devices/signals';
import type { Input, PartAction, PartInput, PinInput } from '../emulator/inputs';
import type { Scope } from '../expressions/scope';
import { InputError } from '../text/input-error';
import { fieldsOf, inFile, JsonError, parseJson, readNode, spanIn } from '../text/json';
import type { Circuit, PartPlan } from './circuit';
import { type Claim, expectContains, expectExpression, type Expectation, expectShows } from './expectations';
import { readVolts, timeReader } from './fields';

export interface Stimulus {
  /** In order of time. A probe stands for the expectation of that index. */
  readonly inputs: readonly Input[];
  readonly expectations: readonly Expectation[];
}

/** What the entries of a stimulus file may name. */
export interface StimulusScope {
  readonly names: Scope;
  readonly circuit: Circuit;
  readonly hertz: number;
}

export const NO_STIMULUS: Stimulus = { inputs: [], expectations: [] };

type Fields = ReadonlyMap<string, Node>;

const EXAMPLE = '{"at": "2ms", "pin": "PA0", "level": 0}';
const ACTION_KEYS = ['press', 'release', 'volts', 'frequency', 'send'] as const;
const TEXT_CLAIMS = { shows: expectShows, contains: expectContains };
const TEXT_KEYS = ['shows', 'contains'] as const;
const KEYS = [...new Set(['at', 'pin', 'level', 'part', ...ACTION_KEYS, 'for', ...TEXT_KEYS, 'expect', 'comment'])];

const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');

function allowOnly(fields: Fields, keys: readonly string[]): void {
  for (const [key, node] of fields)
    if (key !== 'at' && key !== 'comment' && !keys.includes(key))
      throw new JsonError(node, `"${key}" does not go with ${quoted(keys.filter((other) => fields.has(other)))}.`);
}

function voltsOf(entry: Node, level: Node | undefined, volts: Node | undefined): number | null {
  if (level && !volts) {
    if (level.type === 'null') return null;
    if (level.value === 0 || level.value === 1) return level.value * SUPPLY_VOLTS;
    throw new JsonError(level, '"level" must be 0, 1 or null.');
  }
  if (level || !volts) throw new JsonError(entry, 'give either "level" or "volts".');
  return readNode(volts, readVolts);
}

function pinInput(entry: Node, fields: Fields, time: number, { device }: Scope): PinInput {
  const name = fields.get('pin');
  const pin = name?.type === 'string' ? findPin(device, name.value.trim()) : undefined;
  if (!pin) {
    const problem = name?.type === 'string' ? `the ${device.name} has no pin "${name.value}"` : '"pin" must name a pin';
    throw new JsonError(
      name ?? entry,
      `${problem}. ${pinChoices(device)}${name ? '' : ' Or give "part" or "expect".'}`,
    );
  }
  allowOnly(fields, ['pin', 'level', 'volts']);
  return { time, pin: pin.number, volts: voltsOf(entry, fields.get('level'), fields.get('volts')) };
}

export function partNamed(circuit: Circuit, id: unknown): PartPlan {
  const part = circuit.find((candidate) => candidate.id === id);
  if (part) return part;
  const choices =
    circuit.length > 0 ? `There are ${quoted(circuit.map((other) => other.id))}.` : 'The program has no circuit.';
  throw new InputError(`there is no part ${JSON.stringify(id)}. ${choices}`);
}

function whatItTakes({ id, type, settings }: PartPlan): string {
  const keys = [...Object.keys(type.actions?.(settings) ?? {}), ...(type.showsText ? TEXT_KEYS : [])];
  return keys.length > 0
    ? `"${id}" takes ${keys.length > 1 ? 'one of ' : ''}${quoted(keys)}.`
    : `"${id}" cannot be worked, and has no text.`;
}

/** Checks one key of an entry, or what the board asks for. */
export function readAction(part: PartPlan, key: string, value: unknown): PartAction {
  const known = ACTION_KEYS.find((candidate) => candidate === key);
  const read = known && part.type.actions?.(part.settings)[known];
  if (!read) throw new InputError(whatItTakes(part));
  return { [key]: read(value) };
}

class StimulusReader {
  readonly inputs: Input[] = [];
  readonly expectations: Expectation[] = [];

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly scope: StimulusScope,
  ) {}

  read(entry: Node): void {
    const fields = fieldsOf(entry, KEYS, EXAMPLE);
    const time = this.periods(fields.get('at') ?? entry, 'at');
    const [part, expression] = [fields.get('part'), fields.get('expect')];
    if (part)
      return this.readForPart(
        entry,
        fields,
        time,
        readNode(part, (id) => partNamed(this.scope.circuit, id)),
      );
    if (!expression) return void this.inputs.push(pinInput(entry, fields, time, this.scope.names));
    allowOnly(fields, ['expect']);
    this.expect(time, expression, (given) => expectExpression(readText(given), this.scope.names));
  }

  private periods(node: Node, key: string): number {
    return Math.round(readNode(node, timeReader(key)) * this.scope.hertz);
  }

  private readForPart(entry: Node, fields: Fields, time: number, part: PartPlan): void {
    const key = [...ACTION_KEYS, ...TEXT_KEYS].find((candidate) => fields.has(candidate));
    const node = key && fields.get(key);
    if (!node) throw new JsonError(entry, whatItTakes(part));
    allowOnly(fields, ['part', key, ...(key === 'press' && node.value !== false ? ['for'] : [])]);
    if ((key === 'shows' || key === 'contains') && part.type.showsText)
      return this.expect(time, node, (given) => TEXT_CLAIMS[key](part.id, given));
    const input: PartInput = { time, part: part.id, action: readNode(node, (given) => readAction(part, key, given)) };
    this.inputs.push(input);
    const [held, { press }] = [fields.get('for'), input.action];
    if (held)
      this.inputs.push({
        ...input,
        time: time + this.periods(held, 'for'),
        action: typeof press === 'string' ? { release: press } : { press: false },
      });
  }

  private expect(time: number, node: Node, read: (given: unknown) => Claim): void {
    // Nothing watches the inputs of time 0. One period later, the first instruction has still not taken effect.
    this.inputs.push({ time: Math.max(time, 1), probe: this.expectations.length });
    const { offset, length } = node;
    this.expectations.push({ ...readNode(node, read), place: () => spanIn(this.file, this.text, { offset, length }) });
  }
}

/** An error names the file, the line and the entry. */
export function parseStimulus(text: string, file: string, scope: StimulusScope): Stimulus {
  const reader = new StimulusReader(text, file, scope);
  let count = 0;
  const takeEntry = (entry: Node): void => {
    try {
      count++;
      reader.read(entry);
    } catch (error) {
      throw error instanceof JsonError ? new JsonError(error.at, `entry ${count}: ${error.message}`) : error;
    }
  };
  inFile(file, text, () => {
    const whole = parseJson(text, takeEntry);
    if (whole.type !== 'array') throw new JsonError(whole, `a stimulus file is a list: [${EXAMPLE}].`);
  });
  return { inputs: reader.inputs.sort((left, right) => left.time - right.time), expectations: reader.expectations };
}

/** The time of the last entry. */
export function endOf({ inputs }: Stimulus): number {
  return inputs.at(-1)?.time ?? 0;
}
