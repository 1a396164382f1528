import { soleToken } from '../../assembler/parse/syntax';
import { inCaseOf, replaceWith } from '../../assembler/symbols/unknown-names';
import { interruptName } from '../../devices/names';
import { GEN } from '../../devices/peripherals/interrupts';
import type { Analysis } from '../analysis';
import type { FlowNode } from '../query';
import { settersOf } from '../usage/enabling';
import { type Rule, warner } from './rule';

const isReti = ({ instruction }: FlowNode): boolean => instruction.form.mnemonic === 'reti';

export const resetWithoutReti: Rule = (analysis, report) => {
  const { findings } = analysis;
  const { device } = findings.layout;
  const [enabling] = settersOf(findings, { register: device.ior, mask: GEN });
  if (!enabling || findings.gaps.length > 0 || findings.reachable.program.some(isReti)) return;
  const mode = device.core.hasNmi ? 'NMI' : 'interrupt';
  const message = `Interrupts are enabled here, but none can be taken: reset starts in ${mode} mode, and never runs the reti that leaves it.`;
  warner(analysis, report, 'missing-reti')(enabling.address, message);
};

/** A handler that jumps into the main loop stays in interrupt mode for good. */
export const handlerWithoutEnd: Rule = (analysis, report) => {
  const { handlers, vectors, reachable, layout } = analysis.findings;
  const isInMain = ({ address }: FlowNode): boolean =>
    analysis.findings.nodesAt(address).some(({ context }) => context === 'main');
  for (const { number, slot } of handlers.values()) {
    const body = [...reachable.from([slot])];
    if (
      number === 0 ||
      vectors[number].kind !== 'handler' ||
      body.some(isReti) ||
      body.some(({ instruction }) => instruction.data === layout.device.ior)
    )
      continue;
    const jump = body.find((node) => !isInMain(node) && reachable.next(node).some(isInMain));
    const message = `The handler of ${interruptName(layout.device, number)} goes on in the main program without a reti, so no interrupt is ever taken again.`;
    if (jump && reachable.program.some(({ facts }) => facts.plainlyOn & (1 << number)))
      warner(analysis, report, 'missing-reti')(jump.address, message);
  }
};

/** What is called, here or in a skipped branch. */
function callees({ assembly, survey }: Analysis): FlowNode[] {
  const skipped = assembly.statements
    .filter(({ kind, syntax }) => kind === 'skipped' && syntax.form?.flow === 'call')
    .flatMap(({ syntax }) => assembly.lookup(soleToken(syntax.operands[0])?.text ?? '')?.address ?? []);
  return [
    ...survey.nodes.flatMap((node) => survey.callees(node)),
    ...skipped.flatMap((address) => survey.graph.nodeAt(address, 'called') ?? []),
  ];
}

/** The RETs that end a handler while it is still in interrupt mode. It may be off, and still be wrong. */
function plainReturns(analysis: Analysis, slot: FlowNode): FlowNode[] {
  const { survey } = analysis;
  const runsReti = (entry: FlowNode): boolean => [...survey.from([entry])].some(isReti);
  const body = survey.bodyOf([slot], (node) => survey.callees(node).some(runsReti));
  const plain = [...body].filter(({ instruction }) => instruction.form.mnemonic === 'ret');
  if (plain.length === 0) return plain;
  // A tail that is shared with a routine has both kinds of return, and a flag chooses between them.
  const shared = survey.bodyOf([...new Set(callees(analysis))].filter(runsReti));
  return plain.filter((node) => !shared.has(node));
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
