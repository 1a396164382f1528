import type { Findings } from '../findings';
import type { VisitedNode } from '../graph/graph';
import type { Bits, InterruptSource } from '../hardware/sources';
import { cellOf } from '../values/cell';
import { plainlySet } from '../values/evidence';

/** The instructions that plainly set one of these bits. */
export function settersOf({ runs, accesses, sets }: Findings, { cell, mask }: Bits): VisitedNode[] {
  return runs.program.filter((node) => {
    const { instruction, visits } = node;
    const named = instruction.bit === undefined ? 0xff : 1 << instruction.bit;
    return (
      accesses.storesInto(node, cell) &&
      visits.result &&
      plainlySet(sets, cellOf(visits.result.total(sets))) & named & mask
    );
  });
}

export function enablingWrites(findings: Findings, { enable, port }: InterruptSource): VisitedNode[] {
  const { spi } = findings.layout.device;
  if (port) return settersOf(findings, { cell: port.or, mask: port.pins });
  if (enable.cell <= 0xff || spi?.kind !== 'simple') return settersOf(findings, enable);
  return findings.runs.program.filter((node) => findings.accesses.storesInto(node, spi.sdsr));
}

export interface EnabledSource {
  readonly name: string;
  readonly interrupt: number;
  /** Of the instruction that switches it on. Physical. */
  readonly address: number;
}

/** The sources that the program plainly leaves on. A pin may pass through interrupt mode between two writes. */
export function enabledSources(findings: Findings): EnabledSource[] {
  const staysOn = findings.runs.program.reduce(
    (mask, { instruction, visits }) => (instruction.form.flow === 'next' ? mask : mask | visits.meant),
    0,
  );
  const { met, sources } = findings.interpreter.parts.switches;
  return sources
    .filter((source) => findings.isComplete && met.has(source) && staysOn & (1 << source.interrupt))
    .flatMap((source) => {
      const [first] = enablingWrites(findings, source);
      return first ? [{ name: source.name, interrupt: source.interrupt, address: first.address }] : [];
    });
}
