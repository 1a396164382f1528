import { type Budget, OutOfBudget } from '../budget';
import { stronglyConnected } from './components';
import { counterOf, highByteStep, stepTestedBy, type WaysOf } from './counters';
import type { FlowGraph, FlowNode } from './graph';

/** The code of a routine or of one turn of a loop, in an order in which control only goes forward. */
export interface Region {
  /** A routine's entry, or the instruction at which each turn of a loop starts. */
  readonly head: FlowNode;
  readonly parts: readonly (FlowNode | Loop)[];
  /** For each node, the position of the part that holds it. */
  readonly positions: ReadonlyMap<FlowNode, number>;
}

export interface Loop extends Region {
  readonly isLoop: true;
  /** The conditional branches that can leave it. */
  readonly exits: ReadonlySet<FlowNode>;
  /** The nodes that lead back to the head without ending a turn, because an inner loop starts there too. */
  readonly innerLatches: readonly FlowNode[];
  /** An INC or DEC that runs once in each turn, and whose zero leads out. */
  readonly counter: FlowNode | undefined;
}

export const isLoop = (part: Region | FlowNode): part is Loop => 'isLoop' in part;

const DEEPEST_NESTING = 24;
const MOST_EXITS_OF_COUNTED_LOOP = 3;

/** Finds the loops of routines, and the loops in those. */
export class Regions {
  private readonly routines = new Map<FlowNode, Region>();
  private readonly allWays: WaysOf;

  constructor(
    graph: FlowGraph,
    private readonly budget: Budget,
    /** The addresses that have a `@loop`. */
    private readonly claimed: ReadonlySet<number>,
  ) {
    this.allWays = (node) => graph.waysOf(node).all;
  }

  routineAt(entry: FlowNode): Region {
    let region = this.routines.get(entry);
    if (!region) this.routines.set(entry, (region = this.arrange(entry, [entry], this.allWays, 0)));
    return region;
  }

  private arrange(head: FlowNode, nodes: readonly FlowNode[], waysOf: WaysOf, nesting: number): Region {
    if (nesting > DEEPEST_NESTING) throw new OutOfBudget();
    const positions = new Map<FlowNode, number>();
    const parts = stronglyConnected(nodes, waysOf).map((group, position) => {
      this.budget.spend(4 * group.length);
      for (const node of group) positions.set(node, position);
      const goesRound = group.length > 1 || waysOf(group[0]).includes(group[0]);
      return goesRound ? this.loopOf(group, waysOf, nesting + 1) : group[0];
    });
    return { head, parts, positions };
  }

  private loopOf(group: readonly FlowNode[], outerWays: WaysOf, nesting: number): Loop {
    const members = new Set(group);
    const inside: WaysOf = (node) => outerWays(node).filter((next) => members.has(next));
    const exits = this.exitsOf(members);
    const isClaimed = group.some(({ address }) => this.claimed.has(address));
    const head = (isClaimed ? undefined : highByteStep(group, exits, inside)) ?? group[0];
    const latches = group.filter((node) => outerWays(node).includes(head));
    const innerLatches = this.latchesOfInnerLoop(head, group, latches, inside);
    const waysOf: WaysOf = (node) => inside(node).filter((next) => next !== head || innerLatches.includes(node));
    const region = this.arrange(head, group, waysOf, nesting);
    const ownLatches = latches.filter((latch) => !innerLatches.includes(latch));
    const counters =
      exits.length <= MOST_EXITS_OF_COUNTED_LOOP
        ? exits.map((exit) => counterOf(head, group, region.parts, exit, ownLatches, waysOf))
        : [];
    const counter = counters.find((step) => step);
    return { ...region, isLoop: true, exits: new Set(exits), innerLatches, counter };
  }

  /**
   * Nested loops often share their first line, as in `dec low`, `jrnz`, `dec high`, `jrnz`. The two arms of a choice
   * may both jump back too, and those are one loop. An inner loop is left in just one way, or by a counter.
   */
  private latchesOfInnerLoop(
    head: FlowNode,
    group: readonly FlowNode[],
    latches: FlowNode[],
    inside: WaysOf,
  ): FlowNode[] {
    const distance = ({ address }: FlowNode): number => (address - head.address) & 0xffff;
    latches.sort((left, right) => distance(left) - distance(right));
    for (let count = latches.length - 1; count > 0; count--) {
      this.budget.spend(4 * group.length);
      const kept = latches.slice(0, count);
      const [inner] = stronglyConnected([head], (node) =>
        inside(node).filter((next) => next !== head || kept.includes(node)),
      );
      const members = new Set(inner);
      const exits = this.exitsOf(members);
      const intoOuter = exits.filter((exit) => inside(exit).some((next) => !members.has(next)));
      if (intoOuter.length === 1 && (exits.length === 1 || stepTestedBy(intoOuter[0], inner))) return kept;
    }
    return [];
  }

  private exitsOf(members: ReadonlySet<FlowNode>): FlowNode[] {
    return [...members].filter((node) => {
      const ways = this.allWays(node);
      return node.instruction.form.flow === 'branch' && (ways.length < 2 || ways.some((next) => !members.has(next)));
    });
  }
}
