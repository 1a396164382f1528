import { INTERRUPT_VECTORS, RESET_VECTOR } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import { enabledSources } from '../usage/enabling';
import { type Rule, warner } from './rule';

export const missingVectors: Rule = (analysis, report) => {
  const { image, entry } = analysis.program;
  if (!image.written[RESET_VECTOR])
    warner(
      analysis,
      report,
      'missing-vector',
    )(entry, 'There is no reset vector. A chip starts at FFEh, which needs a jp to the start of the program.');
  const warn = warner(analysis, report, 'missing-vector');
  for (const { name, interrupt, address } of enabledSources(analysis.findings)) {
    const slot = INTERRUPT_VECTORS[interrupt];
    if (!image.written[slot])
      warn(address, `This enables the ${name} interrupt, but its vector #${interrupt} at ${hex(slot, 3)} is empty.`);
  }
};
