import { A, type FlowNode, returns } from '../../analysis';
import { pointerOf } from '../../isa/form';
import type { Carry } from './carries';
import { type DataFlow, isClearA, isInWindow } from './data-flow';

/** A table's address less a first index may lie a little below the window. */
export const LOWEST_BASE = 0x30;
const CELLS = 1024;

/** An instruction that takes a value from a cell: as its operand, as its pointer, or from DRWR as its window. */
export interface ValueUse {
  readonly node: FlowNode;
  readonly cell: number;
  readonly role: 'value' | 'pointer' | 'window';
}

/** What becomes of a value from the start of a routine to its returns. */
interface Summary {
  readonly uses: ValueUse[];
  readonly inner: Set<Summary>;
  /** The cells that may hold it at a return. */
  readonly exits: Set<number>;
}

const emptySummary = (): Summary => ({ uses: [], inner: new Set(), exits: new Set() });

/**
 * Finds every use of a value, through copies, steps and sums, in callees and in handlers. A routine is summarised for
 * each cell, as in the tabulation of Reps, Horwitz and Sagiv, so a value returns only to the caller that it came from.
 */
export class ForwardSlicer {
  private readonly summaries = new Map<number, Summary>();
  private readonly slices = new Map<number, ValueUse[]>();
  private readonly resumptions = new Map<FlowNode, FlowNode[]>();

  constructor(
    private readonly flow: DataFlow,
    private readonly carries: ReadonlyMap<number, Carry>,
    private readonly survivors: ReadonlySet<number>,
  ) {}

  /** Of the value that the instruction at this address gives. */
  usesOf(address: number): readonly ValueUse[] {
    const known = this.slices.get(address);
    if (known) return known;
    const { flow } = this;
    const starts = flow
      .nodesAt(address)
      .flatMap((node) =>
        flow.survey.next(node).flatMap((next) => flow.writtenBy(node).map((cell) => [next, cell] as const)),
      );
    const all = new Set([this.walk(starts, emptySummary(), true)]);
    for (const { inner } of all) for (const summary of inner) all.add(summary);
    const uses = [...all].flatMap((summary) => summary.uses);
    this.slices.set(address, uses);
    return uses;
  }

  private summaryOf(entry: FlowNode, cell: number): Summary {
    const key = entry.index * CELLS + cell;
    const known = this.summaries.get(key);
    if (known) return known;
    // A routine that calls itself meets the summary while it grows, so it is walked until that is stable.
    const summary = emptySummary();
    this.summaries.set(key, summary);
    for (let size = -1; size < summary.exits.size && (size < 0 || summary.inner.has(summary));) {
      size = summary.exits.size;
      this.walk([[entry, cell]], summary, false);
    }
    return summary;
  }

  private walk(starts: readonly (readonly [FlowNode, number])[], summary: Summary, leavesRoutine: boolean): Summary {
    const { flow } = this;
    const { survey } = flow;
    const facts = new Set(starts.map(([node, cell]) => node.index * CELLS + cell));
    const add = (nodes: readonly FlowNode[], cells: Iterable<number>): void => {
      for (const cell of cells) for (const { index } of nodes) facts.add(index * CELLS + cell);
    };
    const enter = (entry: FlowNode, cell: number): Set<number> => {
      const inner = this.summaryOf(entry, cell);
      summary.inner.add(inner);
      return inner.exits;
    };
    const restarted = new Set<number>();
    for (const fact of facts) {
      const [node, cell] = [survey.graph.nodes[Math.floor(fact / CELLS)], fact % CELLS];
      for (const { slot } of flow.handlersAt(node)) add([node], enter(slot, cell));
      // A reset may come at any time.
      if (survey.reset && this.survivors.has(cell) && !restarted.has(cell)) enter(survey.reset, cell);
      restarted.add(cell);
      const callees = survey.callees(node);
      if (!returns(node) && callees.length === 0) add(survey.next(node), this.transfer(node, cell, summary.uses));
      for (const callee of callees) add(survey.next(node), enter(callee, cell));
      if (returns(node) && leavesRoutine) add(this.resumedAfter(node), [cell]);
      else if (returns(node)) summary.exits.add(cell);
    }
    return summary;
  }

  private resumedAfter(exit: FlowNode): FlowNode[] {
    const { flow } = this;
    const resumed = this.resumptions.get(exit) ?? [
      ...flow.survey.callsLeadingTo(exit).flatMap((call) => flow.survey.next(call)),
      ...flow.handlers.flatMap((handler) =>
        flow.returnsOf(handler.slot).includes(exit) ? flow.interruptedBy(handler) : [],
      ),
    ];
    this.resumptions.set(exit, resumed);
    return resumed;
  }

  /** The cells that hold the value, or one made from it, after the instruction. */
  private transfer(node: FlowNode, cell: number, uses: ValueUse[]): readonly number[] {
    const { flow } = this;
    const { form, data, immediate = 0 } = node.instruction;
    const pointer = pointerOf(form);
    const mayReadRom = form.access === 'read' && (pointer !== undefined || isInWindow(data ?? 0));
    if (cell === pointer) uses.push({ node, cell, role: 'pointer' });
    if (mayReadRom && cell === flow.findings.layout.device.drwr) uses.push({ node, cell, role: 'window' });
    const isLoad = form.mnemonic === 'ld' || form.mnemonic === 'ldi';
    const readsA = isLoad ? form.operands[1] === 'a' : form.operands[0] === 'a';
    const readsOperand = form.access === 'read' || form.access === 'modify';
    const isRead =
      !isClearA(node.instruction) &&
      ((readsA && cell === A) || (readsOperand && flow.operandOf(node).cells.includes(cell)));
    if (isRead) uses.push({ node, cell, role: 'value' });
    const written = flow.writtenBy(node);
    const stays = !written.includes(cell) || !flow.overwrites(node) || this.carries.has(node.address);
    // The slice ends where it is not known what becomes of the value. That is no plain copy, so it pins the data.
    const isLost = isRead && flow.isUnbounded(node);
    // A pointer less its table's address is an index.
    const passes =
      ['ld', 'inc', 'dec', 'add', 'addi'].includes(form.mnemonic) ||
      (form.mnemonic === 'subi' && immediate < LOWEST_BASE);
    return isRead && passes && !isLost ? [...(stays ? [cell] : []), ...written] : stays ? [cell] : [];
  }
}
