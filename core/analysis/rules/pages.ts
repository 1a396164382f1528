import { isPaged } from '../../image/fetch';
import { pageOf, STATIC_PAGE } from '../../isa/memory-map';
import type { Rule } from './rule';

/** Compares each jump from the static page into a switched one with what PRPR holds there. */
export const selectedPages: Rule = (analysis, report) => {
  const { statements, image } = analysis.assembly;
  if (!isPaged(image)) return;
  for (const statement of statements) {
    const { address, targetAddress, syntax } = statement;
    if (statement.kind !== 'instruction' || pageOf(address) !== STATIC_PAGE) continue;
    const operand = syntax.operands.at(-1);
    if (!operand) continue;
    const nodes = analysis.nodesAt(address).filter(({ target, guessesPage }) => target !== undefined || guessesPage);
    if (nodes.some(({ guessesPage }) => guessesPage)) {
      const assumption =
        targetAddress === undefined
          ? 'The analysis stops here.'
          : `The analysis takes it to be page ${pageOf(targetAddress)}, where the label is.`;
      report.add('unknown-page', statement, operand, `The page that PRPR selects is not known here. ${assumption}`);
    } else if (
      targetAddress !== undefined &&
      nodes.length > 0 &&
      nodes.every(({ target }) => target !== targetAddress)
    ) {
      report.add(
        'page-crossing',
        statement,
        operand,
        `The target is in page ${pageOf(targetAddress)}, but PRPR selects page ${nodes[0].page} here.`,
      );
    }
  }
};
