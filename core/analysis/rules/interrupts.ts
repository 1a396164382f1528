import { soleToken } from '../../assembler/parse/syntax';
import { statementSpan } from '../../assembler/source-map';
import { replaceWith, inCaseOf } from '../../assembler/symbols/unknown-names';
import { interruptName } from '../../devices/names';
import { INTERRUPT_VECTORS, RESET_VECTOR } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import { type FlowNode, reachedFrom, RUNS_RETI } from '../flow/graph';
import { interruptsEnabledAt } from '../register-writes';
import type { Rule } from './rule';

export const resetWithoutReti: Rule = ({ assembly: { device }, entries: { reset }, writes, nodes }, report) => {
  const enabling = interruptsEnabledAt(device, writes);
  if (
    !enabling ||
    !reset ||
    reset.exits & RUNS_RETI ||
    nodes.some((node) => node.leavesCode && node.context === 'reset' && node.next.length > 0)
  )
    return;
  const mode = device.core.hasNmi ? 'NMI' : 'interrupt';
  const message = `Interrupts are enabled here, but none can be taken: reset starts in ${mode} mode, and never runs the reti that leaves it.`;
  report.add('missing-reti', enabling, statementSpan(enabling), message);
};

function addressesFrom(routines: readonly FlowNode[]): Set<number> {
  return new Set([...reachedFrom(routines)].map(({ address }) => address));
}

/** What is called, here or in a skipped branch. */
function callees(analysis: Analysis): FlowNode[] {
  const { assembly, nodes } = analysis;
  const skipped = assembly.statements
    .filter(({ kind, syntax }) => kind === 'skipped' && syntax.form?.flow === 'call')
    .flatMap(({ syntax }) => assembly.lookup(soleToken(syntax.operands[0])?.text ?? '')?.address ?? []);
  return [...nodes.flatMap(({ callee }) => callee ?? []), ...skipped.flatMap((address) => analysis.nodesAt(address))];
}

/** The RETs that end a handler while it is still in interrupt mode. */
function plainReturns(slot: FlowNode, nodes: readonly FlowNode[]): FlowNode[] {
  const body = reachedFrom([slot], ({ callee }) => ((callee?.exits ?? 0) & RUNS_RETI) !== 0);
  const returns = [...body].filter(({ instruction }) => instruction.form.mnemonic === 'ret');
  if (returns.length === 0) return returns;
  // A tail that is shared with a routine has both kinds of return, and a flag chooses between them.
  const shared = addressesFrom(nodes.flatMap(({ callee }) => (callee && callee.exits & RUNS_RETI ? callee : [])));
  return returns.filter(({ address }) => !shared.has(address));
}

export const handlerWithoutReti: Rule = (analysis, report) => {
  const { assembly, entries, map, nodes } = analysis;
  const reported = new Set<number>();
  let called: Set<number> | undefined;
  for (const { slot, number } of entries.vectors.filter(({ isHandler }) => isHandler)) {
    for (const { address } of plainReturns(slot, nodes)) {
      const statement = reported.has(address) ? undefined : map.statementAt(address);
      const operation = statement?.syntax.operation;
      if (!operation) continue;
      reported.add(address);
      const message = `The handler of ${interruptName(assembly.device, number)} ends in ret, which leaves interrupts blocked and the wrong flags in use.`;
      const isCalled = (called ??= addressesFrom(callees(analysis))).has(address);
      const advice = isCalled
        ? 'A call needs this ret, so have the handler call this code too, and then run reti.'
        : 'Use reti.';
      const details = isCalled ? {} : replaceWith(operation, inCaseOf(operation, 'reti'));
      report.add('missing-reti', statement, operation, `${message} ${advice}`, details);
    }
  }
};

export const missingVectors: Rule = ({ assembly: { image }, program, map, enabledSources }, report) => {
  const first = image.written[RESET_VECTOR] ? undefined : map.statementAt(program.entry);
  if (first)
    report.add(
      'missing-vector',
      first,
      statementSpan(first),
      'There is no reset vector. A chip starts at FFEh, which needs a jp to the start of the program.',
    );
  for (const { name, interrupt, statement } of enabledSources) {
    const slot = INTERRUPT_VECTORS[interrupt];
    if (image.written[slot]) continue;
    report.add(
      'missing-vector',
      statement,
      statementSpan(statement),
      `This enables the ${name} interrupt, but its vector #${interrupt} at ${hex(slot, 3)} is empty.`,
    );
  }
};
