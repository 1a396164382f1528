import type { Budget } from '../budget';
import { stronglyConnected } from './components';
import { highByteStep, isOnEveryTurn, stepThatEnds, type SuccessorsOf } from './counters';
import type { FlowGraph, FlowNode } from './graph';

/** The code of a routine or of one turn of a loop, in an order in which control only goes forward. */
export interface Region {
  /** A routine's entry, or the instruction at which each turn of a loop starts. */
  readonly head: FlowNode;
  readonly elements: readonly (FlowNode | Loop)[];
  /** For each node, the position of the element that holds it. */
  readonly positions: ReadonlyMap<FlowNode, number>;
}

export interface Loop extends Region {
  readonly isLoop: true;
  /** Physical. A loop that is entered by a jump to its test has its first line above its head. */
  readonly firstLine: number;
  /** The conditional branches that can leave it. */
  readonly exits: ReadonlySet<FlowNode>;
  /** The nodes that lead back to the head without ending a turn, because an inner loop starts there too. */
  readonly innerLatches: readonly FlowNode[];
  /** An INC or DEC that runs once in each turn, and whose zero leads out. */
  readonly counter: FlowNode | undefined;
  /** For loops that nest too deeply to be told apart: all the places that they jump back to. */
  readonly tangledHeads?: readonly FlowNode[];
}

export const isLoop = (element: Region | FlowNode): element is Loop => 'isLoop' in element;

const DEEPEST_NESTING = 24;
const MOST_INNER_LATCHES = 6;
const MOST_EXITS_OF_COUNTED_LOOP = 3;

/** Puts each routine into a weak topological order: its loops, and the loops in those (Bourdoncle, FMPA 1993). */
export class Regions {
  private readonly routines = new Map<FlowNode, Region>();
  /** For each node, one that stands for all that share a cycle with it. */
  private readonly cycles = new Map<FlowNode, FlowNode>();
  private readonly allSuccessors: SuccessorsOf;

  constructor(
    private readonly graph: FlowGraph,
    private readonly budget: Budget,
    /** The addresses at which routines start. */
    private readonly entries: ReadonlySet<number>,
    private readonly claims: readonly { readonly address: number }[],
  ) {
    this.allSuccessors = (node) => graph.successorsOf(node).all;
  }

  /** It ends where it jumps or falls into another routine for good, which is a tail call. */
  routineAt(entry: FlowNode): Region {
    const known = this.routines.get(entry);
    if (known) return known;
    const { cycles, entries, allSuccessors } = this;
    const unseen: SuccessorsOf = (node) => allSuccessors(node).filter((next) => !cycles.has(next));
    for (const group of cycles.has(entry) ? [] : stronglyConnected([entry], unseen))
      for (const node of group) cycles.set(node, group[0]);
    const isTailCall = (from: FlowNode, to: FlowNode): boolean =>
      to.context !== 'main' && entries.has(to.address) && cycles.get(from) !== cycles.get(to);
    const region = this.arrange(
      entry,
      [entry],
      (node) => allSuccessors(node).filter((next) => !isTailCall(node, next)),
      0,
    );
    this.routines.set(entry, region);
    return region;
  }

  private arrange(head: FlowNode, nodes: readonly FlowNode[], successorsOf: SuccessorsOf, nesting: number): Region {
    const positions = new Map<FlowNode, number>();
    const elements = stronglyConnected(nodes, successorsOf).map((group, position) => {
      this.budget.spend(4 * group.length);
      for (const node of group) positions.set(node, position);
      const goesRound = group.length > 1 || successorsOf(group[0]).includes(group[0]);
      return goesRound ? this.loopOf(group, successorsOf, nesting + 1) : group[0];
    });
    return { head, elements, positions };
  }

  private loopOf(group: readonly FlowNode[], outerSuccessors: SuccessorsOf, nesting: number): Loop {
    const { graph, claims } = this;
    const members = new Set(group);
    const within = new Map(group.map((node) => [node, outerSuccessors(node).filter((next) => members.has(next))]));
    const inside: SuccessorsOf = (node) => within.get(node) ?? [];
    const exits = this.exitsOf(members);
    const firstLine = group.reduce((first, { address }) => Math.min(first, address), Infinity);
    const loop = { isLoop: true, firstLine, exits: new Set(exits), innerLatches: [], counter: undefined } as const;
    if (nesting > DEEPEST_NESTING) return { ...loop, ...tangleOf(group, inside) };

    const isClaimed = claims.some(({ address }) => address === group[0].address || address === firstLine);
    const head = (isClaimed ? undefined : highByteStep(graph, group, exits, inside)) ?? group[0];
    const latches = group.filter((node) => inside(node).includes(head));
    const innerLatches = this.latchesOfInnerLoop(head, latches, inside);
    const forward: SuccessorsOf = (node) => inside(node).filter((next) => next !== head || innerLatches.includes(node));
    const region = this.arrange(head, group, forward, nesting);
    const ownLatches = latches.filter((latch) => !innerLatches.includes(latch));
    const counters = (exits.length <= MOST_EXITS_OF_COUNTED_LOOP ? exits : []).flatMap((exit) => {
      const step = stepThatEnds(graph, exit, members);
      return step && region.elements.includes(step) && isOnEveryTurn(step, exit, head, ownLatches, forward) ? step : [];
    });
    return { ...loop, ...region, innerLatches, counter: counters.at(0) };
  }

  /**
   * Nested loops often share their first line, as in `dec low`, `jrnz`, `dec high`, `jrnz`, or a poll at the top of a
   * main loop. The cases of a dispatcher all jump back too, and those are one loop.
   */
  private latchesOfInnerLoop(head: FlowNode, latches: FlowNode[], inside: SuccessorsOf): FlowNode[] {
    const distance = ({ address }: FlowNode): number => (address - head.address) & 0xffff;
    latches.sort((left, right) => distance(left) - distance(right));
    for (let count = Math.min(latches.length - 1, MOST_INNER_LATCHES); count > 0; count--) {
      const kept = latches.slice(0, count);
      const groups = stronglyConnected([head], (node) =>
        inside(node).filter((next) => next !== head || kept.includes(node)),
      );
      this.budget.spend(4 * groups.length);
      const members = new Set(groups[0]);
      const exits = this.exitsOf(members);
      const [exit, other] = exits.filter((node) => inside(node).some((next) => !members.has(next)));
      if (!exit || other) continue;
      // A test that only decides whether to go round: the latch itself, or a branch over a jump back.
      const isOverJump = kept[0].instruction.form.flow === 'jump' && inside(exit).includes(kept[0]);
      const polls = count === 1 && exits.length === 1 && (exit === kept[0] || isOverJump);
      if (polls || stepThatEnds(this.graph, exit, members)) return kept;
    }
    return [];
  }

  private exitsOf(members: ReadonlySet<FlowNode>): FlowNode[] {
    return [...members].filter((node) => {
      const all = this.allSuccessors(node);
      return node.instruction.form.flow === 'branch' && (all.length < 2 || all.some((next) => !members.has(next)));
    });
  }
}

function tangleOf(group: readonly FlowNode[], inside: SuccessorsOf): Region & Pick<Loop, 'tangledHeads'> {
  const positions = new Map(group.map((node, position) => [node, position]));
  const heads = group.flatMap((node, position) =>
    inside(node).filter((next) => (positions.get(next) ?? 0) <= position),
  );
  return { head: group[0], elements: group, positions, tangledHeads: [...new Set(heads)] };
}
