import type { FlowNode } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { WINDOW_START } from '../../isa/memory-map';
import type { DataFlow } from './data-flow';

/** The variables of a pointer that runs on from one window into the next. */
export interface Carry {
  readonly pointer: number;
  readonly window: number;
}

/** A handler that comes in the middle of the step finds an address that depends on where the windows end. */
function isWatched(flow: DataFlow, nodes: readonly FlowNode[], { pointer, window }: Carry): boolean {
  const handlers = flow.survey.from(nodes.flatMap((node) => flow.handlersAt(node).map(({ slot }) => slot)));
  return [...handlers].some(
    (node) =>
      pointerOf(node.instruction.form) === pointer ||
      flow.operandOf(node).cells.some((cell) => cell === pointer || cell === window),
  );
}

/** By address, the four instructions of each `inc d`, `jrr 7,d,on`, `ldi d,40h`, `inc w`. Together they are one step. */
export function carriesIn(flow: DataFlow): Map<number, Carry> {
  const { survey } = flow;
  const carries = new Map<number, Carry>();
  const only = (node: FlowNode | undefined): FlowNode | undefined =>
    node && survey.previous(node).length === 1 && survey.callersOf(node).length === 0 ? node : undefined;
  for (const step of survey.nodes) {
    const { form, data: pointer } = step.instruction;
    const test = form.mnemonic === 'inc' && pointer !== undefined ? only(survey.next(step).at(0)) : undefined;
    if (!test || pointer === undefined) continue;
    const { form: branch, data, bit } = test.instruction;
    if (branch.flow !== 'branch' || data !== pointer || bit !== 7) continue;
    const first = only(branch.mnemonic === 'jrr' ? test.successors?.following : test.successors?.targets.at(0));
    const both = [first, first && only(survey.next(first).at(0))];
    const restart = both.find(
      (node) =>
        node?.instruction.form.mnemonic === 'ldi' &&
        node.instruction.data === pointer &&
        node.instruction.immediate === WINDOW_START,
    );
    const turn = both.find((node) => node?.instruction.form.mnemonic === 'inc');
    const window = turn?.instruction.data;
    if (!restart || !turn || window === undefined || window === pointer) continue;
    if (isWatched(flow, [test, restart, turn], { pointer, window })) continue;
    for (const { address } of [step, test, restart, turn]) carries.set(address, { pointer, window });
  }
  return carries;
}
