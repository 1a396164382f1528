import { describeCount } from '../describe';
import type { Rule } from './rule';

/** An `@loop` must stand on a loop, and not say what the analysis knows to be false. */
export const loopClaims: Rule = ({ annotations, findings }, report) => {
  for (const claim of annotations.loops) {
    const { statement, at, address, least, most } = claim;
    const loop = findings.loops.find((figures) => figures.claim === claim);
    if (!loop && findings.nodesAt(address).length > 0)
      report.add(
        'bad-annotation',
        statement,
        at,
        '@loop belongs on the first line of a loop, and no loop starts here.',
      );
    else if (loop?.turns && (loop.turns.least > most || loop.turns.most < least))
      report.add('bad-annotation', statement, at, `This loop takes ${describeCount(loop.turns, 'turn')}.`);
  }
};
