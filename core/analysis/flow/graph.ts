import { appended } from '../../text/small-lists';
import { selectedPage } from '../../devices/paging';
import { AddressTable } from '../../isa/address-table';
import type { Instruction } from '../../isa/decode';
import { PAGE_SIZE, pageOf, physicalAddress, programAddress, STATIC_PAGE } from '../../isa/memory-map';
import {
  type FactRules,
  type Facts,
  factsAfter,
  factsOnBranch,
  mergeFacts,
  NOTHING_KNOWN,
  storedValue,
  UNKNOWN,
} from './facts';

/** In `reset` and `main` the stack is empty, so returns fall through; `reset` lasts until the first RETI. */
export type FlowContext = 'reset' | 'main' | 'routine';

const NO_NODES: readonly FlowNode[] = [];
export const UNKNOWN_PAGE = 16;
const PAGE_BITS = (1 << (UNKNOWN_PAGE + 1)) - 1;
/** In `FlowNode.exits`: a RETI may run before this routine returns. */
export const RUNS_RETI = 1 << (UNKNOWN_PAGE + 1);
/** In `FlowNode.exits`: this routine may end in a RET. */
export const ENDS_IN_RET = RUNS_RETI << 1;

/** An instruction, as reached with one page selected and in one context. */
export interface FlowNode {
  /** Its position in `FlowGraph.nodes`. */
  readonly index: number;
  /** Physical. */
  readonly address: number;
  readonly page: number;
  readonly context: FlowContext;
  readonly instruction: Instruction;
  /** A list of just this node. Most lists of nodes hold one, and they all share this. */
  alone: readonly FlowNode[];
  facts: Facts;
  /** Within the routine. After a call: where it goes on once the callee has returned. */
  next: readonly FlowNode[];
  /** The nodes that have this one in `next` or as `callee`. */
  previous: readonly FlowNode[];
  callee: FlowNode | undefined;
  /** The physical address that its jump, call or branch goes to. */
  target: number | undefined;
  /** One bit for each page that may be selected when the routine returns, RUNS_RETI and ENDS_IN_RET. */
  exits: number;
  /** Control may go from here to something that is not code. */
  leavesCode: boolean;
  /** It goes into 000h-7FFh while PRPR is not known. */
  guessesPage: boolean;
}

/** Where the graph gets its instructions. */
export interface CodeSource extends FactRules {
  readonly paged: boolean;
  /** Undefined where there is no code. */
  fetch(address: number): Instruction | undefined;
  /** The physical address that the author meant a jump to go to. */
  intendedTarget(address: number): number | undefined;
}

function withNode(list: readonly FlowNode[], node: FlowNode): readonly FlowNode[] {
  return list.length === 0 ? node.alone : appended(list, node);
}

/** The ST6 has no indirect jumps, so following every path from the entries finds all that can run. */
export class FlowGraph {
  readonly nodes: FlowNode[] = [];
  private readonly byAddress = new AddressTable<readonly FlowNode[]>();
  private readonly toVisit: FlowNode[] = [];
  private readonly grown: FlowNode[] = [];

  constructor(private readonly code: CodeSource) {}

  /** Adds an entry and all that it reaches. `page` counts for an entry in the static page only. */
  explore(address: number, context: FlowContext, page: number): FlowNode | undefined {
    const visible = this.code.paged ? (pageOf(address) === STATIC_PAGE ? page : pageOf(address)) : 0;
    const entry = this.reach(programAddress(address), visible, context, NOTHING_KNOWN);
    for (let node = this.toVisit.pop(); node; node = this.toVisit.pop()) this.visit(node);
    return entry;
  }

  /** Empty for an address that never runs. */
  nodesAt(address: number): readonly FlowNode[] {
    return this.byAddress.get(address) ?? NO_NODES;
  }

  private reach(pc: number, page: number, context: FlowContext, facts: Facts): FlowNode | undefined {
    const address = physicalAddress(pc, page);
    const others = this.nodesAt(address);
    for (const known of others) {
      if (known.page !== page || known.context !== context) continue;
      const merged = mergeFacts(known.facts, facts);
      if (merged !== known.facts) this.toVisit.push(known);
      known.facts = merged;
      return known;
    }
    const instruction = others.length > 0 ? others[0].instruction : this.code.fetch(address);
    if (!instruction) return undefined;
    const node: FlowNode = {
      index: this.nodes.length,
      address,
      page,
      context,
      instruction,
      alone: NO_NODES,
      facts,
      next: NO_NODES,
      previous: NO_NODES,
      callee: undefined,
      target: undefined,
      exits: 0,
      leavesCode: false,
      guessesPage: false,
    };
    node.alone = [node];
    this.nodes.push(node);
    this.byAddress.set(address, withNode(others, node));
    this.toVisit.push(node);
    return node;
  }

  private visit(node: FlowNode): void {
    const { instruction, facts, page, context } = node;
    const { flow, mnemonic } = instruction.form;
    if (flow === 'next' || flow === 'sleep') {
      this.fallThrough(node, this.pageAfter(node), context, factsAfter(instruction, facts, this.code));
    } else if (flow === 'jump') this.link(node, this.reachTarget(node, context, facts));
    else if (flow === 'branch') {
      const taken = factsOnBranch(instruction, facts, true, this.code);
      const notTaken = factsOnBranch(instruction, facts, false, this.code);
      if (taken) this.link(node, this.reachTarget(node, context, taken));
      if (notTaken) this.fallThrough(node, page, context, notTaken);
    } else if (flow === 'call') this.visitCall(node);
    else {
      this.addExits(node, (context === 'routine' ? 1 << page : 0) | (mnemonic === 'reti' ? RUNS_RETI : ENDS_IN_RET));
      if (context !== 'routine') this.fallThrough(node, page, mnemonic === 'reti' ? 'main' : context, NOTHING_KNOWN);
    }
  }

  private visitCall(node: FlowNode): void {
    if (!node.callee) {
      node.callee = this.reachTarget(node, 'routine', NOTHING_KNOWN);
      if (node.callee) node.callee.previous = withNode(node.callee.previous, node);
      node.leavesCode ||= !node.callee;
    }
    // A callee that cannot be followed is taken to return, with the page as it was.
    const exits = node.callee ? node.callee.exits : 1 << node.page;
    this.addExits(node, exits & RUNS_RETI);
    const context = node.context === 'reset' && exits & RUNS_RETI ? 'main' : node.context;
    for (let page = 0; (exits & PAGE_BITS) >> page !== 0; page++) {
      if (exits & (1 << page)) this.fallThrough(node, page, context, NOTHING_KNOWN);
    }
  }

  private pageAfter({ instruction, facts, page }: FlowNode): number {
    const { device, paged } = this.code;
    if (!paged || instruction.data !== device.prpr || instruction.form.access === 'read') return page;
    const value = storedValue(instruction, facts);
    return value === UNKNOWN ? UNKNOWN_PAGE : selectedPage(device, value);
  }

  private fallThrough(node: FlowNode, page: number, context: FlowContext, facts: Facts): void {
    const pc = (programAddress(node.address) + node.instruction.form.size) & 0xfff;
    // Code in a switched page can only go on if its own page is selected again.
    const visible = page === UNKNOWN_PAGE && pc < PAGE_SIZE ? pageOf(node.address) : page;
    this.link(node, this.reach(pc, visible, context, facts));
  }

  private reachTarget(node: FlowNode, context: FlowContext, facts: Facts): FlowNode | undefined {
    const pc = node.instruction.target;
    if (pc === undefined) return undefined;
    let { page } = node;
    if (page === UNKNOWN_PAGE && pc < PAGE_SIZE) {
      node.guessesPage = true;
      const intended = this.code.intendedTarget(node.address);
      if (intended === undefined) return undefined;
      page = pageOf(intended);
    }
    node.target = physicalAddress(pc, page);
    return this.reach(pc, page, context, facts);
  }

  private link(from: FlowNode, to: FlowNode | undefined): void {
    if (!to) from.leavesCode = true;
    else if (!from.next.includes(to)) {
      from.next = withNode(from.next, to);
      to.previous = withNode(to.previous, from);
      this.addExits(from, to.exits);
    }
  }

  /** Passes new exits back along the routine, and has its callers looked at again. */
  private addExits(start: FlowNode, exits: number): void {
    if ((exits & ~start.exits) === 0) return;
    start.exits |= exits;
    const { grown } = this;
    grown.push(start);
    for (let node = grown.pop(); node; node = grown.pop()) {
      for (const before of node.previous) {
        if (before.callee === node) this.toVisit.push(before);
        if ((node.exits & ~before.exits) === 0 || !before.next.includes(node)) continue;
        before.exits |= node.exits;
        grown.push(before);
      }
    }
  }
}

/** With the stack empty, a return goes on to the next instruction instead. */
export function returns({ context, instruction }: FlowNode): boolean {
  return context === 'routine' && instruction.form.flow === 'return';
}

/** What can be reached from the entries without entering a callee, and without passing a node that `stops`. */
export function reachedFrom(entries: readonly FlowNode[], stops?: (node: FlowNode) => boolean): Set<FlowNode> {
  const seen = new Set(entries);
  for (const node of seen) if (!stops?.(node)) for (const next of node.next) seen.add(next);
  return seen;
}

/** The nodes of the routine that starts at `entry`, without those of its callees. */
export function bodyOf(entry: FlowNode): FlowNode[] {
  return [...reachedFrom([entry])];
}
