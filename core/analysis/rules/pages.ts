import { pageOf } from '../../isa/memory-map';
import { isOfProgram } from '../query';
import { placeAt, type Rule } from './rule';

/** Compares each jump from the static page into a switched one with what PRPR holds there. */
export const selectedPages: Rule = (analysis, report) => {
  const { findings, map } = analysis;
  const { reachable, accesses, layout } = findings;
  const jumps = reachable.program.filter((node) => reachable.graph.dependsOnPage(node));
  for (const address of new Set(jumps.map((node) => node.address))) {
    const statement = map.statementAt(address);
    const operand = statement?.syntax.operands.at(-1);
    if (!statement || !operand) continue;
    const { targetAddress } = statement;
    const nodes = findings.nodesAt(address).filter(isOfProgram);
    const wrong = nodes.flatMap((node) => findings.targetsOf(node)).find((target) => target !== targetAddress);
    if (nodes.some(({ facts }) => facts.page === 'guessed')) {
      const assumption =
        targetAddress === undefined
          ? 'The analysis stops here.'
          : `The analysis takes it to be page ${pageOf(targetAddress)}, where the label is.`;
      report.add('unknown-page', statement, operand, `The page that PRPR selects is not known here. ${assumption}`);
    } else if (targetAddress !== undefined && wrong !== undefined) {
      const selection = reachable.latestBefore(nodes[0], (node) => accesses.storesInto(node, layout.device.prpr ?? -1));
      const message = `The target is in page ${pageOf(targetAddress)}, but PRPR selects page ${pageOf(wrong)} here.`;
      report.add('page-crossing', statement, operand, message, {
        related: placeAt(analysis, selection?.address, 'PRPR is written here'),
      });
    }
  }
};
