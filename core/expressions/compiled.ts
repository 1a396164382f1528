import type { SymbolInfo } from '../assembler/assembly';
import type { Span } from '../text/source-file';
import { type ByteAddress, type ChipValues, readByte } from './memory';

export type Reader = (machine: ChipValues) => number;

/** A byte of the data space or a bank, or `width` bits of it from `bit` upwards. */
export interface DataPlace {
  readonly kind: 'data';
  readonly locate: (machine: ChipValues) => ByteAddress;
  /** The address depends on the machine's state, as that of `[x]` does. */
  readonly isIndirect?: boolean;
  readonly bit?: number;
  readonly width?: number;
  /** The name that the address is counted from, such as `buf` in `[&buf+1]`. */
  readonly base?: SymbolInfo;
}

/** The piece of the machine's state that an expression names, if it names one. */
export type MachinePlace =
  | DataPlace
  | { readonly kind: 'flag'; readonly flag: 'z' | 'c' }
  | { readonly kind: 'pin'; readonly pin: number }
  | { readonly kind: 'pc' }
  | { readonly kind: 'cycles' };

export interface ExpressionInput {
  readonly span: Span;
  readonly read: Reader;
  readonly place: MachinePlace;
}

/**
 * A subexpression that would mean something else as an instruction's operand. `meant` is how to write that meaning
 * here.
 */
export interface SpellingHint {
  readonly span: Span;
  readonly meant: string;
  readonly message: string;
}

export interface CompiledExpression {
  /** Never changes the machine. Throws an InputError for a division by zero, a missing address and the like. */
  readonly read: Reader;
  readonly place?: MachinePlace;
  /** The value, where it does not depend on the machine. */
  readonly constant?: number;
  /** Where the value is an address: the variable, register or label that it is counted from. */
  readonly base?: SymbolInfo;
  /** The subexpressions that depend on the machine, for showing the actual values. */
  readonly inputs: readonly ExpressionInput[];
  readonly hints: readonly SpellingHint[];
}

export function constant(value: number, base?: SymbolInfo): CompiledExpression {
  return { read: () => value, constant: value, base, inputs: [], hints: [] };
}

export function input(span: Span, read: Reader, place: MachinePlace): CompiledExpression {
  return { read, place, inputs: [{ span, read, place }], hints: [] };
}

export function dataInput(span: Span, place: DataPlace): CompiledExpression {
  const { locate, bit = 0, width = place.bit === undefined ? 8 : 1 } = place;
  return input(span, (machine) => (readByte(machine, locate(machine)) >> bit) & ((1 << width) - 1), place);
}

export function fixedPlace(at: ByteAddress, base?: SymbolInfo): DataPlace {
  return { kind: 'data', locate: () => at, base };
}
