import { lastAtOrBefore } from '../../core/text/binary-search';
import type { Machine } from '../../core/emulator/machine';
import type { CompiledExpression } from '../../core/expressions/compiled';
import { compileExpression } from '../../core/expressions/expressions';
import type { Scope } from '../../core/expressions/scope';
import { compileWatch, showWatch, type Watch } from '../../core/expressions/watch';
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

function compileField<Result>(what: string, compile: () => Result): Result {
  try {
    return compile();
  } catch (error) {
    throw new InputError(`In the ${what}: ${messageOf(error)}`);
  }
}

interface Expressions {
  readonly condition: CompiledExpression | undefined;
  readonly logPieces: readonly (string | Watch)[];
}

function compileSpec({ condition, logMessage = '' }: TriggerSpec, scope: Scope): Expressions {
  return {
    condition: condition?.trim() ? compileField('condition', () => compileExpression(condition, scope)) : undefined,
    logPieces: logMessage
      .split(/\{([^{}]*)\}/)
      .map((piece, index) => (index % 2 === 1 ? compileField('log message', () => compileWatch(piece, scope)) : piece)),
  };
}

/** Decides whether reaching a breakpoint counts. The constructor throws an InputError for text that makes no sense. */
export class Trigger {
  readonly isLogPoint: boolean;
  private readonly expressions: ReadonlyMap<number | undefined, Expressions>;
  private readonly hitTest: ((hits: number) => boolean) | undefined;
  /** The moments of the hits, so that a hit keeps its number when time runs back and forth. */
  private hits: number[];
  private forgottenHits: number;

  /**
   * `scopes` are keyed by instruction address, or by undefined for a data breakpoint. The hit count carries on from
   * `earlier`.
   */
  constructor(spec: TriggerSpec, scopes: ReadonlyMap<number | undefined, Scope>, earlier?: Trigger) {
    const { hitCondition, logMessage } = spec;
    this.isLogPoint = Boolean(logMessage);
    this.expressions = new Map([...scopes].map(([address, scope]) => [address, compileSpec(spec, scope)]));
    this.hitTest = hitCondition?.trim() ? hitTest(hitCondition) : undefined;
    this.hits = earlier?.hits ?? [];
    this.forgottenHits = earlier?.forgottenHits ?? 0;
  }

  /**
   * Whether the breakpoint fires. If its condition cannot be evaluated, the program stops too, and the result is the
   * error's text.
   */
  fires(machine: Machine, moment: number, backwards: boolean): boolean | string {
    try {
      if (this.expressionsHere(machine)?.condition?.read(machine) === 0) return false;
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
    const show = (piece: Watch): string => {
      try {
        return showWatch(machine, piece);
      } catch (error) {
        return `<${messageOf(error)}>`;
      }
    };
    return (this.expressionsHere(machine)?.logPieces ?? [])
      .map((piece) => (typeof piece === 'string' ? piece : show(piece)))
      .join('');
  }

  /** Call when an edit drops the history after this moment. */
  forgetAfter(moment: number): void {
    this.hits = this.hits.filter((hit) => hit <= moment);
  }

  private expressionsHere({ address }: Machine): Expressions | undefined {
    return this.expressions.get(undefined) ?? this.expressions.get(address);
  }

  private remember(index: number, moment: number): void {
    this.hits.splice(index, 0, moment);
    if (this.hits.length > MOST_REMEMBERED_HITS)
      this.forgottenHits += this.hits.splice(0, MOST_REMEMBERED_HITS / 2).length;
  }
}
