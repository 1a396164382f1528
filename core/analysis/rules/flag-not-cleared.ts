import { registerAt } from '../../devices/data-space';
import type { ReachedNode } from '../query';
import { enablingWrites } from '../usage/enabling';
import { placeAt, type Rule, warner } from './rule';

export const flagNotCleared: Rule = (analysis, report) => {
  const { findings } = analysis;
  const { vectors, handlers, sources, reachable, accesses, layout } = findings;
  const warn = warner(analysis, report, 'flag-not-cleared');
  for (const source of sources) {
    const { name, interrupt, event } = source;
    const request = event?.flag;
    const { slot, kind } = vectors[interrupt];
    const fate = handlers.get(interrupt)?.fates.get(source);
    // With two sources on one vector, a path that serves the other is right to leave this one.
    const isShared = sources.some((other) => other !== source && other.interrupt === interrupt);
    if (!request || !slot || kind === 'restart' || !(fate === 'left' || (fate === 'left on some path' && !isShared)))
      continue;

    const clears = (node: ReachedNode): boolean => fate !== 'left' && accesses.storesInto(node, request.register);
    const reti = [...reachable.from([slot], clears)].find(({ instruction }) => instruction.form.mnemonic === 'reti');
    const flag = `${request.name} in ${registerAt(layout.device, request.register)?.name}`;
    const mend =
      request.register === layout.device.adc?.adcr ? 'Start a conversion or clear EAI' : `Clear ${request.name}`;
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
