import { type FlowGraph, type FlowNode, isVisited, type VisitedNode } from '../graph/graph';

/** The instructions that a chip or a test can run, and the ways between them that it can take. */
export class Runs {
  readonly nodes: readonly VisitedNode[];
  /** Those of the program itself, without its tests. */
  readonly program: readonly VisitedNode[];
  private readonly before: VisitedNode[][];
  private readonly callers: VisitedNode[][];

  constructor(readonly graph: FlowGraph) {
    this.nodes = graph.nodes.filter(isVisited);
    this.program = this.nodes.filter(isOfProgram);
    this.before = graph.nodes.map(() => []);
    this.callers = graph.nodes.map(() => []);
    for (const node of this.nodes) {
      for (const index of node.visits.next) this.before[index].push(node);
      for (const index of node.visits.callees) this.callers[index].push(node);
    }
  }

  /** Within the routine. After a call: where it goes on once the callee has returned. */
  next({ visits }: VisitedNode): VisitedNode[] {
    return visits.next.map((index) => this.graph.nodes[index]).filter(isVisited);
  }

  previous({ index }: FlowNode): readonly VisitedNode[] {
    return this.before[index] ?? [];
  }

  callees({ visits }: VisitedNode): VisitedNode[] {
    return visits.callees.map((index) => this.graph.nodes[index]).filter(isVisited);
  }

  /** The physical addresses that its jump, branch or call is found to go to. */
  targetsOf(node: VisitedNode): number[] {
    const { address, instruction, ways, visits } = node;
    const taken = [...this.next(node), ...this.callees(node)].filter((other) => ways?.targets.includes(other));
    const lost = visits.loss?.kind === 'no-code' ? visits.loss.address : address;
    const isJumpLost = lost !== address && lost !== address + instruction.form.size;
    return [...taken.map((other) => other.address), ...(isJumpLost ? [lost] : [])];
  }

  callersOf({ index }: FlowNode): readonly VisitedNode[] {
    return this.callers[index] ?? [];
  }

  /** All from which one of these nodes can be reached, also by way of calls. */
  leadingTo(nodes: readonly FlowNode[]): Set<FlowNode> {
    const earlier = new Set(nodes);
    for (const node of earlier)
      for (const before of [...this.previous(node), ...this.callersOf(node)]) earlier.add(before);
    return earlier;
  }

  /** The calls of every routine that holds the node. */
  callsLeadingTo(node: VisitedNode): VisitedNode[] {
    const earlier = new Set([node]);
    for (const other of earlier) for (const before of this.previous(other)) earlier.add(before);
    return [...earlier].flatMap((other) => this.callersOf(other));
  }

  /** All that runs from these nodes on, callees included, up to and with any node that `stops`. */
  from(entries: Iterable<FlowNode | undefined>, stops?: (node: VisitedNode) => boolean): Set<VisitedNode> {
    const reached = new Set([...entries].filter(isVisited));
    for (const node of reached)
      if (!stops?.(node)) for (const other of [...this.callees(node), ...this.next(node)]) reached.add(other);
    return reached;
  }

  /** The nearest such instruction on a way to `start`, in its routine or a caller; failing that, any. */
  latestBefore(start: FlowNode, isWanted: (node: VisitedNode) => boolean): VisitedNode | undefined {
    const earlier = [...this.leadingTo([start])].slice(1).filter(isVisited);
    return earlier.find(isWanted) ?? this.program.find(isWanted);
  }

  /** Some nodes, and all that their calls run. */
  withCallees(nodes: Iterable<FlowNode>): VisitedNode[] {
    const own = [...nodes].filter(isVisited);
    return [...own, ...this.from(own.flatMap((node) => this.callees(node)))];
  }
}

export function isOfProgram({ context }: FlowNode): boolean {
  return context !== 'test' && context !== 'dormant';
}
