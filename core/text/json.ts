import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, messageOf } from './input-error';
import { LIMITS } from './limits';
import { nearestNames } from './nearest';
import { beforeEndMark, type Span } from './source-file';

type JsonType = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

/** A value, and where it stands in the text. */
export interface JsonNode {
  readonly type: JsonType;
  readonly offset: number;
  readonly length: number;
  /** Objects and arrays have none. */
  readonly value?: unknown;
  /** An array's entries, or an object's keys and values in turn. */
  readonly children?: JsonNode[];
}

/** A mistake in a JSON text, located by its offset. The caller that knows the file adds the line and the column. */
export class JsonError extends InputError {
  constructor(
    readonly at: Pick<JsonNode, 'offset' | 'length'>,
    message: string,
  ) {
    super(message);
  }
}

export function spanIn(file: string, text: string, { offset, length }: JsonError['at']): Span {
  let [line, lineStart] = [0, 0];
  for (const lineEnd of text.slice(0, offset).matchAll(/\r\n?|\n/g))
    [line, lineStart] = [line + 1, lineEnd.index + lineEnd[0].length];
  const start = offset - lineStart;
  return { file, line, start, end: start + text.slice(offset, offset + length).search(/[\r\n]|$/) };
}

/** A mistake in a file. Its place is in the message for people, and in `span` for editors. */
export class PlacedError extends InputError {
  constructor(
    readonly span: Span,
    readonly problem: string,
  ) {
    super(`${span.file}:${span.line + 1}:${span.start + 1}: ${problem}`);
  }
}

/** Calls `read`, and adds the file, line and column to any JsonError that it throws. */
export function inFile<T>(file: string, text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof JsonError ? new PlacedError(spanIn(file, text, error.at), error.message) : error;
  }
}

/**
 * Refuses huge runs of blanks or escapes. The scanner builds those piece by piece, at many times their size in memory.
 */
function checkRuns(text: string): void {
  const blanks = new RegExp(`(?<![ \\t])[ \\t]{${LIMITS.jsonValues}}`).exec(text);
  if (blanks)
    throw new JsonError({ offset: blanks.index, length: 1 }, `the limit is ${LIMITS.jsonValues} blanks in a row.`);
  let [offset, count] = [-1, 0];
  while ((offset = text.indexOf('\\', offset + 1)) >= 0)
    if (++count > LIMITS.jsonEscapes)
      throw new JsonError({ offset, length: 1 }, `the limit is ${LIMITS.jsonEscapes} escapes.`);
}

function typeOf(value: unknown): JsonType {
  return value === null ? 'null' : (typeof value as JsonType);
}

/**
 * Reads JSON that may have comments and trailing commas. If the whole is a list, `takeEntry` gets each entry as it
 * ends. The entries are then not kept, so a long file needs little memory.
 */
export function parseJson(text: string, takeEntry?: (entry: JsonNode) => void): JsonNode {
  checkRuns(text);
  const top: JsonNode[] = [];
  const open: JsonNode[] = [];
  let held = 0;
  const add = (node: JsonNode): void => {
    if (++held > LIMITS.jsonValues) throw new JsonError(node, `the limit is ${LIMITS.jsonValues} values here.`);
    if (takeEntry && open.length === 1 && open[0].type === 'array') {
      held = 0;
      takeEntry(node);
    } else (open.at(-1)?.children ?? top).push(node);
  };
  const begin = (type: JsonType) => (offset: number, length: number) => {
    if (open.push({ type, offset, length, children: [] }) > LIMITS.jsonDepth)
      throw new JsonError(
        { offset, length },
        `${takeEntry ? 'this file is a flat list, and ' : ''}the limit is ${LIMITS.jsonDepth} lists and objects inside each other.`,
      );
  };
  const end = (offset: number, length: number): void =>
    open.splice(-1).forEach((node) => add({ ...node, length: offset + length - node.offset }));
  const addValue = (value: unknown, offset: number, length: number): void =>
    add({ type: typeOf(value), value, offset, length });
  visit(
    beforeEndMark(text),
    {
      onObjectBegin: begin('object'),
      onArrayBegin: begin('array'),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: addValue,
      onLiteralValue: addValue,
      onError(code, offset, length) {
        const words = printParseErrorCode(code).replace(/(?<=.)[A-Z]/g, ' $&');
        throw new JsonError({ offset, length }, `this is not valid JSON: ${words.toLowerCase()}.`);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

function pairsOf({ children = [] }: JsonNode): [key: JsonNode, value: JsonNode][] {
  return children.flatMap((key, index) =>
    index % 2 === 0 ? [[key, children[index + 1]] as [JsonNode, JsonNode]] : [],
  );
}

/**
 * Reads one member without checking the other keys, for objects in which that member decides which keys are allowed.
 */
export function memberOf(node: JsonNode, key: string): JsonNode | undefined {
  return node.type === 'object' ? pairsOf(node).find(([name]) => name.value === key)?.[1] : undefined;
}

/** The values of an object by key. `example` shows what is right when the node is something else. */
export function fieldsOf(node: JsonNode, keys: readonly string[], example: string): Map<string, JsonNode> {
  if (node.type !== 'object') throw new JsonError(node, `expected an object such as ${example}.`);
  const fields = new Map<string, JsonNode>();
  for (const [key, value] of pairsOf(node)) {
    const name = String(key.value);
    if (!keys.includes(name)) {
      const [near] = nearestNames(name, keys);
      const advice = near ? `Did you mean "${near}"?` : `The keys are ${keys.join(', ')}.`;
      throw new JsonError(key, `"${name}" is not a key. ${advice}`);
    }
    if (fields.has(name)) throw new JsonError(key, `"${name}" is given twice.`);
    fields.set(name, value);
  }
  return fields;
}

function valueOf(node: JsonNode): unknown {
  if (node.type === 'object')
    return Object.fromEntries(pairsOf(node).map(([key, value]) => [key.value, valueOf(value)]));
  return node.children?.map(valueOf) ?? node.value;
}

/** Passes the node's plain value to `read`, and gives any InputError that it throws the position of the node. */
export function readNode<T>(node: JsonNode, read: (value: unknown) => T): T {
  try {
    return read(valueOf(node));
  } catch (error) {
    throw error instanceof InputError ? new JsonError(node, messageOf(error)) : error;
  }
}
