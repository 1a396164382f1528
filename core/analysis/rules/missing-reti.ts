import { soleToken } from '../../assembler/parse/syntax';
import { inCaseOf, replaceWith } from '../../assembler/symbols/unknown-names';
import { interruptName } from '../../devices/names';
import type { Analysis } from '../analysis';
import type { FlowNode } from '../graph/graph';
import { GEN } from '../hardware/facts';
import { settersOf } from '../results/enabling';
import { type Rule, warner } from './rule';

const isReti = ({ instruction }: FlowNode): boolean => instruction.form.mnemonic === 'reti';

export const resetWithoutReti: Rule = (analysis, report) => {
  const { findings } = analysis;
  const { device } = findings.layout;
  const [enabling] = settersOf(findings, { cell: device.ior, mask: GEN });
  if (!enabling || findings.gaps.length > 0 || findings.runs.program.some(isReti)) return;
  const mode = device.core.hasNmi ? 'NMI' : 'interrupt';
  const message = `Interrupts are enabled here, but none can be taken: reset starts in ${mode} mode, and never runs the reti that leaves it.`;
  warner(analysis, report, 'missing-reti')(enabling.address, message);
};

/** A handler that jumps into the main loop stays in interrupt mode for good. */
export const handlerWithoutEnd: Rule = (analysis, report) => {
  const { interpreter, runs, layout } = analysis.findings;
  const isInMain = ({ address }: FlowNode): boolean =>
    analysis.findings.nodesAt(address).some(({ context }) => context === 'main');
  for (const { number, slot } of interpreter.handlers.values()) {
    const body = [...runs.from([slot])];
    if (
      number === 0 ||
      interpreter.vectors[number].kind !== 'handler' ||
      body.some(isReti) ||
      body.some(({ instruction }) => instruction.data === layout.device.ior)
    )
      continue;
    const jump = body.find((node) => !isInMain(node) && runs.next(node).some(isInMain));
    const message = `The handler of ${interruptName(layout.device, number)} goes on in the main program without a reti, so no interrupt is ever taken again.`;
    if (jump && runs.program.some(({ visits }) => visits.meant & (1 << number)))
      warner(analysis, report, 'missing-reti')(jump.address, message);
  }
};

/** What is called, here or in a skipped branch. */
function callees({ assembly, survey }: Analysis): FlowNode[] {
  const skipped = assembly.statements
    .filter(({ kind, syntax }) => kind === 'skipped' && syntax.form?.flow === 'call')
    .flatMap(({ syntax }) => assembly.lookup(soleToken(syntax.operands[0])?.text ?? '')?.address ?? []);
  return [
    ...[...survey.next.keys()].flatMap((node) => survey.calleeOf(node) ?? []),
    ...skipped.flatMap((address) => survey.graph.nodeAt(address, 'called') ?? []),
  ];
}

/** The RETs that end a handler while it is still in interrupt mode. It may be off, and still be wrong. */
function plainReturns(analysis: Analysis, slot: FlowNode): FlowNode[] {
  const { survey } = analysis;
  const runsReti = (entry: FlowNode): boolean => {
    const reached = survey.bodyOf([entry]);
    for (const node of reached)
      for (const other of [survey.calleeOf(node), ...(survey.next.get(node) ?? [])]) if (other) reached.add(other);
    return [...reached].some(isReti);
  };
  const body = survey.bodyOf([slot], (node) => {
    const callee = survey.calleeOf(node);
    return callee !== undefined && runsReti(callee);
  });
  const returns = [...body].filter(({ instruction }) => instruction.form.mnemonic === 'ret');
  if (returns.length === 0) return returns;
  // A tail that is shared with a routine has both kinds of return, and a flag chooses between them.
  const shared = survey.bodyOf([...new Set(callees(analysis))].filter(runsReti));
  return returns.filter((node) => !shared.has(node));
}

export const handlerWithoutReti: Rule = (analysis, report) => {
  const { assembly, survey, map } = analysis;
  const reported = new Set<number>();
  for (const { slot, number, kind } of survey.vectors) {
    for (const node of slot && kind === 'handler' ? plainReturns(analysis, slot) : []) {
      const statement = reported.has(node.address) ? undefined : map.statementAt(node.address);
      const operation = statement?.syntax.operation;
      if (!operation) continue;
      reported.add(node.address);
      const message = `The handler of ${interruptName(assembly.device, number)} ends in ret, which leaves interrupts blocked and the wrong flags in use.`;
      const isCalled = survey.bodyOf(callees(analysis)).has(node);
      const advice = isCalled
        ? 'A call needs this ret, so have the handler call this code too, and then run reti.'
        : 'Use reti.';
      const details = isCalled ? {} : replaceWith(operation, inCaseOf(operation, 'reti'));
      report.add('missing-reti', statement, operation, `${message} ${advice}`, details);
    }
  }
};
