import type { ReachedNode } from '../../analysis';
import type { TracedCode } from './trace-code';

const IDLE = new Set(['ld', 'ldi', 'nop', 'jrz', 'jrnz', 'jp', 'call', 'ret']);

/** Whether a routine only counts, and perhaps feeds the watchdog, until it returns. */
export function isDelay({ findings, instructions, survey, slicer }: TracedCode, entry: number): boolean {
  const { reachable, layout } = findings;
  const onlyWaits = ({ address, instruction: { form, data } }: ReachedNode): boolean => {
    const isTested = ['jrz', 'jrnz'].includes(instructions.get(address + form.size)?.form.mnemonic ?? '');
    const counts = (form.mnemonic === 'dec' || form.mnemonic === 'inc') && isTested;
    const isInside = data === undefined || data === layout.device.wdgr || layout.kinds[data] === 'ram';
    return (counts || IDLE.has(form.mnemonic)) && form.mode !== 'indirect' && isInside;
  };
  const body = reachable.from(findings.nodesAt(entry), (node) => !onlyWaits(node));
  const calls = slicer.flow.nodesAt(entry).flatMap((node) => survey.callersOf(node));
  return (
    [...body].every(onlyWaits) &&
    calls.some(
      ({ address }) => findings.callsLoop(address) && (findings.callTime(address)?.most ?? Infinity) < Infinity,
    )
  );
}
