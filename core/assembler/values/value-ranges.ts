import { MAX_ROM_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Span } from '../../text/source-file';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { Expression } from '../parse/syntax';

export interface ValueRange {
  readonly min: number;
  readonly max: number;
  /** The end of the error message "300 is not ...". */
  readonly expected: string;
}

export const BYTE: ValueRange = { min: -128, max: 0xff, expected: 'a byte (-128 to 255)' };
export const WORD: ValueRange = { min: -32768, max: 0xffff, expected: 'a word (-32768 to 65535)' };
export const BIT_NUMBER: ValueRange = { min: 0, max: 7, expected: 'a bit number (0 to 7)' };
export const DATA_ADDRESS: ValueRange = { min: 0, max: 0xff, expected: 'a data address (00h to FFh)' };
export const PROGRAM_ADDRESS: ValueRange = { min: 0, max: 0xfff, expected: 'a program address (000h to FFFh)' };
export const ROM_OFFSET: ValueRange = {
  min: 0,
  max: MAX_ROM_SIZE,
  expected: `within the largest ROM (0 to ${hex(MAX_ROM_SIZE)})`,
};

/** The value if it is in range; else reports it. */
export function checkRange(
  context: AssemblyContext,
  statement: Statement,
  at: Span,
  value: number | undefined,
  range: ValueRange,
): number | undefined {
  if (value === undefined || (value >= range.min && value <= range.max)) return value;
  const shown = value > 9 ? `${value} (${hex(value)})` : value;
  context.report.add('value-range', statement, at, `${shown} is not ${range.expected}.`);
  return undefined;
}

/** Evaluates with all symbols known, and checks the range. */
export function valueInRange(
  context: AssemblyContext,
  statement: Statement,
  expression: Expression,
  range: ValueRange,
): number | undefined {
  const value = context.evaluator.value(expression, statement);
  // ~80h is -129, which is out of range. But the author means 7Fh, so accept the complement of any mask that fits.
  const isNegativeMask = range.min < 0 && value !== undefined && value < range.min && -value - 1 <= range.max;
  if (isNegativeMask && context.evaluator.isComplemented(expression, statement)) return value & range.max;
  return checkRange(context, statement, expression.span, value, range);
}
