import { A, type FlowNode } from '../../analysis';
import { FIRST_REGISTER } from '../../isa/memory-map';
import type { Carry } from './carries';
import { type DataFlow, isClearA, isInWindow } from './data-flow';
import { type ForwardSlicer, LOWEST_BASE } from './forward';

/** While a value is sought: the cell that holds it. Then FOUND plus the address of its origin. */
type Slot = number;
type Slots = readonly [pointer: Slot, selector: Slot, marks: number];
/** What was met on the path. See `PointerSource`. */
const [ENTERS, APART, MARKS] = [1, 2, 4];
const [FOUND, COMPUTED, UNASKED] = [0x400, -1, -2];
/** More than there are of them. */
const SLOTS = 0x8000;
const LOST: Slots = [COMPUTED, COMPUTED, 0];
const isSought = (slot: Slot): boolean => slot >= 0 && slot < FOUND;
/** Counted like the work of the analysis, so that every machine gives the same listing. */
const MOST_STEPS = 500_000;
/** A larger constant that is added to an address may be the table's, and the address only look like one. */
const LARGEST_STEP = 15;
const STEPS = ['inc', 'dec', 'add', 'addi', 'subi'];

/**
 * Where a pointer and its selector come from on one path: the address of an instruction that holds a constant, that
 * clears memory, or that loads a byte from outside RAM. Undefined where the value is computed.
 */
export interface PointerSource {
  readonly pointer: number | undefined;
  readonly selector: number | undefined;
  /** A step or a sum on the way may take the pointer from outside the ROM window into it. */
  readonly mayEnterWindow: boolean;
  /** One is loaded in another straight run than the other, so they may belong to different entries of a table. */
  readonly isApart: boolean;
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
    private readonly survivors: ReadonlySet<number>,
    private readonly forward: ForwardSlicer,
  ) {}

  /** Of the values just before an instruction. A path on which one was never written gives none. */
  originsAt(address: number, { pointer = UNASKED, selector = UNASKED }: Question): PointerSource[] {
    const siteOf = (slot: Slot): number | undefined => (slot >= FOUND ? slot - FOUND : undefined);
    const joined = new Map<number, Slots>();
    for (const [one, other, marks] of this.walk(this.flow.nodesAt(address), [pointer, selector, 0], undefined)) {
      const key = one * SLOTS + other;
      joined.set(key, [one, other, marks | (joined.get(key)?.[2] ?? 0)]);
    }
    return [...joined.values()].map((slots) => ({
      pointer: siteOf(slots[0]),
      selector: siteOf(slots[1]),
      mayEnterWindow: (slots[2] & ENTERS) !== 0,
      isApart: (slots[2] & APART) !== 0,
    }));
  }

  /** Undefined for an origin that is a load, or that clears memory. */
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
      const [pointer, selector, marks] = slots;
      if (isSought(pointer) || isSought(selector))
        states.set(((node.index * SLOTS + pointer) * SLOTS + selector) * MARKS + marks, [node, slots]);
      else results.set(slots.join(), slots);
    };
    for (const node of starts) add(node, first);
    for (const [node, found] of states.values()) {
      if (this.stepsLeft-- < 0) return [LOST];
      const isJoin = survey.previous(node).length !== 1 || survey.callersOf(node).length > 0;
      const slots: Slots =
        isJoin && found.slice(0, 2).some(this.isLoad) ? [found[0], found[1], found[2] | APART] : found;
      if (node === entry) results.set(slots.join(), slots);
      for (const other of entry ? [] : this.enteredFrom(node, slots)) add(other, slots);
      for (const { slot } of flow.handlersAt(node))
        for (const before of this.interrupted(slot, slots)) add(node, before);
      for (const previous of survey.previous(node)) {
        const callees = survey.callees(previous);
        const befores =
          callees.length > 0 ? callees.flatMap((callee) => this.through(callee, slots)) : this.undo(previous, slots);
        for (const before of befores) add(previous, before);
      }
    }
    return [...results.values()];
  }

  private readonly isLoad = (slot: Slot): boolean => slot >= FOUND && this.constantAt(slot - FOUND) === undefined;

  private enteredFrom(node: FlowNode, [pointer, selector]: Slots): readonly FlowNode[] {
    const { flow } = this;
    const isKept = (slot: Slot): boolean => !isSought(slot) || this.survivors.has(slot);
    if (node === flow.survey.reset && isKept(pointer) && isKept(selector)) return flow.survey.nodes;
    const handler = flow.handlers.find(({ slot }) => slot === node);
    return [...flow.survey.callersOf(node), ...(handler ? flow.interruptedBy(handler) : [])];
  }

  /** A handler that only saves and restores a value does not part two loads. */
  private interrupted(handler: FlowNode, slots: Slots): Slots[] {
    return this.through(handler, slots).map(([pointer, selector, marks]) => {
      const findsNone = isSought(pointer) === isSought(slots[0]) && isSought(selector) === isSought(slots[1]);
      return [pointer, selector, findsNone ? slots[2] | (marks & ~APART) : marks];
    });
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
    this.summaries.set(key, isHandler ? [] : [LOST]);
    const befores = this.walk(flow.returnsOf(entry), slots, entry);
    this.summaries.set(key, befores);
    return befores;
  }

  private undo(node: FlowNode, slots: Slots): Slots[] {
    const [pointer, selector] = slots;
    const written = this.flow.writtenBy(node);
    if (!written.includes(pointer) && !written.includes(selector)) return [slots];
    const isStep = written.includes(pointer) && STEPS.includes(node.instruction.form.mnemonic);
    const marks = slots[2] | (isStep && this.flow.mayEnterWindow(node) ? ENTERS : 0);
    const carry = this.carries.get(node.address);
    if (carry)
      return [
        pointer === carry.pointer && [carry.window, UNASKED].includes(selector) ? [pointer, selector, marks] : LOST,
      ];
    const before = (slot: Slot, isPointer: boolean): readonly Slot[] =>
      written.includes(slot)
        ? [...(this.flow.overwrites(node) ? [] : [slot]), ...this.sources(node, slot, isPointer)]
        : [slot];
    return before(pointer, true).flatMap((one) => before(selector, false).map((other): Slots => [one, other, marks]));
  }

  /** Where the value that an instruction writes is before it. */
  private sources(node: FlowNode, cell: number, isPointer: boolean): readonly Slot[] {
    const { form, data, immediate = 0 } = node.instruction;
    const { cells, isTracked } = this.flow.operandOf(node);
    if (form.mnemonic === 'ldi' || isClearA(node.instruction) || this.flow.clears(node)) return [FOUND + node.address];
    if (form.access !== 'read' && this.flow.isUnbounded(node)) return [COMPUTED];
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
