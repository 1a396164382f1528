import { messageOf } from '../text/input-error';
import type { CompiledExpression, ExpressionInput } from './compiled';
import type { ChipValues } from './memory';
import { showValue } from './values';

function actualValue(input: ExpressionInput, line: string, machine: ChipValues): string[] {
  try {
    return [
      `${line.slice(input.span.start, input.span.end)} = ${showValue(machine, { ...input, inputs: [input], hints: [] })}`,
    ];
  } catch {
    // This input cannot be read, so && or || must have skipped it.
    return [];
  }
}

/** An expression that cannot be evaluated counts as false. */
export function isTrue(expression: CompiledExpression, machine: ChipValues): boolean {
  try {
    return expression.read(machine) !== 0;
  } catch {
    return false;
  }
}

/**
 * Explains why an expression is false, as the end of a sentence with the actual values. Returns undefined if it holds.
 * `line` is the text that the expression was read from.
 */
export function whyFalse(expression: CompiledExpression, line: string, machine: ChipValues): string | undefined {
  const hint = expression.hints.at(0)?.message;
  try {
    if (expression.read(machine) !== 0) return undefined;
  } catch (error) {
    return `: ${messageOf(error)}${hint ? ` ${hint}` : ''}`;
  }
  const values = [...new Set(expression.inputs.flatMap((input) => actualValue(input, line, machine)))];
  return `${values.length > 0 ? `, with ${values.join(', ')}` : ''}${hint ? `. ${hint}` : ''}`;
}
