import { pageOf, PROGRAM_SPACE_SIZE, VECTORS_START } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import type { ReachedNode } from '../query';
import { placeAt, type Rule, warner } from './rule';

/** A loop ends some time, and a pin or a flag of the hardware takes both levels. Of other branches nothing is sure. */
function goesBothWays({ findings }: Analysis, node: ReachedNode): boolean {
  const isLatch =
    findings.reachable.next(node).some(({ address }) => address <= node.address) &&
    findings.loops.some(({ copies }) => copies.some(({ exits }) => exits.has(node) && exits.size === 1));
  const isSecondOfPair = findings.reachable
    .previous(node)
    .some((before) => before !== node && before.instruction.form.flow === 'branch');
  return !isSecondOfPair && (isLatch || findings.layout.kinds[node.instruction.data ?? 0] === 'register');
}

export const runsIntoData: Rule = (analysis, report) => {
  const { findings, map, assembly } = analysis;
  const warn = warner(analysis, report, 'runs-into-data');
  for (const node of findings.reachable.program) {
    const { address, instruction, facts } = node;
    const { loss } = facts;
    const intended = map.statementAt(address)?.targetAddress;
    if (loss?.kind !== 'no-code' || loss.address === address || !(loss.isCertain || goesBothWays(analysis, node)))
      continue;
    const falls =
      loss.address === address + instruction.form.size && instruction.form.flow !== 'jump' && intended !== loss.address;
    // A wrong page and an empty vector have warnings of their own.
    if (!falls && intended !== undefined && pageOf(intended) !== pageOf(loss.address)) continue;
    if (node.context === 'handler' && address >= VECTORS_START && address < PROGRAM_SPACE_SIZE && falls) continue;
    const label = map.labelAt(loss.address)?.name;
    const where = assembly.image.written[loss.address]
      ? `the data ${label ? `of ${label}` : `at ${hex(loss.address, 3)}`}`
      : `blank ROM at ${hex(loss.address, 3)}`;
    const missing = node.context === 'main' ? 'A jp' : node.context === 'handler' ? 'A reti, ret or jp' : 'A ret or jp';
    const message = falls
      ? `The program runs on from here into ${where}. ${missing} may be missing.`
      : `This goes to ${where}, which the chip will run as code.`;
    warn(address, message, { related: placeAt(analysis, loss.address, 'this is run as code') });
  }
};
