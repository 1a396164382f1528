import type { Analysis } from '../analysis';
import type { Assertion } from '../expressions/annotations';
import { callerPc, type Frame } from '../emulator/cpu-state';
import type { Machine } from '../emulator/machine';
import type { CompiledExpression } from '../expressions/compiled';
import { compileTokens, orThrow } from '../expressions/expressions';
import type { Scope } from '../expressions/scope';
import { whyFalse } from '../expressions/why-false';
import { INTERRUPT_VECTORS, physicalAddress } from '../isa/memory-map';
import { InvariantChecker } from './invariants';
import { claimedLoopsOf, LoopChecker } from './loop-checker';
import { installPresets } from './presets';
import { RateChecker } from './rate-checker';

export interface AssertionFailure {
  /** An `@assert`, a `@loop`, an `@every` or a `@set`. */
  readonly assertion: Pick<Assertion, 'at'>;
  /** Names the assertion and the actual values. */
  readonly message: string;
}

type CompiledAssertion = Assertion & { readonly expression: CompiledExpression };

/** Checks `@assert`, `@loop` and `@every` comments as their instructions complete. A CALL completes when it returns. */
export class AssertionChecker {
  /** The addresses that must be trapped, so that `check` is called when they have run. */
  readonly traps = new Set<number>();
  readonly invariants: InvariantChecker;
  checks = 0;
  private readonly byAddress = new Map<number, CompiledAssertion[]>();
  private readonly calls = new Set<number>();
  private readonly loops = new Map<number, { checker: LoopChecker; isCall: boolean }[]>();
  private readonly rates = new Map<number, RateChecker>();
  /** A `@set` that could not be carried out, and the cycle at which that was. */
  private refused: (AssertionFailure & { cycles: number }) | undefined;

  /** With `inTest`, all returns are trapped, because one of them ends the test. */
  constructor(
    private readonly analysis: Analysis,
    private readonly scope: Scope,
    inTest = false,
  ) {
    const { statements } = analysis.assembly;
    this.invariants = new InvariantChecker(analysis.annotations.invariants, scope);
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
    for (const { claim, interrupt } of analysis.claimedRates) {
      this.rates.set(INTERRUPT_VECTORS[interrupt], new RateChecker(claim, interrupt));
      this.traps.add(INTERRUPT_VECTORS[interrupt]);
    }
    if (inTest || this.calls.size > 0)
      for (const { address, form } of statements) if (form?.flow === 'return') this.traps.add(address);
  }

  /** Makes a test's `@set` comments take effect. `check` then reports any that fails. */
  applyPresetsTo(machine: Machine): void {
    const { presets } = this.analysis.annotations;
    for (const { address } of presets) this.traps.add(address);
    installPresets(machine, presets, this.scope, (assertion, message) => {
      this.refused = { assertion, message, cycles: machine.cpu.cycles };
    });
  }

  /** Call from `Observer.executed`. */
  check(machine: Machine, address: number, popped: Frame | undefined): AssertionFailure | undefined {
    if (this.refused?.cycles === machine.instructionStart) return this.refused;
    const caller = popped?.cause === 'call' ? physicalAddress(callerPc(popped), popped.page) : undefined;
    const own = this.calls.has(address) ? undefined : this.checkAfter(machine, address);
    const ofLoop = this.checkLoops(machine, address);
    const ofRate = this.checkRate(machine, address);
    const failure = own ?? ofLoop ?? ofRate ?? (caller === undefined ? undefined : this.checkAfter(machine, caller));
    if (failure) machine.warnings.add('assertion');
    return failure;
  }

  /** Call when the machine has been set to a moment of another run. */
  forgetPast(): void {
    for (const { checker } of [...this.loops.values()].flat()) checker.forgetPast();
    for (const checker of this.rates.values()) checker.forgetPast();
  }

  private checkRate(machine: Machine, address: number): AssertionFailure | undefined {
    const checker = this.rates.get(address);
    const message = checker?.check(machine);
    return checker && message ? { assertion: checker.claim, message } : undefined;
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
      // An assertion on a macro call is checked only when control leaves the macro.
      if (after.length > 1 && machine.address >= after[0].address && machine.address < last.address + last.size)
        continue;
      this.checks++;
      const why = whyFalse(assertion.expression, assertion.statement.text, machine);
      if (why !== undefined) return { assertion, message: `Assertion failed: ${assertion.text}${why}` };
    }
    return undefined;
  }
}
