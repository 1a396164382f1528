// What can be asked of the analysis. Rules see nothing else of the interpreter, its domain or its graphs.
export { A, C, CPU_REGISTERS, X, Y, Z } from './domain/layout';
export { FEW_VALUES } from './domain/intent';
export type { Findings, HandlerFacts, Held } from './findings';
export { type FlowNode, isReached, type ReachedNode, returns } from './graph/graph';
export { isOfProgram, type ReachableGraph } from './graph/reachable-graph';
export type { Loop } from './graph/regions';
export { isNop } from './graph/vectors';
export type { Doubt } from './results/doubts';
export type { LoopFigures } from './results/figures';
export { type CellLiveness, Liveness, MOST_TRACKED, type UseDef } from './results/liveness';
export type { Signature } from './results/signatures';
export type { StackLevel } from './results/stack';
export type { WatchdogProof } from './results/watchdog';
export { MOST_TARGETS } from './interpreter/memory';
