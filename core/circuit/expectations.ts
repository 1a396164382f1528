import { compileExpression } from '../expressions/expressions';
import type { Scope } from '../expressions/scope';
import { whyFalse } from '../expressions/why-false';
import { InputError } from '../text/input-error';
import type { Span } from '../text/source-file';
import type { Board } from './board';

export interface Mismatch {
  readonly message: string;
  /** For a text, both sides, so that an editor can show their difference. */
  readonly expected?: string;
  readonly actual?: string;
}

export interface Claim {
  /** As a stimulus file has it, without the time. */
  readonly keys: Readonly<Record<string, unknown>>;
  check(board: Board): Mismatch | undefined;
}

export interface Expectation extends Claim {
  /** A function, because finding the line takes as long as reading the file. */
  place(): Span;
}

type Text = string | readonly string[];

/** Of a long text, a message has the end. */
const LONGEST_QUOTE = 400;

function quote(text: Text): string {
  if (typeof text !== 'string') return `[${text.map(quote).join(', ')}]`;
  return (text.length > LONGEST_QUOTE ? '...' : '') + JSON.stringify(text.slice(-LONGEST_QUOTE));
}

const joined = (text: Text): string => (typeof text === 'string' ? text : text.join('\n'));
const textOf = (board: Board, part: string): Text => board.parts.get(part)?.report?.().text ?? '';

export function expectExpression(text: string, scope: Scope): Claim {
  const expression = compileExpression(text, scope);
  return {
    keys: { expect: text },
    check({ machine }) {
      const why = whyFalse(expression, text, machine);
      return why === undefined ? undefined : { message: `Expected ${text}${why}` };
    },
  };
}

export function expectShows(part: string, given: unknown): Claim {
  if (typeof given !== 'string' && !(Array.isArray(given) && given.every((line) => typeof line === 'string')))
    throw new InputError('"shows" must be text, or a list of lines.');
  return {
    keys: { part, shows: given },
    check(board) {
      const shown = textOf(board, part);
      // On a display with lines, blanks at the end of one cannot be seen, nor can empty lines at the end.
      const visible = (text: Text): string =>
        typeof shown === 'string' ? joined(text) : joined(text).replace(/ +$/gm, '').replace(/\n+$/, '');
      const [expected, actual] = [visible(given), visible(shown)];
      if (expected === actual) return undefined;
      return { message: `Expected "${part}" to show ${quote(given)}, but it shows ${quote(shown)}`, expected, actual };
    },
  };
}

export function expectContains(part: string, given: unknown): Claim {
  if (typeof given !== 'string' || given === '') throw new InputError('"contains" must be some text.');
  return {
    keys: { part, contains: given },
    check(board) {
      const shown = textOf(board, part);
      if (joined(shown).includes(given)) return undefined;
      return { message: `Expected "${part}" to contain ${quote(given)}, but it shows ${quote(shown)}` };
    },
  };
}
