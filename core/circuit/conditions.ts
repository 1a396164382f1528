import type { Machine } from '../emulator/machine';
import type { Sensitivity } from '../emulator/monitors';
import { sensitivityOf } from '../emulator/sensitivity';
import { readsUnwritten } from '../emulator/unwritten';
import { compileExpression } from '../expressions/expressions';
import type { Scope } from '../expressions/scope';
import { isTrue, whyFalse } from '../expressions/why-false';
import { InputError } from '../text/input-error';
import type { PartPlan } from './circuit';
import type { Mismatch, ObservedBoard } from './timed';

/** A statement about the board that is true or false at one moment. */
export interface Condition {
  /** The id of the part whose text the condition reads, if any. */
  readonly part?: string;
  readonly isConstant?: boolean;
  sensitivity(machine: Machine): Sensitivity;
  holds(subject: ObservedBoard): boolean;
  /** Whether `holds` depends on an unwritten byte, which is 0 here but may hold anything on a chip. */
  isByChance?(subject: ObservedBoard): boolean;
  /**
   * Describes the failure, when the condition is false or only true by chance. `when` is put after what was expected.
   */
  mismatch(subject: ObservedBoard, when?: string): Mismatch;
}

type Text = string | readonly string[];

/** A message quotes only this many characters from the end of a long text. */
const LONGEST_QUOTE = 400;
const BY_CHANCE = ', but it reads a byte that was never written. On a chip that holds any value';

function quote(text: Text): string {
  if (typeof text !== 'string') return `[${text.map(quote).join(', ')}]`;
  return (text.length > LONGEST_QUOTE ? '...' : '') + JSON.stringify(text.slice(-LONGEST_QUOTE));
}

const joined = (text: Text): string => (typeof text === 'string' ? text : text.join('\n'));
const textOf = (subject: ObservedBoard, part: string): Text => subject.reportOf(part)?.text ?? '';

function onTextOf({ id, type }: PartPlan): Pick<Condition, 'part' | 'sensitivity'> {
  return { part: id, sensitivity: () => ({ isMoving: () => type.textFades ?? false }) };
}

export function expressionHolds(text: string, scope: Scope): Condition {
  const expression = compileExpression(text, scope);
  const places = expression.inputs.map(({ place }) => place);
  return {
    isConstant: places.length === 0,
    sensitivity: (machine) => sensitivityOf(machine, places),
    holds: ({ machine }) => isTrue(expression, machine),
    isByChance: ({ machine }) => readsUnwritten(expression, machine),
    mismatch: ({ machine }, when = '') => ({
      message: `Expected ${text}${when}${whyFalse(expression, text, machine) ?? BY_CHANCE}`,
    }),
  };
}

export function partShows(part: PartPlan, given: unknown): Condition {
  if (typeof given !== 'string' && !(Array.isArray(given) && given.every((line) => typeof line === 'string')))
    throw new InputError('"shows" must be text, or a list of lines.');
  const compare = (subject: ObservedBoard): { shown: Text; expected: string; actual: string } => {
    const shown = textOf(subject, part.id);
    // On a display with lines, trailing blanks and trailing empty lines cannot be seen, so they are not compared.
    const visible = (text: Text): string =>
      typeof shown === 'string' ? joined(text) : joined(text).replace(/ +$/gm, '').replace(/\n+$/, '');
    return { shown, expected: visible(given), actual: visible(shown) };
  };
  return {
    ...onTextOf(part),
    holds(subject) {
      const { expected, actual } = compare(subject);
      return expected === actual;
    },
    mismatch(subject, when = '') {
      const { shown, ...sides } = compare(subject);
      return {
        message: `Expected "${part.id}" to show ${quote(given)}${when}, but it shows ${quote(shown)}`,
        ...sides,
      };
    },
  };
}

export function partContains(part: PartPlan, given: unknown): Condition {
  if (typeof given !== 'string' || given === '') throw new InputError('"contains" must be some text.');
  return {
    ...onTextOf(part),
    holds: (subject) => joined(textOf(subject, part.id)).includes(given),
    mismatch: (subject, when = '') => ({
      message: `Expected "${part.id}" to contain ${quote(given)}${when}, but it shows ${quote(textOf(subject, part.id))}`,
    }),
  };
}
