import { addressOfLevel, describeLevel } from '../describe';
import { deepestStack } from '../results/stack';
import { placeAt, type Rule, warner } from './rule';

export const stackDepth: Rule = (analysis, report) => {
  const { interpreter, layout, runs } = analysis.findings;
  const { name, core } = layout.device;
  const levels = core.stackLevels;
  const { depth, chain } = deepestStack(interpreter, true);
  if (depth <= levels) return;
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
    const body = [...runs.from([interpreter.vectors[last.interrupt].slot])];
    const opens = body.find(
      (node) =>
        node.visits.callees.length > 0 &&
        node.visits.meant <= 1 &&
        runs.next(node).some(({ visits }) => visits.meant > 1),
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
