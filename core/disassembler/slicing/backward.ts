import { A, type FlowNode } from '../../analysis';
import { FIRST_REGISTER } from '../../isa/memory-map';
import type { Carry } from './carries';
import { type DataFlow, isClearA, isInWindow } from './data-flow';
import { type ForwardSlicer, LOWEST_BASE } from './forward';

/** While a value is sought: the cell that holds it. Then FOUND plus the address of its origin. */
type Slot = number;
type Slots = readonly [pointer: Slot, selector: Slot];
const [FOUND, COMPUTED, UNASKED] = [0x400, -1, -2];
/** More than there are of them. */
const SLOTS = 0x8000;
const isSought = (slot: Slot): boolean => slot >= 0 && slot < FOUND;
/** Counted like the work of the analysis, so that every machine gives the same listing. */
const MOST_STEPS = 500_000;
/** A larger constant that is added to an address may be the table's, and the address only look like one. */
const LARGEST_STEP = 15;

/**
 * Where a pointer and its selector come from on one path: the address of an instruction that holds a constant, or that
 * loads a byte from outside RAM. Undefined where the value is computed.
 */
export interface Origin {
  readonly pointer: number | undefined;
  readonly selector: number | undefined;
}

export interface Question {
  /** The cell of a pointer, which may be stepped and indexed on its way. */
  readonly pointer?: number;
  /** That of a value which may only be copied, as for DRWR or PRPR. */
  readonly selector?: number;
}

/** Finds where values come from. It follows two at once, since a text's address means nothing without its window. */
export class BackwardSlicer {
  private stepsLeft = MOST_STEPS;
  private readonly summaries = new Map<string, readonly Slots[]>();
  private readonly sides = new Map<number, readonly Slot[]>();
  private readonly writes = new Map<FlowNode, ReadonlySet<number>>();

  constructor(
    private readonly flow: DataFlow,
    private readonly carries: ReadonlyMap<number, Carry>,
    private readonly forward: ForwardSlicer,
  ) {}

  /** Of the values just before an instruction. A path on which one was never written gives none. */
  originsAt(address: number, { pointer = UNASKED, selector = UNASKED }: Question): Origin[] {
    const siteOf = (slot: Slot): number | undefined => (slot >= FOUND ? slot - FOUND : undefined);
    return this.walk(this.flow.nodesAt(address), [pointer, selector], undefined).map((slots) => ({
      pointer: siteOf(slots[0]),
      selector: siteOf(slots[1]),
    }));
  }

  /** Undefined for an origin that is a load. */
  constantAt(site: number | undefined): number | undefined {
    const instruction = this.flow.nodesAt(site ?? -1).at(0)?.instruction;
    return instruction && isClearA(instruction) ? 0 : instruction?.immediate;
  }

  /** For an ADD that a pointer passes: the cells of the side that is the index. */
  indexOf(node: FlowNode): readonly number[] {
    return this.pointerOfSum(node)[0] === A ? this.flow.operandOf(node).cells : [A];
  }

  /** With `entry` it stays in that routine, and also gives what is still sought at its start. */
  private walk(starts: readonly FlowNode[], first: Slots, entry: FlowNode | undefined): Slots[] {
    const { flow } = this;
    const { survey } = flow;
    const [results, states] = [new Map<string, Slots>(), new Map<number, readonly [FlowNode, Slots]>()];
    const add = (node: FlowNode, slots: Slots): void => {
      if (slots.some(isSought)) states.set((node.index * SLOTS + slots[0]) * SLOTS + slots[1], [node, slots]);
      else results.set(slots.join(), slots);
    };
    for (const node of starts) add(node, first);
    for (const [node, slots] of states.values()) {
      if (this.stepsLeft-- < 0) return [[COMPUTED, COMPUTED]];
      if (node === entry) results.set(slots.join(), slots);
      for (const other of entry ? [] : this.enteredFrom(node)) add(other, slots);
      for (const { slot } of flow.handlersAt(node)) for (const before of this.through(slot, slots)) add(node, before);
      for (const previous of survey.previous(node)) {
        const callees = survey.callees(previous);
        const befores =
          callees.length > 0 ? callees.flatMap((callee) => this.through(callee, slots)) : this.undo(previous, slots);
        for (const before of befores) add(previous, before);
      }
    }
    return [...results.values()];
  }

  private enteredFrom(node: FlowNode): readonly FlowNode[] {
    const { flow } = this;
    const handler = flow.handlers.find(({ slot }) => slot === node);
    // A pointer and its window are set in one straight run, so a handler takes them as they stand between such runs.
    const interrupted = handler && flow.interruptedBy(handler).filter((one) => one.instruction.form.flow !== 'next');
    return [...flow.survey.callersOf(node), ...(interrupted ?? [])];
  }

  private through(entry: FlowNode, slots: Slots): readonly Slots[] {
    const { flow } = this;
    const writes =
      this.writes.get(entry) ?? new Set([...flow.survey.from([entry])].flatMap((node) => flow.writtenBy(node)));
    this.writes.set(entry, writes);
    if (!writes.has(slots[0]) && !writes.has(slots[1])) return [slots];
    const key = `${entry.index} ${slots.join()}`;
    const known = this.summaries.get(key);
    if (known) return known;
    // This stands for a routine that calls itself. A handler that interrupts itself adds nothing.
    const isHandler = flow.handlers.some(({ slot }) => slot === entry);
    this.summaries.set(key, isHandler ? [] : [[COMPUTED, COMPUTED]]);
    const befores = this.walk(flow.returnsOf(entry), slots, entry);
    this.summaries.set(key, befores);
    return befores;
  }

  private undo(node: FlowNode, slots: Slots): Slots[] {
    const [pointer, selector] = slots;
    const written = this.flow.writtenBy(node);
    if (!written.includes(pointer) && !written.includes(selector)) return [slots];
    const carry = this.carries.get(node.address);
    if (carry)
      return pointer === carry.pointer && [carry.window, UNASKED].includes(selector) ? [slots] : [[COMPUTED, COMPUTED]];
    const before = (slot: Slot, isPointer: boolean): readonly Slot[] =>
      written.includes(slot)
        ? [...(this.flow.overwrites(node) ? [] : [slot]), ...this.sources(node, slot, isPointer)]
        : [slot];
    return before(pointer, true).flatMap((one) => before(selector, false).map((other): Slots => [one, other]));
  }

  /** Where the value that an instruction writes is before it. */
  private sources(node: FlowNode, cell: number, isPointer: boolean): readonly Slot[] {
    const { form, data, immediate = 0 } = node.instruction;
    const { cells, isTracked } = this.flow.operandOf(node);
    if (form.mnemonic === 'ldi' || isClearA(node.instruction)) return [FOUND + node.address];
    if (form.mnemonic === 'ld') return form.access !== 'read' ? [A] : isTracked ? cells : [FOUND + node.address];
    if (!isPointer) return [COMPUTED];
    if (form.mnemonic === 'addi' || (form.mnemonic === 'add' && data !== A)) return this.pointerOfSum(node);
    const isStep = ['inc', 'dec'].includes(form.mnemonic) || (form.mnemonic === 'subi' && immediate < LOWEST_BASE);
    return [isStep ? cell : COMPUTED];
  }

  /** Of the two sides of a sum, the one that is the address. A wrong choice is found out by the uses of its constant. */
  private pointerOfSum(node: FlowNode): readonly Slot[] {
    const { address, instruction } = node;
    const known = this.sides.get(address);
    if (known) return known;
    // A loop may add to its own sum. What is found while that is cut short must not be kept.
    this.sides.set(address, []);
    const summaries = new Set(this.summaries.keys());
    const isAddress = (cells: readonly number[], part: 'a' | 'operand'): boolean => {
      const values = this.flow.findings.valuesAt(address, part);
      const constants = cells.flatMap((pointer) =>
        this.originsAt(address, { pointer }).map((origin) => this.constantAt(origin.pointer) ?? 0),
      );
      return (
        (values.length > 0 && values.every(isInWindow)) ||
        constants.some((constant) => constant >= LOWEST_BASE && constant < FIRST_REGISTER)
      );
    };
    let side: readonly Slot[];
    if (instruction.immediate === undefined) {
      const { cells, isTracked } = this.flow.operandOf(node);
      const [inA, inOperand] = [isAddress([A], 'a'), isTracked && isAddress(cells, 'operand')];
      side = inA === inOperand ? [COMPUTED] : inA ? [A] : cells;
    } else {
      const isSmall = Math.min(instruction.immediate, 0x100 - instruction.immediate) <= LARGEST_STEP;
      const repeats = this.forward.usesOf(address).some((use) => use.node.address === address);
      side = repeats || (isSmall && isAddress([A], 'a')) ? [A] : [FOUND + address];
    }
    for (const key of this.summaries.keys()) if (!summaries.has(key)) this.summaries.delete(key);
    this.sides.set(address, side);
    return side;
  }
}
