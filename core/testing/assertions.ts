import type { Assertion } from '../expressions/annotations';
import type { Statement } from '../assembler/assembly';
import { callerPc, type Frame } from '../emulator/cpu-state';
import type { Machine } from '../emulator/machine';
import { formatValue } from '../expressions/values';
import { physicalAddress } from '../isa/memory-map';
import { messageOf } from '../text/input-error';
import { type ClaimedLoop, LoopChecker } from './loop-checker';

export interface AssertionFailure {
  /** An `@assert`, or a `@loop`. */
  readonly assertion: Pick<Assertion, 'at'>;
  /** Names the assertion and the actual values. */
  readonly message: string;
}

function failureMessage({ text, statement, expression }: Assertion, machine: Machine): string | undefined {
  try {
    if (expression.read(machine) !== 0) return undefined;
    const values = expression.inputs.map(({ span, read, place }) => {
      const value = read(machine);
      return `${statement.text.slice(span.start, span.end)} = ${place ? formatValue(value, place) : value}`;
    });
    return `Assertion failed: ${text}${values.length > 0 ? `, with ${[...new Set(values)].join(', ')}` : ''}`;
  } catch (error) {
    return `Assertion failed: ${text}: ${messageOf(error)}`;
  }
}

/** Checks `@assert` and `@loop` comments as their instructions complete. A CALL completes when it returns. */
export class AssertionChecker {
  /** The addresses whose execution it must hear of. */
  readonly traps = new Set<number>();
  checks = 0;
  private readonly byAddress = new Map<number, Assertion[]>();
  private readonly calls = new Set<number>();
  private readonly loops = new Map<number, { checker: LoopChecker; isCall: boolean }[]>();

  /** In a test, returns are trapped in any case, because one of them ends it. */
  constructor(
    assertions: readonly Assertion[],
    statements: readonly Statement[],
    inTest = false,
    loops: readonly ClaimedLoop[] = [],
  ) {
    for (const assertion of assertions) {
      for (const { address, form } of assertion.after) {
        this.byAddress.set(address, [...(this.byAddress.get(address) ?? []), assertion]);
        (form?.flow === 'call' ? this.calls : this.traps).add(address);
      }
    }
    for (const checker of loops.map((loop) => new LoopChecker(loop))) {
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
