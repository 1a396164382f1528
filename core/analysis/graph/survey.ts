import type { Instruction } from '../../isa/decode';
import { REGISTER_ADDRESS } from '../../isa/registers';
import type { Code } from './code';
import { FlowGraph, type FlowNode, returns } from './graph';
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

/**
 * The code that the vectors and tests lead to, whatever the values are. It takes little time, and it also holds code
 * that no run reaches as the program stands. That suits an outline and a listing, but proves nothing.
 */
export class Survey {
  readonly graph: FlowGraph;
  readonly reset: FlowNode | undefined;
  readonly vectors: readonly Vector[];
  readonly tests: readonly FlowNode[];
  /** Each instruction that is reached, with those that follow it in its routine. */
  readonly next = new Map<FlowNode, FlowNode[]>();
  private readonly previous = new Map<FlowNode, FlowNode[]>();
  private readonly callers = new Map<FlowNode, FlowNode[]>();
  private readonly returning = new Set<FlowNode>();
  private readonly addresses = new Set<number>();
  private readonly toDo: { from: FlowNode | undefined; to: FlowNode }[] = [];

  constructor(code: Code, tests: readonly number[]) {
    const graph = (this.graph = new FlowGraph(code));
    this.reset = graph.nodeAt(code.program.entry, 'main');
    this.vectors = vectorsOf(graph, 'called');
    this.tests = tests.flatMap((address) => graph.nodeAt(address, 'called') ?? []);
    for (const entry of [this.reset, ...this.vectors.map(({ slot }) => slot), ...this.tests])
      this.add(undefined, entry);
    for (let way = this.toDo.pop(); way; way = this.toDo.pop()) this.arrive(way.from, way.to);
  }

  reaches(address: number): boolean {
    return this.addresses.has(address);
  }

  calleeOf(node: FlowNode): FlowNode | undefined {
    return node.instruction.form.flow === 'call' ? likelyTarget(this.graph, node) : undefined;
  }

  /** What follows the entries without entering a callee, and without passing a node that `stops`. */
  bodyOf(entries: readonly FlowNode[], stops?: (node: FlowNode) => boolean): Set<FlowNode> {
    const body = new Set(entries);
    for (const node of body) if (!stops?.(node)) for (const next of this.next.get(node) ?? []) body.add(next);
    return body;
  }

  private add(from: FlowNode | undefined, to: FlowNode | undefined): void {
    if (to && !(from && this.next.get(from)?.includes(to))) this.toDo.push({ from, to });
  }

  private arrive(from: FlowNode | undefined, node: FlowNode): void {
    if (from && !this.link(from, node)) return;
    const { flow } = node.instruction.form;
    const { following } = this.graph.waysOf(node);
    const isNew = !this.next.has(node);
    if (isNew) this.next.set(node, []);
    this.addresses.add(node.address);
    if (flow === 'call') return isNew ? this.enterCallee(node) : undefined;
    if (isNew && returns(node)) this.markReturning(node);
    if (isNew) this.add(node, likelyTarget(this.graph, node));
    const fellHere = from?.ways?.following === node && !from.ways.targets.includes(node);
    if (!(flow === 'branch' && fellHere && makesJump(from.instruction, node.instruction))) this.add(node, following);
  }

  /** Returns whether the way is new. */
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
    const callee = this.calleeOf(call);
    if (!callee || this.returning.has(callee)) this.add(call, call.ways?.following);
    else listIn(this.callers, callee).push(call);
    this.add(undefined, callee);
  }

  private markReturning(last: FlowNode): void {
    const toMark = [last];
    for (let node = toMark.pop(); node; node = toMark.pop()) {
      if (this.returning.has(node)) continue;
      this.returning.add(node);
      toMark.push(...(this.previous.get(node) ?? []));
      for (const call of this.callers.get(node) ?? []) this.add(call, call.ways?.following);
    }
  }
}

function listIn(lists: Map<FlowNode, FlowNode[]>, key: FlowNode): FlowNode[] {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  return list;
}
