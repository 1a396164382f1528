import type { SymbolInfo } from '../assembler/assembly';
import { ParseProblem } from '../assembler/parse/problem';
import type { Expression, Token } from '../assembler/parse/syntax';
import { hexWithoutZero } from '../assembler/symbols/unknown-names';
import { LABEL_MEMBERS } from '../assembler/values/operators';
import { registerAt } from '../devices/data-space';
import { namedBits } from '../devices/names';
import { findPin } from '../devices/signals';
import { valueAt } from '../program/names-at';
import { nearestNames } from '../text/nearest';
import { type CompiledExpression, constant, dataInput, type DataPlace, fixedPlace, input } from './compiled';
import { dataAddress } from './memory';
import { namesInScope, type Scope } from './scope';

export type NameExpression = Extract<Expression, { kind: 'name' }>;

export function isData(symbol: SymbolInfo | undefined): symbol is SymbolInfo {
  return symbol?.kind === 'variable' || symbol?.kind === 'register';
}

/** The byte at an address that is counted from a name, in the bank of that name. */
export function placeFrom({ banks }: Scope, base: SymbolInfo, address = base.value ?? 0): DataPlace {
  return fixedPlace(dataAddress(address, banks?.get(base)), base);
}

/** Finds a bit or field by name or number. A register's own names come first, and then any constant from 0 to 7. */
function bitsNamed(scope: Scope, symbol: SymbolInfo, name: string): Pick<DataPlace, 'bit' | 'width'> | undefined {
  if (/^[0-7]$/.test(name)) return { bit: Number(name) };
  const register = registerAt(scope.device, symbol.value ?? 0);
  const isNamed = (candidate: { name: string }): boolean => candidate.name.toLowerCase() === name.toLowerCase();
  const whole = register?.fields.find(isNamed);
  if (whole) return { bit: whole.bit, width: whole.width };
  const own = scope.lookup(name);
  // A variable may be a RAM copy of a register, so the device's bit names are allowed on variables too.
  const isUsable = own?.kind === 'constant' || (own?.kind === 'bit' && !register);
  const bit =
    (register && namedBits(register).find(isNamed)?.bit) ?? (isUsable ? valueAt(own, scope.statement) : undefined);
  return bit !== undefined && bit >= 0 && bit <= 7 ? { bit } : undefined;
}

function compileData(
  { member, span }: NameExpression,
  symbol: SymbolInfo,
  scope: Scope,
): CompiledExpression | ParseProblem {
  if (!member)
    return scope.meansAddresses ? constant(symbol.value ?? 0, symbol) : dataInput(span, placeFrom(scope, symbol));
  const name = member.text.slice(1);
  const bits = bitsNamed(scope, symbol, name);
  if (bits) return dataInput(span, { ...placeFrom(scope, symbol), ...bits });
  const [near] = nearestNames(name, scope.operands?.bitsOf(symbol).map((own) => own.name) ?? []);
  const advice = near ? `Did you mean '${near}'?` : "Give a bit's name, or its number from 0 to 7.";
  return new ParseProblem('syntax', member, `There is no bit named ${name} here. ${advice}`);
}

function compileBuiltIn(
  { span, name, member }: NameExpression,
  scope: Scope,
): CompiledExpression | ParseProblem | undefined {
  const { device } = scope;
  const field = member?.lower.slice(1);
  // If the program defines `pc` or `cycles`, its own name wins, and `cpu.pc` or `cpu.cycles` reaches the built-in one.
  const ofCpu = name.lower === 'cpu' ? field : member || scope.lookup(name.text) ? undefined : name.lower;
  if (ofCpu === 'pc' || ofCpu === 'cycles') return input(span, ({ cpu }) => cpu[ofCpu], { kind: ofCpu });
  if (name.lower === 'flags' && (field === 'z' || field === 'c'))
    return input(span, ({ cpu }) => cpu[field], { kind: 'flag', flag: field });
  if (name.lower !== 'pins' || !member) return undefined;
  const pin = findPin(device, member.text.slice(1))?.number;
  if (pin !== undefined) return input(span, ({ pins }) => Number(pins.isHigh(pin)), { kind: 'pin', pin });
  return isData(scope.lookup(name.text))
    ? undefined
    : new ParseProblem('undefined-symbol', member, `The ${device.name} has no pin ${member.text.slice(1)}.`);
}

function undefinedName(name: Token, near: string | undefined): ParseProblem {
  return new ParseProblem(
    'undefined-symbol',
    name,
    `'${name.text}' is not defined.${near ? ` Did you mean '${near}'?` : ''}`,
  );
}

export function compileName(expression: NameExpression, scope: Scope): CompiledExpression | ParseProblem {
  const { name, member } = expression;
  const known = compileBuiltIn(expression, scope);
  if (known) return known;
  const symbol = scope.lookup(name.text);
  if (!symbol) {
    const number = member ? undefined : hexWithoutZero(name);
    if (number !== undefined) return constant(number);
    const typed = name.text + (member?.text ?? '');
    return undefinedName(name, name.lower === 'z' ? 'flags.z' : nearestNames(typed, namesInScope(scope)).at(0));
  }
  // A user who types `c` means the carry, and not the watchdog's bit named C.
  if (symbol.kind === 'bit' && name.lower === 'c') return undefinedName(name, 'flags.c');
  if (symbol.kind === 'variable' || symbol.kind === 'register') return compileData(expression, symbol, scope);
  const value = valueAt(symbol, scope.statement);
  if (value === undefined && symbol.value !== undefined)
    return new ParseProblem(
      'forward-reference',
      name,
      `'${name.text}' is set several times, but not before this line.`,
    );
  if (!member) return constant(value ?? 0, symbol.kind === 'label' ? symbol : undefined);
  const derive = LABEL_MEMBERS.get(member.lower);
  return derive
    ? constant(derive(symbol.address ?? value ?? 0))
    : new ParseProblem('syntax', member, `'${member.text}' means nothing after this name. There are .w, .d and .p.`);
}
