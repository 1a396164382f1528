import { messageOf } from '../text/input-error';
import type { CompiledExpression, Input } from './compiled';
import type { ChipValues } from './memory';
import { showValue } from './values';

function actualValue(part: Input, line: string, machine: ChipValues): string[] {
  try {
    return [
      `${line.slice(part.span.start, part.span.end)} = ${showValue(machine, { ...part, inputs: [part], hints: [] })}`,
    ];
  } catch {
    // It stands behind && or ||, and was never read.
    return [];
  }
}

/** One that cannot be read is not. */
export function isTrue(expression: CompiledExpression, machine: ChipValues): boolean {
  try {
    return expression.read(machine) !== 0;
  } catch {
    return false;
  }
}

/**
 * Undefined if the expression holds. Else the end of a sentence about it, with the actual values.
 * `line` is the text that it was read from.
 */
export function whyFalse(expression: CompiledExpression, line: string, machine: ChipValues): string | undefined {
  const hint = expression.hints.at(0)?.message;
  try {
    if (expression.read(machine) !== 0) return undefined;
  } catch (error) {
    return `: ${messageOf(error)}${hint ? ` ${hint}` : ''}`;
  }
  const values = [...new Set(expression.inputs.flatMap((part) => actualValue(part, line, machine)))];
  return `${values.length > 0 ? `, with ${values.join(', ')}` : ''}${hint ? `. ${hint}` : ''}`;
}
