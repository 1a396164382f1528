import { statementSpan } from '../assembler/source-map';
import type { Machine } from '../emulator/machine';
import { sensitivityOf } from '../emulator/sensitivity';
import type { Invariant } from '../expressions/annotations';
import type { CompiledExpression } from '../expressions/compiled';
import { compileTokens, orThrow } from '../expressions/expressions';
import type { Scope } from '../expressions/scope';
import { addressesOf } from '../expressions/values';
import { isTrue, whyFalse } from '../expressions/why-false';
import { placeOf, type Span } from '../text/source-file';
import { isUnwritten } from '../emulator/unwritten';

/**
 * `excused` means that the invariant may be false, because a `@test` skips the reset routine and has not yet set up its
 * variables.
 */
type Standing = 'unchecked' | 'excused' | 'holds' | 'broken';

export const NEVER_CHECKED = "This @always was never checked, because the reset routine's RETI did not run.";

/**
 * Checks the `@always` comments, starting at the RETI that ends the reset routine. Each violation goes to
 * `Observer.violated`.
 */
export class InvariantChecker {
  /**
   * The status of each invariant. It is in each snapshot, so the debugger finds the same violations in either
   * direction.
   */
  private readonly standings: Standing[];
  private readonly expressions: readonly CompiledExpression[];
  private readonly everChecked = new Set<Invariant>();

  constructor(
    private readonly invariants: readonly Invariant[],
    scope: Scope,
  ) {
    this.standings = invariants.map(() => 'unchecked');
    this.expressions = invariants.map(({ written, at, statement }) =>
      orThrow(compileTokens(written, at, { ...scope, statement })),
    );
  }

  get checks(): number {
    return this.everChecked.size;
  }

  get unchecked(): Invariant[] {
    return this.invariants.filter((invariant) => !this.everChecked.has(invariant));
  }

  /** Call at power-on. `skipsReset` is for a `@test`. */
  attachTo(machine: Machine, skipsReset = false): void {
    if (skipsReset) this.standings.fill('excused');
    if (this.invariants.length > 0) machine.keepInSnapshots(this.standings);
    this.expressions.forEach(({ inputs }, index) =>
      machine.monitors.add({
        sensitivity: sensitivityOf(
          machine,
          inputs.map(({ place }) => place),
        ),
        check: (address) => this.check(machine, index, address),
      }),
    );
  }

  /**
   * Call from `Observer.violated`. The result points at the instruction, and its message names the `@always` comment.
   */
  describe(machine: Machine, index: number, address: number): { at: Span; message: string } {
    const { text, at, statement } = this.invariants[index];
    const culprit = machine.program.source?.statementAt(address);
    const why = whyFalse(this.expressions[index], statement.text, machine);
    return {
      at: culprit ? statementSpan(culprit) : at,
      message: `Assertion failed: @always ${text} of ${placeOf(at)}${why}`,
    };
  }

  private check(machine: Machine, index: number, address: number): void {
    const { standings } = this;
    const expression = this.expressions[index];
    if (machine.cpu.inReset) return void (standings[index] = 'unchecked');
    const before = standings[index];
    const holds = isTrue(expression, machine);
    if (!holds && before === 'excused' && !isSetUp(expression, machine)) return;
    if (before !== 'holds') this.everChecked.add(this.invariants[index]);
    standings[index] = holds ? 'holds' : 'broken';
    if (holds || before === 'broken') return;
    machine.warnings.add('assertion');
    machine.observer.violated?.(index, address);
  }
}

/** Whether the expression names variables, and all of them have been written. */
function isSetUp({ inputs }: CompiledExpression, machine: Machine): boolean {
  const variables = addressesOf(
    machine,
    inputs.filter(({ place }) => place.kind === 'data' && place.base?.kind === 'variable'),
  );
  return variables.length > 0 && !variables.some((at) => isUnwritten(machine, at));
}
