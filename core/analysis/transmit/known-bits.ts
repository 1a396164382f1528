import type { Instruction } from '../../isa/decode';
import { A } from '../domain/layout';
import { DIFFERENCE, SUM } from '../domain/operations';

/** A byte of which some bits are known: their mask, and below it their levels. */
export type KnownBits = number;

export const UNKNOWN: KnownBits = 0;
export const known = (byte: number, mask = 0xff): KnownBits => (mask << 8) | (byte & mask);
export const onlyBits = (value: KnownBits, mask: number): KnownBits => value & known(0xff, mask);

/** The levels of these bits, if all are known. */
export const levelsOf = (value: KnownBits, mask = 0xff): number | undefined =>
  ((value >> 8) & mask) === mask ? value & mask : undefined;

export const isZero = (value: KnownBits): KnownBits =>
  value & 0xff ? known(0) : levelsOf(value) === 0 ? known(1) : UNKNOWN;

const bitOf = (value: KnownBits, bit: number): KnownBits =>
  (value >> 8) & (1 << bit) ? known((value >> bit) & 1) : UNKNOWN;

/** What an instruction computes from A and its operand, which may be immediate. All that is left out is unknown. */
export function evaluate(
  { form, data, bit = 0 }: Instruction,
  a: KnownBits,
  operand: KnownBits,
): { result?: KnownBits; carry?: KnownBits } {
  const cancelsOut = form.c === 'borrow' && data === A;
  const [left, right] = cancelsOut ? [0, 0] : [levelsOf(a), levelsOf(operand)];
  switch (form.mnemonic) {
    case 'ld':
      return { result: form.access === 'read' ? operand : a };
    case 'ldi':
      return { result: operand };
    case 'set':
    case 'res':
      return { result: onlyBits(operand, 0xff ^ (1 << bit)) | known(form.mnemonic === 'set' ? 0xff : 0, 1 << bit) };
    case 'jrr':
    case 'jrs':
      return { carry: bitOf(operand, bit) };
    case 'and':
    case 'andi': {
      const zeros = ((a >> 8) & ~a) | ((operand >> 8) & ~operand);
      return { result: known(a & operand, ((a & operand) >> 8) | zeros) };
    }
    case 'com':
      return { result: known(~a, a >> 8), carry: bitOf(a, 7) };
    case 'inc':
    case 'dec':
      return right === undefined ? {} : { result: known(right + (form.mnemonic === 'inc' ? 1 : -1)) };
  }
  if (left === undefined || right === undefined) return {};
  if (form.c === 'carry') return { result: known(SUM.of(left, right)), carry: known(Number(left + right > 0xff)) };
  return form.c === 'borrow' ? { result: known(DIFFERENCE.of(left, right)), carry: known(Number(left < right)) } : {};
}
