import type { Statement } from '../../core/assembler/assembly';
import type { Machine } from '../../core/emulator/machine';
import type { Sources } from './sources';

/** Says where a step ends. */
export interface Goal {
  /** Called after each instruction, before any interrupt is taken. */
  executed?(): void;
  /**
   * Returns undefined to keep running. Otherwise the step ends here, with this many levels of macro folded into their
   * call.
   */
  reached(address: number): number | undefined;
}

export interface StepStart {
  readonly machine: Machine;
  readonly sources: Sources;
  /** The levels of macro that are folded now. */
  readonly hidden: number;
  readonly byInstruction: boolean;
}

/**
 * How many levels of macro to fold at an address. A macro's first instruction is shown as its call, unless the step
 * began inside that call.
 */
export function foldedAt(sources: Sources, address: number, from: readonly Statement[] = []): number {
  const chain = sources.chainAt(address);
  const entered = chain.findIndex(
    (statement) =>
      !from.includes(statement) &&
      sources.map.expansionOf(statement).find(({ kind }) => kind === 'instruction')?.address === address,
  );
  return entered < 0 ? 0 : chain.length - 1 - entered;
}

/**
 * A goal that is reached once the stack is no deeper than `depth`, outside the macro call `leaving`. Calls and
 * interrupts are stepped over.
 */
function untilBack(
  { machine, sources, byInstruction }: StepStart,
  depth: number,
  leaving: Statement | undefined,
): Goal {
  const from = sources.chainAt(machine.place);
  let floor = depth;
  return {
    // Track the lowest depth, so that an interrupt taken straight after a return does not end the step inside its
    // handler.
    executed: () => (floor = Math.min(floor, machine.cpu.depth)),
    reached(address) {
      if (machine.cpu.depth > floor || (leaving && floor === depth && sources.chainAt(address).includes(leaving)))
        return undefined;
      return byInstruction ? 0 : foldedAt(sources, address, from);
    },
  };
}

export function stepInto({ machine, sources, byInstruction }: StepStart): Goal {
  const from = sources.chainAt(machine.place);
  return { reached: (address) => (byInstruction ? 0 : foldedAt(sources, address, from)) };
}

export function stepOver(start: StepStart): Goal {
  const { machine, sources, hidden, byInstruction } = start;
  const call = hidden > 0 && !byInstruction ? sources.chainAt(machine.place).at(-1 - hidden) : undefined;
  return untilBack(start, machine.cpu.depth, call);
}

/** Steps out of the current macro, or else out of the routine. Undefined when there is nothing to return to. */
export function stepOut(start: StepStart): Goal | undefined {
  const { machine, sources, hidden, byInstruction } = start;
  const { depth } = machine.cpu;
  const call = byInstruction ? undefined : sources.chainAt(machine.place).at(-2 - hidden);
  return call ? untilBack(start, depth, call) : depth > 0 ? untilBack(start, depth - 1, undefined) : undefined;
}
