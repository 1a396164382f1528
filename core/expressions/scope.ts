import type { Assembly, Statement, SymbolInfo } from '../assembler/assembly';
import type { SourceMap } from '../assembler/source-map';
import { SymbolTable } from '../assembler/symbols/symbol-table';
import type { Bank } from '../devices/device';
import { deviceNames } from '../devices/names';
import { pinSignals } from '../devices/signals';
import { REGISTER_NAMES } from '../isa/registers';
import { NamedOperands } from '../program/named-operands';
import type { Program } from '../program/program';

/** The names that an expression may use, and what is known of them. */
export interface Scope extends Pick<Assembly, 'device' | 'symbols' | 'lookup'> {
  readonly map?: SourceMap;
  readonly operands?: NamedOperands;
  /** The variables below 40h whose bank is known. */
  readonly banks?: ReadonlyMap<SymbolInfo, Bank>;
  /**
   * The statement at which names are looked up. It decides the values of `.set` names and, with `map`, of macro
   * parameters.
   */
  readonly statement?: Statement;
  /** If set, a variable means its address, as in source, and not its content. */
  readonly meansAddresses?: boolean;
}

export function sourceScope(map: SourceMap): Scope {
  const { assembly } = map;
  const { device, symbols } = assembly;
  return { device, symbols, lookup: (name) => assembly.lookup(name), map, operands: new NamedOperands(assembly) };
}

export function scopeOf({ source, device }: Program): Scope {
  if (source) return sourceScope(source);
  const table = new SymbolTable();
  table.predefineFrom([device]);
  return { device, symbols: [], lookup: (name) => table.find(name) };
}

/** `pc`, `cycles` or `branch`, spelled so that no name of the program's own takes its place. */
export function builtInName(scope: Pick<Scope, 'lookup'>, name: string): string {
  return scope.lookup(name) ? `cpu.${name}` : name;
}

export function namesInScope(scope: Scope): string[] {
  const { symbols, device } = scope;
  const own = symbols.filter(
    ({ kind, definition }) => kind !== 'macro' && kind !== 'register' && kind !== 'bit' && !definition?.synthetic,
  );
  const predefined = [...deviceNames(device).values()].map(({ name }) => name.toLowerCase());
  const pins = pinSignals(device).map(({ name }) => `pins.${name}`);
  return [
    ...new Set([
      ...own.map(({ name }) => name),
      ...REGISTER_NAMES,
      builtInName(scope, 'pc'),
      builtInName(scope, 'cycles'),
      'flags.z',
      'flags.c',
      ...pins,
      ...predefined,
    ]),
  ];
}
