import { CLOCKS_PER_CYCLE } from '../../isa/form';
import { cyclesTime } from '../describe';
import { describeCount } from '../timing';
import type { Rule } from './rule';

/** An `@loop` must stand on a loop, and not say what the analysis knows to be false. */
export const loopClaims: Rule = ({ annotations, findings, clock }, report) => {
  for (const claim of annotations.loops) {
    const { statement, at, address, least, most, seconds } = claim;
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
    else if (seconds && loop?.turnTime && loop.turns) {
      const fewest = (loop.turns.least - 1) * loop.turnTime.least;
      if (fewest * CLOCKS_PER_CYCLE > seconds.most * clock)
        report.add('bad-annotation', statement, at, `This loop takes at least ${cyclesTime(fewest, clock)}.`);
    }
  }
};

export const rateClaims: Rule = ({ annotations, claimedRates }, report) => {
  for (const rate of annotations.rates.filter((one) => !claimedRates.some(({ claim }) => claim === one)))
    report.add(
      'bad-annotation',
      rate.statement,
      rate.at,
      "@every belongs on a handler's first line, and no vector leads here.",
    );
};
