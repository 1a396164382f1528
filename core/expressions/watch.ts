import { lexLine } from '../assembler/parse/lexer';
import { ParseProblem } from '../assembler/parse/problem';
import { type Token, tokensText } from '../assembler/parse/syntax';
import { InputError } from '../text/input-error';
import { nearestNames } from '../text/nearest';
import type { CompiledExpression } from './compiled';
import { compileTokens, NOWHERE, orThrow, pointerIn } from './expressions';
import { BYTES, byteWeights, type ValueFormat, FORMATS, TEXT } from './formats';
import { type ByteAddress, type ChipValues, dataAddress, offsetBy, readByte, whyNoByte } from './memory';
import type { Scope } from './scope';
import { splitAtCommas } from './typed-operands';
import { addressesOf, bankSuffix, showValue } from './values';

/** An expression with what may follow it: `buf,4,c`. */
export interface Watch {
  readonly expression: CompiledExpression;
  readonly count?: number;
  readonly format?: ValueFormat;
  /** Where the bytes begin. It is set when the watch shows memory rather than one value. */
  readonly start?: (machine: ChipValues) => ByteAddress;
  /** How to write what an instruction would mean by the same text. */
  readonly hint?: string;
}

const MOST_VALUES = 256;
const FORMAT_NAMES = FORMATS.map(({ name }) => name);

/** The names that other debuggers use for the formats, to suggest ours. */
const OTHER_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    x: ['h', 'hex'],
    d: ['u', 'i', 'dec', 'decimal'],
    s: ['signed'],
    b: ['t', 'bin', 'binary'],
    c: ['char'],
    le16: ['w', 'word', 'u16', 'le'],
    be16: ['be'],
    text: ['str', 'string', 'sz'],
  }).flatMap(([name, others]) => others.map((other) => [other, name] as const)),
);

function formatIn(tokens: readonly Token[] | undefined): ValueFormat | undefined {
  return tokens?.length === 1 ? FORMATS.find(({ name }) => name === tokens[0].lower) : undefined;
}

function badSuffix(subject: string, tokens: readonly Token[], wanted: string, count = ''): InputError {
  const typed = tokensText(tokens);
  const [, digits = count, letters = typed] = /^(\d+) ?([a-z]\w*)$/i.exec(typed) ?? [];
  const near = OTHER_NAMES.get(letters.toLowerCase()) ?? nearestNames(letters, FORMAT_NAMES).at(0);
  const meant = FORMAT_NAMES.find((name) => name === letters.toLowerCase()) ?? near;
  const advice = meant
    ? `Did you mean ${subject},${digits ? `${digits},` : ''}${meant}?`
    : `Write ${subject},4 or ${subject},x or ${subject},4,x.`;
  const problem = typed ? `'${typed}' is not ${wanted}.` : 'Something is missing after the comma.';
  return new InputError(`${problem} ${advice} The formats are ${FORMAT_NAMES.join(', ')}.`);
}

function countIn(subject: string, tokens: readonly Token[], scope: Scope, wanted: string): number {
  const compiled = compileTokens(tokens, NOWHERE, scope);
  const isDeviceBit = tokens.length === 1 && scope.lookup(tokens[0].text)?.kind === 'bit';
  const count = compiled instanceof ParseProblem || isDeviceBit ? undefined : compiled.constant;
  if (count === undefined) throw badSuffix(subject, tokens, wanted);
  if (count < 1 || count > MOST_VALUES)
    throw new InputError(`A count is 1 to ${MOST_VALUES}, not ${count}. Write it as in ${subject},4.`);
  return count;
}

/**
 * Where a watch on memory starts: at a variable's address, in ROM for a label, and for a number in the data space if it
 * is below 100h.
 */
function startOf(tokens: readonly Token[], expression: CompiledExpression, scope: Scope): Watch['start'] {
  const { place, base, read, constant } = expression;
  if (place?.kind === 'data' && place.bit === undefined) return place.locate;
  if (base?.address !== undefined) {
    const shift = base.address - (base.value ?? 0);
    return (machine) => ({ space: 'rom', address: read(machine) + shift });
  }
  if (base) return (machine) => dataAddress(read(machine), scope.banks?.get(base));
  const hasMember = tokens.some(({ kind }) => kind === 'member');
  if (constant !== undefined && !hasMember)
    return () => ({ space: constant > 0xff ? 'rom' : 'data', address: constant });
  const subject = tokensText(tokens);
  const [name] = tokens;
  const advice = hasMember
    ? name.text
    : scope.lookup(name.text)?.kind === 'variable'
      ? `[&${subject}]`
      : `[${subject}]`;
  throw new InputError(`${subject} is a value, and no place in memory. Write ${advice} before the comma.`);
}

/** Throws an InputError that shows the right spelling. */
export function compileWatch(text: string, scope: Scope): Watch {
  const [tokens, ...suffixes] = splitAtCommas(lexLine(text).tokens);
  const expression = orThrow(compileTokens(tokens, NOWHERE, scope));
  const subject = tokensText(tokens);
  const pointer = pointerIn(tokens);
  const hint = pointer
    ? `This is ${pointer.toUpperCase()} itself. The byte that it points at is [${pointer}].`
    : expression.hints.at(0)?.message;
  if (suffixes.length > 2) throw new InputError(`Give one count and one format at most, as in ${subject},4,x.`);
  const [first, second] = [suffixes.at(0), suffixes.at(1)];
  const format = formatIn(second ?? first);
  if (second && !format) {
    const early = formatIn(first);
    if (!early) throw badSuffix(subject, second, 'a format', tokensText(first ?? []));
    const count = countIn(subject, second, scope, 'a count');
    throw new InputError(`The count comes before the format: ${subject},${count},${early.name}.`);
  }
  const count =
    first && (second || !format)
      ? countIn(subject, first, scope, second ? 'a count' : 'a count or a format')
      : undefined;
  const showsMemory = count !== undefined || format === TEXT || (format?.size ?? 1) > 1;
  return { expression, count, format, hint, start: showsMemory ? startOf(tokens, expression, scope) : undefined };
}

export function readFormatted(machine: ChipValues, at: ByteAddress, format: ValueFormat): number {
  return byteWeights(format).reduce((sum, weight, index) => sum + weight * readByte(machine, offsetBy(at, index)), 0);
}

/** The values that a watch on memory shows. Text also ends where the memory does. */
export function valuesFrom(machine: ChipValues, at: ByteAddress, { count, format = BYTES }: Watch): number[] {
  if (format !== TEXT)
    return Array.from({ length: count ?? 1 }, (_, index) =>
      readFormatted(machine, offsetBy(at, index * format.size), format),
    );
  const bytes: number[] = [];
  for (let byte = readByte(machine, at); byte !== 0 && bytes.length < (count ?? MOST_VALUES);) {
    const next = offsetBy(at, bytes.push(byte));
    byte = whyNoByte(machine, next) ? 0 : readByte(machine, next);
  }
  return bytes;
}

export function showWatch(machine: ChipValues, watch: Watch): string {
  const { expression, count, format, start } = watch;
  if (!start)
    return format
      ? format.show(expression.read(machine)) + bankSuffix(machine, addressesOf(machine, expression.inputs))
      : showValue(machine, expression);
  const at = start(machine);
  const values = valuesFrom(machine, at, watch);
  const { show, showRow } = format ?? BYTES;
  const isCut = format === TEXT && count === undefined && values.length === MOST_VALUES;
  return (showRow?.(values) ?? values.map(show).join(' ')) + (isCut ? '...' : '') + bankSuffix(machine, [at]);
}
