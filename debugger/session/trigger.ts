import { lastAtOrBefore } from '../../core/text/binary-search';
import type { Machine } from '../../core/emulator/machine';
import { type CompiledExpression, compileExpression, type Scope } from '../../core/expressions/expressions';
import { formatValue } from '../../core/expressions/values';
import { InputError, messageOf } from '../../core/text/input-error';
import { parseNumber } from '../../core/text/numbers';

export interface TriggerSpec {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

const HIT_TESTS: Readonly<Record<string, (hits: number, wanted: number) => boolean>> = {
  '==': (hits, wanted) => hits === wanted,
  '>': (hits, wanted) => hits > wanted,
  '>=': (hits, wanted) => hits >= wanted,
  '<': (hits, wanted) => hits < wanted,
  '<=': (hits, wanted) => hits <= wanted,
  '%': (hits, wanted) => hits % wanted === 0,
};
const MOST_REMEMBERED_HITS = 200_000;

function hitTest(text: string): (hits: number) => boolean {
  const [, operator = '==', digits = ''] = /^(==|>=|<=|[<>%])?=?\s*(\w+)$/.exec(text.trim()) ?? [];
  const wanted = parseNumber(digits);
  if (wanted === undefined || (wanted === 0 && operator === '%'))
    throw new InputError(
      `'${text}' is not a hit count. Write 5 for the fifth hit, >= 5 for that and all later ones, or % 5 for every fifth.`,
    );
  return (hits) => HIT_TESTS[operator](hits, wanted);
}

function compilePart(what: string, text: string, scope: Scope): CompiledExpression {
  try {
    return compileExpression(text, scope);
  } catch (error) {
    throw new InputError(`In the ${what}: ${messageOf(error)}`);
  }
}

/** Decides whether reaching a breakpoint counts. The constructor throws an InputError for text that makes no sense. */
export class Trigger {
  private readonly condition: CompiledExpression | undefined;
  private readonly hitTest: ((hits: number) => boolean) | undefined;
  private readonly logParts: readonly (string | CompiledExpression)[] | undefined;
  /** The moments of the hits, so that a hit keeps its number when time runs back and forth. */
  private hits: number[] = [];
  private forgottenHits = 0;

  constructor({ condition, hitCondition, logMessage }: TriggerSpec, scope: Scope) {
    this.condition = condition?.trim() ? compilePart('condition', condition, scope) : undefined;
    this.hitTest = hitCondition?.trim() ? hitTest(hitCondition) : undefined;
    this.logParts = logMessage
      ? logMessage
          .split(/\{([^{}]*)\}/)
          .map((part, index) => (index % 2 === 1 ? compilePart('log message', part, scope) : part))
      : undefined;
  }

  get isLogPoint(): boolean {
    return this.logParts !== undefined;
  }

  /** A condition that cannot be evaluated stops the program: the text says why. */
  fires(machine: Machine, moment: number, backwards: boolean): boolean | string {
    try {
      if (this.condition?.read(machine) === 0) return false;
    } catch (error) {
      return `The breakpoint's condition failed: ${messageOf(error)}`;
    }
    if (!this.hitTest) return true;
    if (this.forgottenHits > 0 && moment < this.hits[0]) return false;
    const earlier = lastAtOrBefore(0, this.hits.length, (index) => this.hits[index], moment - 1) + 1;
    const number = this.forgottenHits + earlier + 1;
    if (!backwards && this.hits[earlier] !== moment) this.remember(earlier, moment);
    return this.hitTest(number);
  }

  logText(machine: Machine): string {
    const show = (part: CompiledExpression): string => {
      try {
        return formatValue(part.read(machine), part.place);
      } catch (error) {
        return `<${messageOf(error)}>`;
      }
    };
    return (this.logParts ?? []).map((part) => (typeof part === 'string' ? part : show(part))).join('');
  }

  /** Call when an edit starts a new future. */
  forgetAfter(moment: number): void {
    this.hits = this.hits.filter((hit) => hit <= moment);
  }

  private remember(index: number, moment: number): void {
    this.hits.splice(index, 0, moment);
    if (this.hits.length > MOST_REMEMBERED_HITS)
      this.forgottenHits += this.hits.splice(0, MOST_REMEMBERED_HITS / 2).length;
  }
}
