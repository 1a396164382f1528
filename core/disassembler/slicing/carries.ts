import type { FlowNode, Survey } from '../../analysis';
import { WINDOW_START } from '../../isa/memory-map';

/** The variables of a pointer that runs on from one window into the next. */
export interface Carry {
  readonly pointer: number;
  readonly window: number;
}

/** By address, the four instructions of each `inc d`, `jrr 7,d,on`, `ldi d,40h`, `inc w`. Together they are one step. */
export function carriesIn(survey: Survey): Map<number, Carry> {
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
    if (restart && turn && window !== undefined && window !== pointer)
      for (const { address } of [step, test, restart, turn]) carries.set(address, { pointer, window });
  }
  return carries;
}
