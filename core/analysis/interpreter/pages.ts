import { selectedPage } from '../../devices/peripherals/memory';
import { pageOf, physicalAddress, STATIC_PAGE } from '../../isa/memory-map';
import type { FlowGraph, FlowNode } from '../graph/graph';
import type { InstructionFacts } from '../graph/instruction-facts';
import { ANY, type ByteSet, type ByteSets, isSingle, type Operation } from '../domain/byte-sets';
import { meantValues, UNSURE } from '../domain/cell';
import { FEW_VALUES } from '../domain/intent';
import type { State } from '../domain/state';
import type { Store } from './store';

/** Follows PRPR, in a program of more than 4K. */
export class Pages {
  private readonly prpr: number;
  private readonly pageOf: Operation;

  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly graph: FlowGraph,
  ) {
    const { device } = graph.code.program;
    this.prpr = device.prpr ?? 0;
    this.pageOf = { of: (value) => selectedPage(device, value), widest: ANY };
  }

  /** The physical addresses that a jump, branch or call may go to. */
  targetsOf(state: State, node: FlowNode, facts: InstructionFacts): number[] {
    const { graph, sets } = this;
    const { address, instruction } = node;
    const pc = instruction.target;
    if (pc === undefined) return [];
    if (!graph.dependsOnPage(node)) return [graph.seenFrom(address, pc)];
    const pages = this.selected(state, facts);
    if (isSingle(pages)) return [physicalAddress(pc, pages)];
    const intended = graph.code.intendedTarget(address);
    const areFew = sets.size(meantValues(this.store.get(state, this.prpr))) <= FEW_VALUES && sets.size(pages) > 0;
    if (intended === undefined && areFew) return sets.members(pages).map((page) => physicalAddress(pc, page));
    facts.page = 'guessed';
    return intended === undefined ? [] : [intended];
  }

  /** False if the instruction's own page is certainly not the one that is selected. */
  isVisible(state: State, { address, context }: FlowNode, facts: InstructionFacts): boolean {
    if (pageOf(address) === STATIC_PAGE || context === 'dormant') return true;
    const pages = this.selected(state, facts);
    if (!isSingle(pages)) facts.page ??= 'in doubt';
    return !isSingle(pages) || pages === pageOf(address);
  }

  private selected(state: State, facts: InstructionFacts): ByteSet {
    const cell = this.store.get(state, this.prpr);
    if (cell & UNSURE) facts.page ??= 'in doubt';
    return this.sets.apply(this.pageOf, meantValues(cell));
  }
}
