import { statementSpan } from '../../assembler/source-map';
import { interruptName } from '../../devices/names';
import type { RelatedPlace } from '../../diagnostics/diagnostic';
import type { Analysis } from '../analysis';
import { startOf } from '../flow/entries';
import type { StackLevel } from '../stack-usage';
import type { Rule } from './rule';

export function describeLevel(analysis: Analysis, { node, interrupt }: StackLevel): string {
  if (interrupt === undefined) return `call ${analysis.nameAt(node.target ?? node.instruction.target ?? 0)}`;
  return `${interruptName(analysis.assembly.device, interrupt)} enters ${analysis.nameAt(startOf(node).address)}`;
}

function chainPlaces(analysis: Analysis, chain: readonly StackLevel[]): RelatedPlace[] {
  return chain.flatMap((level, index) => {
    const statement = analysis.map.statementAt(level.node.address);
    return statement
      ? [{ span: statementSpan(statement), message: `level ${index + 1}: ${describeLevel(analysis, level)}` }]
      : [];
  });
}

export const stackDepth: Rule = (analysis, report) => {
  const { stack, reentry, depths, map, assembly } = analysis;
  const levels = assembly.device.core.stackLevels;
  const warn = (level: StackLevel, message: string, related: RelatedPlace[]): void => {
    const statement = map.statementAt(level.node.address);
    if (statement) report.add('stack-depth', statement, statementSpan(statement), message, { related });
  };
  if (reentry?.isCertain) {
    const { vector, call } = reentry;
    const message = `This call runs a reti, so the handler can be interrupted and entered again before it ends. The stack of ${levels} levels can overflow.`;
    const handler = chainPlaces(analysis, [{ node: vector.slot, interrupt: vector.number }]);
    warn({ node: call }, message, handler);
  }
  if (stack.depth === Infinity) {
    const recursive = stack.chain.find(({ node }) => depths.recursiveCalls.includes(node)) ?? stack.chain[0];
    const message = `This call can be reached again before it has returned, so the stack of ${levels} levels can overflow.`;
    warn(recursive, message, chainPlaces(analysis, stack.chain));
  } else if (stack.depth > levels) {
    // The user can act on a call, and not on an interrupt's entry.
    const culprit =
      stack.chain.slice(0, levels + 1).findLast(({ interrupt }) => interrupt === undefined) ?? stack.chain[levels];
    const interrupts = stack.chain.some(({ interrupt }) => interrupt !== undefined) ? ', interrupts included' : '';
    warn(
      culprit,
      `The stack can need ${stack.depth} levels${interrupts}, and the ${assembly.device.name} has ${levels}.`,
      chainPlaces(analysis, stack.chain),
    );
  }
};
