import type { Assembly, SymbolInfo } from '../assembler/assembly';
import { applyBinary, applyUnary, LABEL_MEMBERS } from '../assembler/values/operators';
import { lexLine } from '../assembler/parse/lexer';
import { parseExpression } from '../assembler/parse/parse-expression';
import { Problem } from '../assembler/parse/problem';
import type { Expression, Token } from '../assembler/parse/syntax';
import { SymbolTable } from '../assembler/symbols/symbol-table';
import { hexWithoutZero } from '../assembler/symbols/unknown-names';
import { registerAt } from '../devices/data-space';
import type { Device } from '../devices/device';
import { deviceNames, namedBits } from '../devices/names';
import { findPin, pinSignals } from '../devices/signals';
import type { Program } from '../program/program';
import { REGISTER_NAMES } from '../isa/registers';
import { InputError } from '../text/input-error';
import { nearestNames } from '../text/nearest';
import type { Span } from '../text/source-file';

/** The names that an expression may use. */
export type Scope = Pick<Assembly, 'device' | 'symbols' | 'lookup'>;

/** All that an expression reads of a running chip. */
export interface ChipValues {
  readonly cpu: { readonly pc: number; readonly cycles: number; readonly z: number; readonly c: number };
  readonly data: { peek(address: number): number };
  readonly pins: { isHigh(pin: number): boolean };
}

type Reader = (machine: ChipValues) => number;

/** What an expression stands for, when it is something that can be changed. */
export type Place =
  | { readonly kind: 'data'; readonly address: Reader; readonly bit?: number; readonly width?: number }
  | { readonly kind: 'flag'; readonly flag: 'z' | 'c' }
  | { readonly kind: 'pin'; readonly pin: number }
  | { readonly kind: 'pc' };

export interface CompiledExpression {
  /** Never changes the machine. Throws an InputError for a division by zero and the like. */
  readonly read: Reader;
  readonly place?: Place;
  /** The parts that depend on the machine, for showing the actual values. */
  readonly inputs: readonly { readonly span: Span; readonly read: Reader; readonly place?: Place }[];
}

export function scopeOf({ source, device }: Program): Scope {
  if (source) return source.assembly;
  const table = new SymbolTable();
  table.predefineFrom([device]);
  return { device, symbols: [], lookup: (name) => table.find(name) };
}

export function namesInScope({ symbols, device }: Scope): string[] {
  const own = symbols.filter(
    ({ kind, definition }) => kind !== 'macro' && kind !== 'register' && kind !== 'bit' && !definition?.synthetic,
  );
  const predefined = [...deviceNames(device).values()].map(({ name }) => name.toLowerCase());
  const pins = pinSignals(device).map(({ name }) => `pins.${name}`);
  return [
    ...new Set([
      ...own.map(({ name }) => name),
      ...REGISTER_NAMES,
      'pc',
      'cycles',
      'flags.z',
      'flags.c',
      ...pins,
      ...predefined,
    ]),
  ];
}

const constant = (value: number): CompiledExpression => ({ read: () => value, inputs: [] });
const input = (span: Span, read: Reader, place?: Place): CompiledExpression => ({
  read,
  place,
  inputs: [{ span, read, place }],
});
const isData = (symbol: SymbolInfo | undefined): boolean => symbol?.kind === 'variable' || symbol?.kind === 'register';

function field(span: Span, device: Device, address: number, member: Token): CompiledExpression | Problem {
  const register = registerAt(device, address);
  const named = (candidate: { name: string }): boolean => `.${candidate.name.toLowerCase()}` === member.lower;
  const whole = register?.fields.find(named);
  const bit =
    whole?.bit ??
    (register && namedBits(register).find(named)?.bit) ??
    (/^\.[0-7]$/.test(member.lower) ? Number(member.lower[1]) : undefined);
  if (bit === undefined)
    return new Problem(
      'syntax',
      member,
      `There is no bit named ${member.text.slice(1)} here. Give a bit's name, or its number from 0 to 7.`,
    );
  const width = whole?.width ?? 1;
  return input(span, ({ data }) => (data.peek(address) >> bit) & ((1 << width) - 1), {
    kind: 'data',
    address: () => address,
    bit,
    width,
  });
}

function builtIn(
  span: Span,
  name: Token,
  member: Token | undefined,
  device: Device,
): CompiledExpression | Problem | undefined {
  if (!member && name.lower === 'pc') return input(span, ({ cpu }) => cpu.pc, { kind: 'pc' });
  if (!member && name.lower === 'cycles') return input(span, ({ cpu }) => cpu.cycles);
  const flag = name.lower === 'flags' ? member?.lower.slice(1) : undefined;
  if (flag === 'z' || flag === 'c') return input(span, ({ cpu }) => cpu[flag], { kind: 'flag', flag });
  if (name.lower !== 'pins' || !member) return undefined;
  const pin = findPin(device, member.text.slice(1))?.number;
  if (pin === undefined)
    return new Problem('undefined-symbol', member, `The ${device.name} has no pin ${member.text.slice(1)}.`);
  return input(span, ({ pins }) => Number(pins.isHigh(pin)), { kind: 'pin', pin });
}

function compileName(
  { name, member, span }: Extract<Expression, { kind: 'name' }>,
  scope: Scope,
): CompiledExpression | Problem {
  const symbol = scope.lookup(name.text);
  // A program may have its own `flags` or `cycles`.
  const known = member || !symbol ? builtIn(span, name, member, scope.device) : undefined;
  if (known) return known;
  if (!symbol) {
    const number = member ? undefined : hexWithoutZero(name);
    if (number !== undefined) return constant(number);
    const near =
      name.lower === 'z' ? 'flags.z' : nearestNames(name.text + (member?.text ?? ''), namesInScope(scope))[0];
    return new Problem(
      'undefined-symbol',
      name,
      `'${name.text}' is not defined.${near ? ` Did you mean '${near}'?` : ''}`,
    );
  }
  // Whoever types `c` means the carry, not bit 0 of the watchdog.
  if (symbol.kind === 'bit' && name.lower === 'c')
    return new Problem('undefined-symbol', name, `'${name.text}' is not defined. Did you mean 'flags.c'?`);
  const value = symbol.value ?? 0;
  if (isData(symbol))
    return member
      ? field(span, scope.device, value, member)
      : input(span, ({ data }) => data.peek(value), { kind: 'data', address: () => value });
  if (!member) return constant(value);
  const derive = LABEL_MEMBERS.get(member.lower);
  return derive
    ? constant(derive(symbol.address ?? value))
    : new Problem('syntax', member, `'${member.text}' means nothing after this name. There are .w, .d and .p.`);
}

function compileBinary(operator: string, left: CompiledExpression, right: CompiledExpression): CompiledExpression {
  const read: Reader = (machine) => {
    const first = left.read(machine);
    if (operator === '&&' ? first === 0 : operator === '||' && first !== 0) return Number(first !== 0);
    const result = applyBinary(operator, first, right.read(machine));
    if (typeof result === 'string') throw new InputError(result);
    return result;
  };
  return { read, inputs: [...left.inputs, ...right.inputs] };
}

function compileMemory(span: Span, inner: CompiledExpression): CompiledExpression {
  const address: Reader = (machine) => {
    const value = inner.read(machine);
    if (value < 0 || value > 0xff) throw new InputError(`${value} is not a data address (00h to FFh).`);
    return value;
  };
  return input(span, (machine) => machine.data.peek(address(machine)), { kind: 'data', address });
}

function compile(expression: Expression, scope: Scope): CompiledExpression | Problem {
  if (expression.kind === 'number') return constant(expression.value);
  if (expression.kind === 'here') return input(expression.span, ({ cpu }) => cpu.pc, { kind: 'pc' });
  if (expression.kind === 'name') return compileName(expression, scope);
  const first = compile(
    expression.kind === 'binary'
      ? expression.left
      : expression.kind === 'unary'
        ? expression.operand
        : expression.address,
    scope,
  );
  if (first instanceof Problem) return first;
  if (expression.kind === 'memory') return compileMemory(expression.span, first);
  if (expression.kind === 'binary') {
    const second = compile(expression.right, scope);
    return second instanceof Problem ? second : compileBinary(expression.operator, first, second);
  }
  if (expression.operator !== '&')
    return { read: (machine) => applyUnary(expression.operator, first.read(machine)), inputs: first.inputs };
  return first.place?.kind === 'data'
    ? { read: first.place.address, inputs: [] }
    : new Problem('syntax', expression.span, '& gives the address of a variable or a register only.');
}

/** The assembler's expressions, in which a register or variable means its content. */
export function compileTokens(tokens: readonly Token[], at: Span, scope: Scope): CompiledExpression | Problem {
  const expression = parseExpression(tokens, at, { debugger: true, encodingOf: () => 'utf8' });
  return expression instanceof Problem ? expression : compile(expression, scope);
}

export function compileExpression(text: string, scope: Scope): CompiledExpression {
  const compiled = compileTokens(lexLine(text).tokens, { file: '', line: 0, start: 0, end: 0 }, scope);
  if (compiled instanceof Problem) throw new InputError(compiled.message);
  return compiled;
}
