import type { FlowNode } from './graph';
import { stronglyConnected } from './components';

export type WaysOf = (node: FlowNode) => readonly FlowNode[];

const LARGEST_COUNTING_LOOP = 24;

const fallingInto = (node: FlowNode, group: readonly FlowNode[]): FlowNode | undefined =>
  group.find(({ ways, address }) => ways?.following === node && address < node.address);

/**
 * In a loop that counts with two bytes, the instruction that steps the high one. With that as the head, the steps of
 * the low byte are an inner loop, and each byte bounds its own loop even when their values are not known.
 */
export function highByteStep(
  group: readonly FlowNode[],
  exits: readonly FlowNode[],
  inside: WaysOf,
): FlowNode | undefined {
  if (group.length > LARGEST_COUNTING_LOOP) return undefined;
  const tested = exits.flatMap((exit) => {
    const before = fallingInto(exit, group);
    return [before, before && fallingInto(before, group)].map((node) => node?.instruction.data);
  });
  const changes = (node: FlowNode): boolean =>
    node.instruction.form.access === 'modify' || node.instruction.form.access === 'write';
  return group.find((step) => {
    const { data } = step.instruction;
    if (!changes(step) || data === undefined || !tested.includes(data)) return false;
    if (group.some((other) => other !== step && changes(other) && other.instruction.data === data)) return false;
    const [inner] = stronglyConnected([group[0]], (node) => inside(node).filter((next) => next !== step));
    const leadsOut = inner.filter((node) => inside(node).some((next) => !inner.includes(next)));
    const isCarry = leadsOut.length === 1 && leadsOut[0].instruction.form.mode === 'relative';
    return (
      step !== group[0] &&
      inner.length > 1 &&
      isCarry &&
      inner.some(changes) &&
      inner.some(({ instruction }) => instruction.form.access === 'read')
    );
  });
}

/** The INC or DEC whose zero a branch tests. */
export function stepTestedBy(branch: FlowNode, group: readonly FlowNode[]): FlowNode | undefined {
  const { mnemonic } = branch.instruction.form;
  if (mnemonic !== 'jrz' && mnemonic !== 'jrnz') return undefined;
  let node: FlowNode | undefined = branch;
  do node = fallingInto(node, group);
  while (node?.instruction.form.z === 'kept' && node.instruction.form.flow === 'next');
  return node?.instruction.form.access === 'modify' && node.instruction.data !== undefined ? node : undefined;
}

export function counterOf(
  head: FlowNode,
  group: readonly FlowNode[],
  parts: readonly object[],
  exit: FlowNode,
  latches: FlowNode[],
  waysOf: WaysOf,
): FlowNode | undefined {
  const step = stepTestedBy(exit, group);
  const whileNotZero = exit.instruction.form.mnemonic === 'jrnz' ? exit.ways?.targets[0] : exit.ways?.following;
  const whenZero = exit.ways?.all.find((next) => next !== whileNotZero);
  if (!step || !parts.includes(step) || !whileNotZero || !group.includes(whileNotZero)) return undefined;
  if (whenZero && group.includes(whenZero)) return undefined;
  const withoutStep = new Set([head]);
  for (const node of withoutStep) if (node !== step) for (const next of waysOf(node)) withoutStep.add(next);
  withoutStep.delete(step);
  return [exit, ...latches].some((node) => withoutStep.has(node)) ? undefined : step;
}
