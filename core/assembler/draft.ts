import type { Statement, SymbolInfo } from './assembly';
import type { Expression, LexedLine, Token } from './parse/syntax';

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A statement while the assembler is still filling it in. */
export type DraftStatement = Writable<Statement>;

/** One `.def`, `.equ` or `.set`. It is evaluated twice: with the symbols above it, and with all of them. */
export interface Binding {
  readonly statement: Statement;
  readonly expression: Expression | undefined;
  early?: number;
  /** The undefined name that stopped the early evaluation. */
  blockedBy?: Token;
  final?: number;
  state: 'open' | 'busy' | 'settled';
  /** The ROM page that the value points into, when it comes from a label or `$`. */
  page?: number;
  /** The value is a mask made with `~`. */
  complemented?: boolean;
}

export interface MacroParameter {
  readonly symbol: DraftSymbol;
  readonly passing: 'text' | 'label' | 'number';
}

export interface Macro {
  readonly parameters: readonly MacroParameter[];
  readonly body: readonly LexedLine[];
}

export interface DraftSymbol extends Writable<SymbolInfo> {
  readonly bindings: Binding[];
  macro?: Macro;
  /** The `.page_d` in force at a `.def`. */
  dataPage?: number;
}

export const NONE: readonly never[] = [];

export function draftSymbol(
  name: string,
  kind: SymbolInfo['kind'],
  definition?: Token,
  statement?: Statement,
): DraftSymbol {
  return { name, kind, value: undefined, address: undefined, definition, statement, isUsed: false, bindings: [] };
}

export function fixedSymbol(name: string, kind: SymbolInfo['kind'], value: number): DraftSymbol {
  return { ...draftSymbol(name, kind), value };
}
