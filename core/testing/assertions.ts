import type { Analysis } from '../analysis/analysis';
import type { Assertion } from '../expressions/annotations';
import { callerPc, type Frame } from '../emulator/cpu-state';
import type { Machine } from '../emulator/machine';
import type { CompiledExpression, Input } from '../expressions/compiled';
import { compileTokens, orThrow } from '../expressions/expressions';
import type { Scope } from '../expressions/scope';
import { showValue } from '../expressions/values';
import { physicalAddress } from '../isa/memory-map';
import { messageOf } from '../text/input-error';
import { claimedLoopsOf, LoopChecker } from './loop-checker';

export interface AssertionFailure {
  /** An `@assert`, or a `@loop`. */
  readonly assertion: Pick<Assertion, 'at'>;
  /** Names the assertion and the actual values. */
  readonly message: string;
}

type CompiledAssertion = Assertion & { readonly expression: CompiledExpression };

function actualValue({ statement }: Assertion, part: Input, machine: Machine): string[] {
  try {
    const value = showValue(machine, { ...part, inputs: [part], hints: [] });
    return [`${statement.text.slice(part.span.start, part.span.end)} = ${value}`];
  } catch {
    // It stands behind && or ||, and was never read.
    return [];
  }
}

function failureMessage(assertion: CompiledAssertion, machine: Machine): string | undefined {
  const { text, expression } = assertion;
  const hint = expression.hints.at(0)?.message;
  try {
    if (expression.read(machine) !== 0) return undefined;
  } catch (error) {
    return `Assertion failed: ${text}: ${messageOf(error)}${hint ? ` ${hint}` : ''}`;
  }
  const values = [...new Set(expression.inputs.flatMap((part) => actualValue(assertion, part, machine)))];
  return `Assertion failed: ${text}${values.length > 0 ? `, with ${values.join(', ')}` : ''}${hint ? `. ${hint}` : ''}`;
}

/** Checks `@assert` and `@loop` comments as their instructions complete. A CALL completes when it returns. */
export class AssertionChecker {
  /** The addresses whose execution it must hear of. */
  readonly traps = new Set<number>();
  checks = 0;
  private readonly byAddress = new Map<number, CompiledAssertion[]>();
  private readonly calls = new Set<number>();
  private readonly loops = new Map<number, { checker: LoopChecker; isCall: boolean }[]>();

  /** In a test, returns are trapped in any case, because one of them ends it. */
  constructor(analysis: Analysis, scope: Scope, inTest = false) {
    const { statements } = analysis.assembly;
    for (const annotation of analysis.annotations.assertions) {
      const { written, at, statement } = annotation;
      const assertion = { ...annotation, expression: orThrow(compileTokens(written, at, { ...scope, statement })) };
      for (const { address, form } of assertion.after) {
        this.byAddress.set(address, [...(this.byAddress.get(address) ?? []), assertion]);
        (form?.flow === 'call' ? this.calls : this.traps).add(address);
      }
    }
    for (const checker of claimedLoopsOf(analysis).map((loop) => new LoopChecker(loop))) {
      for (const address of new Set(checker.traps)) {
        const isCall = statements.some((statement) => statement.address === address && statement.form?.flow === 'call');
        this.loops.set(address, [...(this.loops.get(address) ?? []), { checker, isCall }]);
        this.traps.add(address);
      }
    }
    if (inTest || this.calls.size > 0)
      for (const { address, form } of statements) if (form?.flow === 'return') this.traps.add(address);
  }

  /** Call from `Observer.executed`. */
  check(machine: Machine, address: number, popped: Frame | undefined): AssertionFailure | undefined {
    const caller = popped?.cause === 'call' ? physicalAddress(callerPc(popped), popped.page) : undefined;
    const own = this.calls.has(address) ? undefined : this.checkAfter(machine, address);
    const ofLoop = this.checkLoops(machine, address);
    return own ?? ofLoop ?? (caller === undefined ? undefined : this.checkAfter(machine, caller));
  }

  private checkLoops(machine: Machine, address: number): AssertionFailure | undefined {
    let failure: AssertionFailure | undefined;
    for (const { checker, isCall } of this.loops.get(address) ?? []) {
      const message = checker.check(machine, address, isCall);
      if (message) failure ??= { assertion: checker.loop.claim, message };
    }
    return failure;
  }

  private checkAfter(machine: Machine, address: number): AssertionFailure | undefined {
    for (const assertion of this.byAddress.get(address) ?? []) {
      const { after } = assertion;
      const last = after[after.length - 1];
      // A macro has run when control leaves it.
      if (after.length > 1 && machine.address >= after[0].address && machine.address < last.address + last.size)
        continue;
      this.checks++;
      const message = failureMessage(assertion, machine);
      if (message) return { assertion, message };
    }
    return undefined;
  }
}
