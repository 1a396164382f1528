import type { FlowGraph, FlowNode, ReachedNode } from './graph';

export function isOfProgram({ context }: FlowNode): boolean {
  return context !== 'test' && context !== 'dormant';
}

type Edges<Node> = (node: Node) => readonly Node[];

/** The part of a flow graph that can run, with the edges that can be taken. */
export class ReachableGraph<Node extends FlowNode = ReachedNode> {
  /** The nodes of the program itself, without its tests. */
  readonly program: readonly Node[];
  private readonly edges = new Map<FlowNode, Record<'next' | 'callees' | 'previous' | 'callers', Node[]>>();

  constructor(
    readonly graph: FlowGraph,
    readonly nodes: readonly Node[],
    nextOf: Edges<Node>,
    calleesOf: Edges<Node>,
  ) {
    this.program = nodes.filter(isOfProgram);
    for (const node of nodes)
      this.edges.set(node, { next: [...nextOf(node)], callees: [...calleesOf(node)], previous: [], callers: [] });
    for (const node of nodes) {
      for (const next of this.next(node)) this.edges.get(next)?.previous.push(node);
      for (const callee of this.callees(node)) this.edges.get(callee)?.callers.push(node);
    }
  }

  has(node: FlowNode | undefined): node is Node {
    return node !== undefined && this.edges.has(node);
  }

  /** Its successors within the routine. After a call: where it goes on once the callee has returned. */
  next(node: FlowNode): readonly Node[] {
    return this.edges.get(node)?.next ?? [];
  }

  previous(node: FlowNode): readonly Node[] {
    return this.edges.get(node)?.previous ?? [];
  }

  callees(node: FlowNode): readonly Node[] {
    return this.edges.get(node)?.callees ?? [];
  }

  callersOf(node: FlowNode): readonly Node[] {
    return this.edges.get(node)?.callers ?? [];
  }

  /** What follows these nodes without entering a callee, up to and with any node that `stops`. */
  bodyOf(entries: Iterable<FlowNode | undefined>, stops?: (node: Node) => boolean): Set<Node> {
    return this.closure(entries, (node) => (stops?.(node) ? [] : this.next(node)));
  }

  /** The same, with callees. */
  from(entries: Iterable<FlowNode | undefined>, stops?: (node: Node) => boolean): Set<Node> {
    return this.closure(entries, (node) => (stops?.(node) ? [] : [...this.callees(node), ...this.next(node)]));
  }

  /** Some nodes, and all that their calls run. */
  withCallees(nodes: Iterable<FlowNode>): Node[] {
    const own = [...nodes].filter((node) => this.has(node));
    return [...own, ...this.from(own.flatMap((node) => this.callees(node)))];
  }

  /** All from which one of these nodes can be reached, also by way of calls. */
  leadingTo(nodes: readonly FlowNode[]): Set<Node> {
    return this.closure(nodes, (node) => [...this.previous(node), ...this.callersOf(node)]);
  }

  /** The calls of every routine that holds the node. */
  callsLeadingTo(node: Node): Node[] {
    return [...this.closure([node], (other) => this.previous(other))].flatMap((other) => this.callersOf(other));
  }

  /** The nearest such instruction on a path to `start`, in its routine or a caller; failing that, any. */
  latestBefore(start: FlowNode, isWanted: (node: Node) => boolean): Node | undefined {
    return [...this.leadingTo([start])].slice(1).find(isWanted) ?? this.program.find(isWanted);
  }

  /** The node, and those before it for as long as there is only one path. */
  *straightBefore(start: Node): Generator<Node> {
    for (let node = start; ;) {
      yield node;
      if (this.previous(node).length !== 1 || this.callersOf(node).length > 0) return;
      [node] = this.previous(node);
      if (node === start) return;
    }
  }

  private closure(starts: Iterable<FlowNode | undefined>, step: Edges<Node>): Set<Node> {
    const reached = new Set([...starts].filter((node) => this.has(node)));
    for (const node of reached) for (const other of step(node)) reached.add(other);
    return reached;
  }
}
