import type { Instruction } from '../../isa/decode';
import { REGISTER_ADDRESS } from '../../isa/registers';
import type { Code } from './code';
import { FlowGraph, type FlowNode, returns } from './graph';
import { ReachableGraph } from './reachable-graph';
import { likelyTarget, type Vector, vectorsOf } from './vectors';

const OPPOSITES = new Set(['jrz jrnz', 'jrnz jrz', 'jrc jrnc', 'jrnc jrc', 'jrr jrc', 'jrs jrnc']);

/** Whether the instruction just before makes a branch a jump, as `jrc` does `jrnc`. */
function makesJump(before: Instruction, { form, data, bit }: Instruction): boolean {
  const pair = `${before.form.mnemonic} ${form.mnemonic}`;
  if (OPPOSITES.has(pair)) return true;
  if (['jrr jrs', 'jrs jrr', 'set jrs', 'res jrr'].includes(pair)) return data === before.data && bit === before.bit;
  if (pair === 'sub jrz') return before.data === REGISTER_ADDRESS.a;
  return (
    before.form.mnemonic === 'ldi' && before.form.z !== 'kept' && form.mnemonic === (before.immediate ? 'jrnz' : 'jrz')
  );
}

function targetsOf(graph: FlowGraph, node: FlowNode): FlowNode[] {
  const [likely, others] = [likelyTarget(graph, node), graph.code.otherTargets?.(node.address)];
  return graph.successorsOf(node).targets.filter((target) => target === likely || others?.includes(target.address));
}

/**
 * The code that the vectors and tests lead to, whatever the values are. It takes little time, and it also holds code
 * that no run reaches as the program stands. That suits an outline and a listing, but proves nothing.
 */
export class Survey extends ReachableGraph<FlowNode> {
  readonly reset: FlowNode | undefined;
  readonly vectors: readonly Vector[];
  readonly tests: readonly FlowNode[];
  private readonly addresses: ReadonlySet<number>;

  constructor(code: Code, testAddresses: readonly number[]) {
    const graph = new FlowGraph(code);
    const reset = graph.nodeAt(code.program.entry, 'main');
    const vectors = vectorsOf(graph, 'called');
    const tests = testAddresses.flatMap((address) => graph.nodeAt(address, 'called') ?? []);
    const { next } = new Search(graph, [reset, ...vectors.map(({ slot }) => slot), ...tests]);
    const calleesOf = (node: FlowNode): FlowNode[] =>
      node.instruction.form.flow === 'call' ? targetsOf(graph, node) : [];
    super(graph, [...next.keys()], (node) => next.get(node) ?? [], calleesOf);
    [this.reset, this.vectors, this.tests] = [reset, vectors, tests];
    this.addresses = new Set(this.nodes.map(({ address }) => address));
  }

  reaches(address: number): boolean {
    return this.addresses.has(address);
  }
}

/** Goes on after a call only once the callee is found to return. */
class Search {
  readonly next = new Map<FlowNode, FlowNode[]>();
  private readonly previous = new Map<FlowNode, FlowNode[]>();
  private readonly callers = new Map<FlowNode, FlowNode[]>();
  private readonly returning = new Set<FlowNode>();
  private readonly toDo: { from: FlowNode | undefined; to: FlowNode }[] = [];

  constructor(
    private readonly graph: FlowGraph,
    entries: readonly (FlowNode | undefined)[],
  ) {
    for (const entry of entries) this.add(undefined, entry);
    for (let edge = this.toDo.pop(); edge; edge = this.toDo.pop()) this.arrive(edge.from, edge.to);
  }

  private add(from: FlowNode | undefined, to: FlowNode | undefined): void {
    if (to && !(from && this.next.get(from)?.includes(to))) this.toDo.push({ from, to });
  }

  private arrive(from: FlowNode | undefined, node: FlowNode): void {
    if (from && !this.link(from, node)) return;
    const { flow } = node.instruction.form;
    const { following } = this.graph.successorsOf(node);
    const isNew = !this.next.has(node);
    if (isNew) this.next.set(node, []);
    if (flow === 'call') return isNew ? this.enterCallee(node) : undefined;
    if (isNew && returns(node)) this.markReturning(node);
    for (const target of isNew ? targetsOf(this.graph, node) : []) this.add(node, target);
    const fellHere = from?.successors?.following === node && !from.successors.targets.includes(node);
    if (!(flow === 'branch' && fellHere && makesJump(from.instruction, node.instruction))) this.add(node, following);
  }

  /** Returns whether the edge is new. */
  private link(from: FlowNode, to: FlowNode): boolean {
    const next = listIn(this.next, from);
    if (next.includes(to)) return false;
    next.push(to);
    listIn(this.previous, to).push(from);
    if (this.returning.has(to)) this.markReturning(from);
    return true;
  }

  /** A callee that cannot be followed is taken to return. */
  private enterCallee(call: FlowNode): void {
    const callees = targetsOf(this.graph, call);
    if (callees.length === 0 || callees.some((callee) => this.returning.has(callee)))
      this.add(call, call.successors?.following);
    else for (const callee of callees) listIn(this.callers, callee).push(call);
    for (const callee of callees) this.add(undefined, callee);
  }

  private markReturning(last: FlowNode): void {
    const toMark = [last];
    for (let node = toMark.pop(); node; node = toMark.pop()) {
      if (this.returning.has(node)) continue;
      this.returning.add(node);
      toMark.push(...(this.previous.get(node) ?? []));
      for (const call of this.callers.get(node) ?? []) this.add(call, call.successors?.following);
    }
  }
}

function listIn(lists: Map<FlowNode, FlowNode[]>, key: FlowNode): FlowNode[] {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  return list;
}
