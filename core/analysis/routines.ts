import type { FlowNode } from './graph/graph';
import type { Survey } from './graph/survey';
import { startOf } from './graph/vectors';

export interface Routine {
  readonly name: string;
  readonly kind: 'reset' | 'handler' | 'test' | 'routine';
  /** Physical. */
  readonly address: number;
  /** For a handler. */
  readonly interrupt?: number;
  /** Of its own instructions. A tail that two routines share counts for both. */
  readonly bytes: number;
  /** Its first instruction in the survey. */
  readonly entry: FlowNode;
  /** Where a run enters it: the vector's slot for reset and a handler, else `address`. */
  readonly door: number;
}

type Role = Pick<Routine, 'kind' | 'interrupt' | 'door'>;

/** Reset, the handlers, the tests and everything that is called, by address. */
export function routinesOf(survey: Survey, nameAt: (address: number) => string): Routine[] {
  const found = new Map<number, Routine>();
  const add = (entry: FlowNode, role: Role): void => {
    const { address } = entry;
    if (found.has(address)) return;
    let bytes: number | undefined;
    found.set(address, {
      ...role,
      name: nameAt(address),
      address,
      entry,
      // Many routines may share one long tail, so this waits until it is asked for.
      get bytes() {
        return (bytes ??= [...survey.bodyOf([entry])].reduce((sum, { instruction }) => sum + instruction.form.size, 0));
      },
    });
  };
  const { graph, reset, vectors, tests } = survey;
  if (reset) add(startOf(graph, reset), { kind: 'reset', door: reset.address });
  for (const { slot, start, number, kind } of vectors)
    if (slot && start && kind === 'handler') add(start, { kind, interrupt: number, door: slot.address });
  for (const entry of tests) add(entry, { kind: 'test', door: entry.address });
  for (const node of survey.next.keys()) {
    const callee = survey.calleeOf(node);
    if (callee) add(callee, { kind: 'routine', door: callee.address });
  }
  return [...found.values()].sort((left, right) => left.address - right.address);
}
