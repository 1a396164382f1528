import type { Entries, VectorEntry } from './flow/entries';
import { ENDS_IN_RET, type FlowNode, RUNS_RETI } from './flow/graph';

/** A handler's call of a routine that runs RETI. Interrupts get in from then on, while the handler still runs. */
export interface Reentry {
  readonly vector: VectorEntry;
  readonly call: FlowNode;
  /** False when the routine has a RET too, as a tail has that a flag lets end either way. */
  readonly isCertain: boolean;
}

function reentriesOf(vector: VectorEntry): Reentry[] {
  const found: Reentry[] = [];
  const seen = new Set([vector.slot]);
  for (const node of seen) {
    const { callee, next } = node;
    if (callee && callee.exits & RUNS_RETI)
      found.push({ vector, call: node, isCertain: !(callee.exits & ENDS_IN_RET) });
    for (const other of [callee, ...next]) if (other && other.exits & RUNS_RETI) seen.add(other);
  }
  return found;
}

export function findReentry({ vectors }: Entries): Reentry | undefined {
  const all = vectors.filter(({ isHandler }) => isHandler).flatMap(reentriesOf);
  return all.find(({ isCertain }) => isCertain) ?? all.at(0);
}
