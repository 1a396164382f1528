import type { Findings, Survey } from '../../analysis';
import type { Instruction } from '../../isa/decode';
import { REGISTER_ADDRESS } from '../../isa/registers';

/** The data address that an instruction gives a new value, unless it stores through a pointer. */
export function writtenBy({ form, data }: Instruction): number | undefined {
  const onlyTests =
    form.mnemonic === 'cp' || form.mnemonic === 'cpi' || (form.mnemonic === 'and' && data === REGISTER_ADDRESS.a);
  if (form.operands[0] === 'a') return onlyTests ? undefined : REGISTER_ADDRESS.a;
  return form.access === 'write' || form.access === 'modify' ? data : undefined;
}

export function addTo<Key, Value>(sets: Map<Key, Set<Value>>, key: Key, value: Value): void {
  sets.set(key, (sets.get(key) ?? new Set<Value>()).add(value));
}

export interface Callee {
  readonly returns: readonly number[];
  /** The data addresses that it or its own callees write. */
  readonly writes: ReadonlySet<number>;
}

/** A pointer that can hold more addresses than this is taken to be unknown. */
export const MOST_POINTED_AT = 32;

/** The survey's ways, backwards and by physical address. It also holds code that only a patch would make run. */
export class Flow {
  readonly instructions = new Map<number, Instruction>();
  readonly previous = new Map<number, Set<number>>();
  readonly callers = new Map<number, Set<number>>();
  readonly callees = new Map<number, Set<number>>();
  /** The slots of the vectors that lead to a handler, with their interrupts' numbers. */
  readonly handlers = new Map<number, number>();
  private readonly next = new Map<number, Set<number>>();
  private readonly summaries = new Map<number, Callee>();

  /** `targets` gives those of the jumps and calls that lead into several pages. */
  constructor(
    survey: Survey,
    readonly findings: Findings,
    targets: ReadonlyMap<number, readonly number[]>,
  ) {
    for (const node of survey.nodes) {
      const { address, instruction } = node;
      const paged = targets.get(address) ?? [];
      const isCall = instruction.form.flow === 'call';
      this.instructions.set(address, instruction);
      for (const other of [...survey.next(node).map((one) => one.address), ...(isCall ? [] : paged)]) {
        addTo(this.next, address, other);
        addTo(this.previous, other, address);
      }
      for (const callee of isCall ? [...survey.callees(node).map((one) => one.address), ...paged] : []) {
        addTo(this.callees, address, callee);
        addTo(this.callers, callee, address);
      }
    }
    for (const { slot, kind, number } of survey.vectors)
      if (slot && kind === 'handler') this.handlers.set(slot.address, number);
  }

  /** The addresses that an instruction's pointer can hold, lowest first. Empty if no run is known to get there. */
  pointedAt(address: number): readonly number[] {
    return this.findings.valuesAt(address, 'address');
  }

  /** Where it stores through a pointer. Clearing memory, or a store that may go anywhere, defines nothing. */
  storedInto(address: number): readonly number[] {
    const form = this.instructions.get(address)?.form;
    if (form?.mode !== 'indirect' || form.access !== 'write') return [];
    const places = this.pointedAt(address);
    return places.length > MOST_POINTED_AT || this.findings.valuesAt(address, 'result').join() === '0' ? [] : places;
  }

  /** Whether the interrupt may come just before the instruction. */
  isOpen(address: number, interrupt: number): boolean {
    return this.findings.nodesAt(address).some(({ facts }) => facts.mayFire & (1 << interrupt));
  }

  calleeAt(entry: number): Callee {
    const known = this.summaries.get(entry);
    if (known) return known;
    const [body, returns, writes] = [new Set([entry]), [] as number[], new Set<number>()];
    // Set early, so that recursion ends.
    this.summaries.set(entry, { returns, writes });
    for (const address of body) {
      const instruction = this.instructions.get(address);
      if (!instruction) continue;
      if (instruction.form.flow === 'return') returns.push(address);
      for (const cell of [writtenBy(instruction) ?? [], this.storedInto(address)].flat()) writes.add(cell);
      for (const callee of this.callees.get(address) ?? [])
        for (const cell of this.calleeAt(callee).writes) writes.add(cell);
      if (instruction.form.flow !== 'return') for (const next of this.next.get(address) ?? []) body.add(next);
    }
    return { returns, writes };
  }
}
