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
  /** Reset, a handler or a test may be called too. */
  readonly isCalled: boolean;
  /** Of its own instructions. A tail that two routines share counts for both. */
  readonly bytes: number;
  /** Its first instruction in the survey. */
  readonly entry: FlowNode;
  /** Where a run enters it: the vector's slot for reset and a handler, else `address`. */
  readonly entryAddress: number;
}

type Role = Pick<Routine, 'kind' | 'interrupt' | 'entryAddress'>;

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
      isCalled: survey.callersOf(entry).length > 0,
      // Many routines may share one long tail, so this waits until it is asked for.
      get bytes() {
        return (bytes ??= [...survey.bodyOf([entry])].reduce((sum, { instruction }) => sum + instruction.form.size, 0));
      },
    });
  };
  const { graph, reset, vectors, tests } = survey;
  if (reset) add(startOf(graph, reset), { kind: 'reset', entryAddress: reset.address });
  for (const { slot, start, number, kind } of vectors)
    if (slot && start && kind === 'handler') add(start, { kind, interrupt: number, entryAddress: slot.address });
  for (const entry of tests) add(entry, { kind: 'test', entryAddress: entry.address });
  for (const callee of survey.nodes.flatMap((node) => survey.callees(node)))
    add(callee, { kind: 'routine', entryAddress: callee.address });
  return [...found.values()].sort((left, right) => left.address - right.address);
}

export function calleesAmong(routines: readonly Routine[]): Set<number> {
  return new Set(routines.filter(({ isCalled }) => isCalled).map(({ address }) => address));
}
