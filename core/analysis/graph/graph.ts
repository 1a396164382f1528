import { isPaged } from '../../image/fetch';
import type { Instruction } from '../../isa/decode';
import { fallsThrough } from '../../isa/form';
import { PAGE_SIZE, pageOf, physicalAddress, programAddress, STATIC_PAGE } from '../../isa/memory-map';
import type { Code } from './code';
import { InstructionFacts } from './instruction-facts';

/**
 * How an instruction is reached. In `main` the stack is empty, so a return goes on to the next instruction.
 * `called` is below that, and `dormant` is code that no run can reach.
 */
export type CallContext = 'main' | 'called' | 'handler' | 'test' | 'dormant';

/** An instruction in one context. */
export interface FlowNode {
  /** Its position in `FlowGraph.nodes`. */
  readonly index: number;
  /** Physical. */
  readonly address: number;
  readonly context: CallContext;
  readonly instruction: Instruction;
  /** Set by `FlowGraph.successorsOf`. */
  successors: Successors | undefined;
  /** What the interpreter found here. Undefined when no run gets here. */
  facts: InstructionFacts | undefined;
}

/** Where the instruction can lead, whatever the values are. */
export interface Successors {
  /** Undefined where there is no code, or the instruction never goes on. */
  readonly following: FlowNode | undefined;
  /** Of its jump, branch or call: one for each page that has code there. */
  readonly targets: readonly FlowNode[];
  /** Both, without a callee. */
  readonly all: readonly FlowNode[];
}

export type ReachedNode = FlowNode & { readonly facts: InstructionFacts };

export const isReached = (node: FlowNode | undefined): node is ReachedNode => node?.facts !== undefined;

export function returns({ context, instruction }: FlowNode): boolean {
  return context !== 'main' && instruction.form.flow === 'return';
}

/** The ST6 has no indirect jumps, so the code alone says where each instruction can lead. Nodes are made on demand. */
export class FlowGraph {
  readonly nodes: FlowNode[] = [];
  readonly isPaged: boolean;
  private readonly byAddress = new Map<number, FlowNode[]>();
  private readonly switchedPages: readonly number[];

  constructor(readonly code: Code) {
    const { image, device } = code.program;
    this.isPaged = isPaged(image) && device.prpr !== undefined;
    const pages = Array.from({ length: device.rom.end / PAGE_SIZE }, (_, page) => page);
    this.switchedPages = pages.filter((page) => page !== STATIC_PAGE);
  }

  /** Undefined where there is no code. */
  nodeAt(address: number, context: CallContext): FlowNode | undefined {
    const others = this.byAddress.get(address);
    const known = others?.find((node) => node.context === context);
    if (known) return known;
    const instruction = others ? others[0].instruction : this.code.fetch(address);
    if (!instruction) return undefined;
    const node = { index: this.nodes.length, address, context, instruction, successors: undefined, facts: undefined };
    this.nodes.push(node);
    if (others) others.push(node);
    else this.byAddress.set(address, [node]);
    return node;
  }

  /** One for each context in which the instruction is reached. */
  reachedAt(address: number): ReachedNode[] {
    return this.byAddress.get(address)?.filter(isReached) ?? [];
  }

  factsOf(node: FlowNode): InstructionFacts {
    return (node.facts ??= new InstructionFacts());
  }

  successorsOf(node: FlowNode): Successors {
    return (node.successors ??= this.findSuccessors(node));
  }

  /** The instruction that falls into this one, among those whose successors are known. */
  fallingInto(node: FlowNode): FlowNode | undefined {
    const before = [1, 2, 3].flatMap((size) => this.byAddress.get(node.address - size) ?? []);
    return before.find(({ successors }) => successors?.following === node);
  }

  /** Whether PRPR decides where the node's jump, branch or call goes. */
  dependsOnPage({ address, instruction: { target } }: FlowNode): boolean {
    return this.isPaged && target !== undefined && target < PAGE_SIZE && pageOf(address) === STATIC_PAGE;
  }

  /** The physical address that a PC means for code at `address`, unless PRPR decides. */
  seenFrom(address: number, pc: number): number {
    return physicalAddress(pc & 0xfff, pageOf(address) === STATIC_PAGE ? 0 : pageOf(address));
  }

  private findSuccessors(node: FlowNode): Successors {
    const { address, context, instruction } = node;
    const { form, target } = instruction;
    const goesOn = fallsThrough(form) || (form.flow === 'return' && context === 'main');
    const following = goesOn
      ? this.nodeAt(this.seenFrom(address, programAddress(address) + form.size), context)
      : undefined;
    const places =
      target === undefined
        ? []
        : this.dependsOnPage(node)
          ? this.switchedPages.map((page) => physicalAddress(target, page))
          : [this.seenFrom(address, target)];
    const isCall = form.flow === 'call';
    const targets = places.flatMap(
      (place) => this.nodeAt(place, isCall && context === 'main' ? 'called' : context) ?? [],
    );
    return { following, targets, all: [...(isCall ? [] : targets), ...(following ? [following] : [])] };
  }
}
