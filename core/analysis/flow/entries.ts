import { INTERRUPT_VECTORS, programAddress, VECTORS_START } from '../../isa/memory-map';
import { type FlowGraph, type FlowNode, UNKNOWN_PAGE } from './graph';

export interface VectorEntry {
  readonly number: number;
  readonly slot: FlowNode;
  /** Where the slot's jump leads. */
  readonly start: FlowNode;
  /** False for a slot that only returns, goes straight to the program's start, or slides into another slot. */
  readonly isHandler: boolean;
}

export interface Entries {
  readonly reset: FlowNode | undefined;
  readonly vectors: readonly VectorEntry[];
}

export function isNop({ instruction, address }: FlowNode): boolean {
  const { form, target } = instruction;
  return form.mnemonic === 'nop' || (form.mode === 'relative' && target === programAddress(address) + 1);
}

/** The first instruction outside the vector table. */
export function startOf(slot: FlowNode): FlowNode {
  return slot.address >= VECTORS_START && slot.instruction.form.flow === 'jump' ? (slot.next[0] ?? slot) : slot;
}

function isHandler(slot: FlowNode, restart: number | undefined): boolean {
  const seen = new Set<FlowNode>();
  let node: FlowNode | undefined = slot;
  let doesWork = false;
  while (node && !seen.has(node)) {
    if (node.address === restart) return false;
    if (node !== slot && INTERRUPT_VECTORS.includes(node.address)) return doesWork;
    const { flow, mnemonic } = node.instruction.form;
    if (!isNop(node) && flow !== 'jump') {
      if (flow !== 'next') return doesWork || mnemonic !== 'reti';
      doesWork = true;
    }
    seen.add(node);
    node = node.next[0];
  }
  return doesWork;
}

/** Explores the program from reset and from each vector that holds code. */
export function exploreEntries(graph: FlowGraph, entry: number, hasNmi: boolean): Entries {
  const reset = graph.explore(entry, 'reset', 0);
  const vectors = INTERRUPT_VECTORS.flatMap((address, number) => {
    const slot = number > 0 || hasNmi ? graph.explore(address, 'routine', UNKNOWN_PAGE) : undefined;
    return slot
      ? [{ number, slot, start: startOf(slot), isHandler: isHandler(slot, reset && startOf(reset).address) }]
      : [];
  });
  return { reset, vectors };
}
