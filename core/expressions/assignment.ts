import { InputError } from '../text/input-error';
import { compileExpression } from './expressions';
import type { Scope } from './scope';
import { compileWatch } from './watch';

export interface Assignment {
  readonly target: string;
  readonly value: string;
}

/** The two sides of `count = 5`. Undefined for anything else, such as `count == 5`. */
export function splitAssignment(text: string): Assignment | undefined {
  const [, target, value] = /^([^=<>!']+)=(?!=)(.*)$/.exec(text) ?? [];
  return target === undefined ? undefined : { target, value };
}

/** `2.5V`, or null for `z`, which lets a pin go. Undefined for an expression. */
export function writtenVolts(text: string): number | null | undefined {
  if (/^\s*(z|null|floating|release)\b/i.test(text)) return null;
  const volts = /^\s*(\d+\.\d*|\d*\.\d+|\d+(?=\s*v))\s*v?\s*$/i.exec(text)?.[1];
  return volts === undefined ? undefined : Number(volts);
}

/** Checks an assignment as far as is possible without a running machine, and returns the problem if there is one. */
export function problemOfAssignment({ target, value }: Assignment, scope: Scope): string | undefined {
  try {
    const {
      expression: { place },
      start,
    } = compileWatch(target, scope);
    if (!start && (!place || place.kind === 'cycles'))
      return 'An assignment needs a register, a variable, [address], a flag, a pin or the pc on its left.';
    if (place?.kind !== 'pin' || writtenVolts(value) === undefined) compileExpression(value, scope);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
