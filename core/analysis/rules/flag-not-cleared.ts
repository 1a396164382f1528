import { registerAt } from '../../devices/data-space';
import type { VisitedNode } from '../graph/graph';
import { enablingWrites } from '../results/enabling';
import { placeAt, type Rule, warner } from './rule';

export const flagNotCleared: Rule = (analysis, report) => {
  const { findings } = analysis;
  const { interpreter, runs, accesses, layout } = findings;
  const warn = warner(analysis, report, 'flag-not-cleared');
  const met = [...interpreter.parts.switches.met];
  for (const source of met) {
    const { name, interrupt, request } = source;
    const { slot, kind } = interpreter.vectors[interrupt];
    const fate = interpreter.fates.get(source);
    // With two sources on one vector, a path that serves the other is right to leave this one.
    const isShared = met.some((other) => other !== source && other.interrupt === interrupt);
    if (!request || !slot || kind === 'restart' || !(fate === 'left' || (fate === 'left on some path' && !isShared)))
      continue;

    const clears = (node: VisitedNode): boolean => fate !== 'left' && accesses.storesInto(node, request.cell);
    const reti = [...runs.from([slot], clears)].find(({ instruction }) => instruction.form.mnemonic === 'reti');
    const flag = `${request.name} in ${registerAt(layout.device, request.cell)?.name}`;
    const mend = request.cell === layout.device.adc?.adcr ? 'Start a conversion or clear EAI' : `Clear ${request.name}`;
    const message = `The handler ${fate === 'left' ? 'returns' : 'can return'} with ${flag} still set, so the ${name} interrupts again at once. ${mend} before reti.`;
    const unserved = `Vector #${interrupt}, which the ${name} uses on the ${layout.device.name}, only returns. ${flag} stays set, so the ${name} interrupts again at once.`;
    const related = placeAt(
      analysis,
      enablingWrites(findings, source).at(0)?.address,
      `the ${name} interrupt is enabled here`,
    );
    if (reti) warn(reti.address, kind === 'return' ? unserved : message, { related });
  }
};
