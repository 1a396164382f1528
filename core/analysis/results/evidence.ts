import type { RateClaim } from '../graph/claims';
import { isReached, type ReachedNode } from '../graph/graph';
import { ReachableGraph } from '../graph/reachable-graph';
import type { Interpreter } from '../interpreter/interpreter';
import { Accesses } from './accesses';
import type { Figures, LoopFigures } from './figures';

/** What the source adds to the image. */
export interface SourceFacts {
  readonly rates: readonly RateClaim[];
  /** The label at a physical address, if it has one. */
  readonly labelAt: (address: number) => string | undefined;
}

/** What the proofs of the whole program start from. */
export interface Evidence extends SourceFacts {
  readonly interpreter: Interpreter;
  readonly reachable: ReachableGraph;
  readonly accesses: Accesses;
  readonly figures: Figures;
  readonly loops: readonly LoopFigures[];
}

export function evidenceOf(interpreter: Interpreter, figures: Figures, { rates, labelAt }: SourceFacts): Evidence {
  const { sets, layout, graph, interrupts } = interpreter.semantics;
  const nodesOf = (indexes: readonly number[]): ReachedNode[] =>
    indexes.map((index) => graph.nodes[index]).filter(isReached);
  const reachable = new ReachableGraph(
    graph,
    graph.nodes.filter(isReached),
    ({ facts }) => nodesOf(facts.next),
    ({ facts }) => nodesOf(facts.callees),
  );
  const accesses = new Accesses(reachable, sets, layout, interrupts.effects);
  const loops = figures.loops(interpreter.iterator.claims);
  return { interpreter, reachable, accesses, figures, loops, rates, labelAt };
}
