import type { RateClaim } from '../graph/claims';
import type { ReachableGraph } from '../graph/reachable-graph';
import type { Interpreter } from '../interpreter/interpreter';
import type { Accesses } from './accesses';
import type { LoopFigures } from './figures';

/** What the proofs of the whole program start from. */
export interface Evidence {
  readonly interpreter: Interpreter;
  readonly reachable: ReachableGraph;
  readonly accesses: Accesses;
  readonly loops: readonly LoopFigures[];
  readonly rates: readonly RateClaim[];
  /** The label at a physical address, if it has one. */
  readonly labelAt: (address: number) => string | undefined;
}
