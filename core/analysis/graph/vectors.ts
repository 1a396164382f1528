import type { Form } from '../../isa/form';
import { INTERRUPT_VECTORS, programAddress, VECTORS_START } from '../../isa/memory-map';
import type { CallContext, FlowGraph, FlowNode } from './graph';

/** What a slot of the vector table leads to. `restart` goes to the program's start. */
export type VectorKind = 'handler' | 'return' | 'restart' | 'empty';

export interface Vector {
  readonly number: number;
  readonly kind: VectorKind;
  readonly slot: FlowNode | undefined;
  /** Where the slot's jump leads. */
  readonly start: FlowNode | undefined;
}

export function isNop({ instruction, address }: FlowNode): boolean {
  const { form, target } = instruction;
  return form.mnemonic === 'nop' || (form.mode === 'relative' && target === programAddress(address) + 1);
}

/** Where a jump goes, or is meant to go when that depends on PRPR. */
export function likelyTarget(graph: FlowGraph, node: FlowNode): FlowNode | undefined {
  const { targets } = graph.successorsOf(node);
  if (!graph.dependsOnPage(node)) return targets.at(0);
  const intended = graph.code.intendedTarget(node.address);
  return targets.find(({ address }) => address === intended);
}

/** The first instruction outside the vector table. */
export function startOf(graph: FlowGraph, slot: FlowNode): FlowNode {
  const jumps = slot.address >= VECTORS_START && slot.instruction.form.flow === 'jump';
  return (jumps ? likelyTarget(graph, slot) : undefined) ?? slot;
}

function kindOf(graph: FlowGraph, slot: FlowNode, restart: number | undefined): VectorKind {
  const seen = new Set<FlowNode>();
  let doesWork = false;
  for (let node: FlowNode | undefined = slot; node && !seen.has(node);) {
    if (node.address === restart) return 'restart';
    const { flow, mnemonic }: Form = node.instruction.form;
    if (!isNop(node) && flow !== 'jump') {
      if (flow !== 'next') return doesWork || mnemonic !== 'reti' ? 'handler' : 'return';
      doesWork = true;
    }
    seen.add(node);
    node = flow === 'jump' ? likelyTarget(graph, node) : graph.successorsOf(node).following;
    // A slot of NOPs that slides into the next one is not the owner of that one's handler.
    if (node && !doesWork && flow !== 'jump' && INTERRUPT_VECTORS.includes(node.address))
      return kindOf(graph, node, restart) === 'restart' ? 'restart' : 'return';
  }
  return doesWork ? 'handler' : 'restart';
}

/** One for each interrupt number. */
export function vectorsOf(graph: FlowGraph, context: CallContext): Vector[] {
  const { entry, device } = graph.code.program;
  const reset = graph.nodeAt(entry, context);
  const restart = reset && startOf(graph, reset).address;
  return INTERRUPT_VECTORS.map((address, number) => {
    const slot = number > 0 || device.core.hasNmi ? graph.nodeAt(address, context) : undefined;
    return { number, slot, start: slot && startOf(graph, slot), kind: slot ? kindOf(graph, slot, restart) : 'empty' };
  });
}
