import { addressOfLevel, describeLevel } from '../describe';
import type { FlowNode, ReachedNode } from '../query';
import { placeAt, type Rule, warner } from './rule';

export const stackDepth: Rule = (analysis, report) => {
  const { vectors, plainStack, layout, reachable } = analysis.findings;
  const { name, core } = layout.device;
  const levels = core.stackLevels;
  const { depth, chain } = plainStack;
  // Only values can tell whether a routine stops calling itself.
  if (depth <= levels || (depth === Infinity && analysis.isCoarse)) return;
  const warn = warner(analysis, report, 'stack-depth');
  const related = chain.flatMap((level, index) =>
    placeAt(analysis, addressOfLevel(level), `level ${index + 1}: ${describeLevel(analysis, level)}`),
  );
  const last = chain[chain.length - 1];
  if (depth === Infinity && 'call' in last) {
    const message = `This call can be reached again before it has returned, so the stack of ${levels} levels can overflow.`;
    return warn(last.call.address, message, { related });
  }
  if (depth === Infinity && 'interrupt' in last) {
    const body = [...reachable.from([vectors[last.interrupt].slot])];
    const opens = body.find(
      (node) =>
        node.facts.callees.length > 0 &&
        node.facts.plainlyOn <= 1 &&
        reachable.next(node).some(({ facts }) => facts.plainlyOn > 1),
    );
    const cause = opens ? 'This call runs a reti, so the handler' : 'This handler';
    const message = `${cause} can be interrupted and entered again before it ends. The stack of ${levels} levels can overflow.`;
    return warn(opens?.address ?? addressOfLevel(last), message, { related });
  }
  // The user can act on a call, and not on an interrupt's entry.
  const culprit = chain.slice(0, levels + 1).findLast((level) => 'call' in level) ?? chain[levels];
  const interrupts = chain.some((level) => 'interrupt' in level) ? ', interrupts included' : '';
  warn(addressOfLevel(culprit), `The stack can need ${depth} levels${interrupts}, and the ${name} has ${levels}.`, {
    related,
  });
};

/** With an empty stack a return goes on to the next instruction. A row of returns empties the stack on purpose. */
export const stackUnderflow: Rule = (analysis, report) => {
  const { findings, survey } = analysis;
  const { reachable } = findings;
  const warn = warner(analysis, report, 'stack-underflow');
  const isReturn = ({ instruction }: FlowNode): boolean => instruction.form.flow === 'return';
  const isEntered = (node: ReachedNode): boolean => findings.nodesAt(node.address).length > 1;
  for (const node of reachable.program) {
    const { context, facts, instruction, address } = node;
    const endsReset = instruction.form.mnemonic === 'reti' && facts.runsInReset;
    const isInRow =
      reachable.previous(node).every(isReturn) ||
      reachable.next(node).some((next) => isReturn(next) && !isEntered(next));
    if (context !== 'main' || !isReturn(node) || endsReset || isInRow || !survey.reaches(address)) continue;
    const jump = reachable.latestBefore(
      node,
      (other) => other.context === 'main' && other.instruction.form.flow === 'jump',
    );
    const message =
      'There is nothing to return to, so the program goes on with the next instruction. A jp may stand where a call belongs.';
    warn(address, message, { related: placeAt(analysis, jump?.address, 'this leads here without a call') });
  }
};
