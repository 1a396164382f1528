import { stronglyConnected } from './components';
import type { FlowGraph, FlowNode } from './graph';

export type SuccessorsOf = (node: FlowNode) => readonly FlowNode[];

const LARGEST_COUNTING_LOOP = 24;

const changesOperand = ({ instruction: { form } }: FlowNode): boolean =>
  form.access === 'modify' || form.access === 'write';

/**
 * In a loop that counts with two bytes, the instruction that steps the high one. With that as the head, the steps of
 * the low byte are an inner loop, and each byte bounds its own loop even when their values are not known.
 */
export function highByteStep(
  graph: FlowGraph,
  group: readonly FlowNode[],
  exits: readonly FlowNode[],
  inside: SuccessorsOf,
): FlowNode | undefined {
  if (group.length > LARGEST_COUNTING_LOOP) return undefined;
  const tested = exits.map((exit) => {
    const setter = zeroSetter(graph, exit) ?? graph.fallingInto(exit);
    return setter && (setter.instruction.data ?? graph.fallingInto(setter)?.instruction.data);
  });
  return group.find((step) => {
    const { data } = step.instruction;
    if (!changesOperand(step) || data === undefined || !tested.includes(data)) return false;
    if (group.some((other) => other !== step && changesOperand(other) && other.instruction.data === data)) return false;
    const [inner] = stronglyConnected([group[0]], (node) => inside(node).filter((next) => next !== step));
    const leadsOut = inner.filter((node) => inside(node).some((next) => !inner.includes(next)));
    const isCarry = leadsOut.length === 1 && leadsOut[0].instruction.form.mode === 'relative';
    return (
      step !== group[0] &&
      inner.length > 1 &&
      isCarry &&
      inner.some(changesOperand) &&
      inner.some(({ instruction }) => instruction.form.access === 'read')
    );
  });
}

/** The instruction whose Z a branch tests, when control falls from one to the other. */
function zeroSetter(graph: FlowGraph, branch: FlowNode): FlowNode | undefined {
  const { mnemonic } = branch.instruction.form;
  if (mnemonic !== 'jrz' && mnemonic !== 'jrnz') return undefined;
  let node: FlowNode | undefined = branch;
  do node = graph.fallingInto(node);
  while (node?.instruction.form.z === 'kept' && node.instruction.form.flow === 'next');
  return node;
}

/** The INC or DEC whose zero makes this branch leave the loop. */
export function stepThatEnds(graph: FlowGraph, exit: FlowNode, members: ReadonlySet<FlowNode>): FlowNode | undefined {
  const step = zeroSetter(graph, exit);
  const { targets, following } = graph.successorsOf(exit);
  const [whileNotZero, whenZero] =
    exit.instruction.form.mnemonic === 'jrnz' ? [targets.at(0), following] : [following, targets.at(0)];
  const isStep = step?.instruction.form.access === 'modify' && step.instruction.data !== undefined && members.has(step);
  return isStep && whileNotZero && members.has(whileNotZero) && !(whenZero && members.has(whenZero)) ? step : undefined;
}

/** Whether each turn runs the step, and then straight on the branch that tests it. */
export function isOnEveryTurn(
  step: FlowNode,
  exit: FlowNode,
  head: FlowNode,
  latches: readonly FlowNode[],
  successorsOf: SuccessorsOf,
): boolean {
  const avoiding = (starts: readonly FlowNode[], avoided: FlowNode): Set<FlowNode> => {
    const reached = new Set(starts);
    for (const node of reached) if (node !== avoided) for (const next of successorsOf(node)) reached.add(next);
    return reached;
  };
  const withoutStep = avoiding([head], step);
  const between = [...avoiding([step], exit)].slice(1);
  return [...between, ...latches].every((node) => node === step || !withoutStep.has(node));
}
