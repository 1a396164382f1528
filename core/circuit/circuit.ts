import type { Device } from '../devices/device';
import { findPin, PIN_COUNT, pinChoices } from '../devices/signals';
import { fieldsOf, inFile, JsonError, type JsonNode, memberOf, parseJson } from '../text/json';
import { nearestNames } from '../text/nearest';
import type { ContentReader, WireReader } from './fields';
import type { Wire } from './nets';
import type { PartType } from './part';
import { PART_TYPES } from './part-types';

/** A part as the circuit file gives it. */
export interface PartPlan {
  readonly id: string;
  readonly type: PartType;
  readonly settings: Readonly<Record<string, unknown>>;
  readonly outputs: readonly Wire[];
  /** The part's wires, each with a label that gives its role, such as `lcd D4`. */
  readonly wires: readonly { readonly label: string; readonly wire: Wire }[];
}

export type Circuit = readonly PartPlan[];

type Named = Pick<PartPlan, 'id' | 'type' | 'outputs'> & { readonly entry: JsonNode };

const PART_EXAMPLE = '{"id": "lamp", "type": "led", "pin": "PA0"}';
const EXAMPLE = `{"version": 1, "parts": [${PART_EXAMPLE}]}`;
/** There is a limit because each part's state is copied into every checkpoint of the debugger's history. */
const MOST_PARTS = 100;

function typeOf(entry: JsonNode): PartType {
  if (entry.type !== 'object') throw new JsonError(entry, `expected an object such as ${PART_EXAMPLE}.`);
  const node = memberOf(entry, 'type');
  const name = node?.type === 'string' ? String(node.value) : '';
  const type = PART_TYPES.find((candidate) => candidate.type === name.toLowerCase());
  if (type) return type;
  const names = PART_TYPES.map((other) => other.type);
  const [near] = nearestNames(name, names);
  const problem = name ? `"${name}" is not a type of part.` : 'a part needs a "type".';
  throw new JsonError(
    node ?? entry,
    `${problem}${near ? ` Did you mean "${near}"?` : ''} The types are ${names.join(', ')}.`,
  );
}

/** Parts may be wired to the outputs of later ones, so all are named first. */
function nameParts(entries: readonly JsonNode[]): Named[] {
  const ids = new Set<string>();
  let net = PIN_COUNT;
  return entries.map((entry, index) => {
    if (index === MOST_PARTS) throw new JsonError(entry, `the limit is ${MOST_PARTS} parts.`);
    const [type, node] = [typeOf(entry), memberOf(entry, 'id')];
    const id = node?.type === 'string' ? String(node.value) : '';
    if (!node || !/^\P{Cc}{1,40}$/u.test(id))
      throw new JsonError(node ?? entry, `a part needs an "id" of up to 40 characters, such as "${type.usualId}".`);
    if (ids.has(id)) throw new JsonError(node, `two parts are called "${id}".`);
    ids.add(id);
    const outputs = (type.outputs ?? []).map((output) => ({ name: `${id}.${output}`, net: net++, inverted: false }));
    return { id, type, outputs, entry };
  });
}

export function wireReader(device: Device, parts: readonly Pick<PartPlan, 'outputs'>[]): WireReader {
  const outputs = parts.flatMap((part) => part.outputs);
  const names = outputs.map(({ name }) => name);
  const choices = `${pinChoices(device)}${names.length > 0 ? ` Parts give ${names.join(', ')}.` : ''}`;
  return (node, plain) => {
    if (node.type !== 'string') throw new JsonError(node, `expected the name of a pin. ${choices}`);
    const text = String(node.value).trim();
    const name = text.replace(/^!\s*/, '');
    const [pin, inverted] = [findPin(device, name), name !== text];
    const output =
      outputs.find((wire) => wire.name === name) ??
      outputs.find((wire) => wire.name.toLowerCase() === name.toLowerCase());
    const wire = pin ? { name: pin.name, net: pin.number } : output;
    if (!wire) {
      const bare = name.replace(/^pins\./i, '');
      const meant = findPin(device, bare)?.name ?? nearestNames(name, names).at(0);
      const lack = bare.includes('.') ? 'no part has the output' : `the ${device.name} has no pin`;
      const advice = meant ? ` Did you mean "${inverted ? '!' : ''}${meant}"?` : '';
      throw new JsonError(node, `${lack} "${name}".${advice} ${choices}`);
    }
    if (plain && (inverted || !pin))
      throw new JsonError(
        node,
        `this wire goes straight to a pin of the chip, with no inverter. ${pinChoices(device)}`,
      );
    return { ...wire, inverted };
  };
}

function readPart({ id, type, outputs, entry }: Named, findWire: WireReader, content: ContentReader): PartPlan {
  const keys = Object.keys(type.fields);
  const given = fieldsOf(entry, ['id', 'type', ...keys, 'comment'], PART_EXAMPLE);
  const settings: Record<string, unknown> = {};
  const wires: PartPlan['wires'][number][] = [];
  for (const [key, field] of Object.entries(type.fields)) {
    const node = given.get(key);
    if (!node && !field.absent) throw new JsonError(entry, `"${id}" needs "${key}": ${field.about}.`);
    const found: Wire[] = [];
    settings[key] = node
      ? field.read(node, (name, plain) => found[found.push(findWire(name, plain)) - 1], content)
      : field.absent?.value;
    found.forEach((wire, index) => {
      const role = field.wires?.role?.(index, found.length) ?? key;
      wires.push({ label: role === 'pin' ? id : `${id} ${role}`, wire });
    });
  }
  const misfit = type.check?.(settings);
  if (misfit) throw new JsonError(given.get(misfit.key) ?? entry, misfit.problem);
  return { id, type, settings, outputs, wires };
}

/** The list of parts in a circuit file. Throws a JsonError. */
export function partsNode(text: string): JsonNode {
  const whole = parseJson(text);
  const fields = fieldsOf(whole, ['version', 'parts', '$schema'], EXAMPLE);
  const [version, list] = [fields.get('version'), fields.get('parts')];
  if (version && version.value !== 1)
    throw new JsonError(version, 'only "version": 1 can be read. A later one needs a newer release.');
  if (list?.type !== 'array') throw new JsonError(list ?? whole, `"parts" must be a list, as in ${EXAMPLE}.`);
  return list;
}

/**
 * Reads a circuit file. An error names the file and the line. Without `content`, the files that the circuit refers to
 * are taken to be empty.
 */
export function parseCircuit(
  text: string,
  file: string,
  device: Device,
  content: ContentReader = () => new Uint8Array(),
): Circuit {
  return inFile(file, text, () => {
    const named = nameParts(partsNode(text).children ?? []);
    const findWire = wireReader(device, named);
    return named.map((part) => readPart(part, findWire, content));
  });
}

/** What is wired to a pin or an output. */
export function labelsOf(circuit: Circuit, net: number): string[] {
  return circuit.flatMap(({ wires }) => wires.filter(({ wire }) => wire.net === net).map(({ label }) => label));
}
