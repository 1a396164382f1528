import type { InterruptSource, RegisterBits } from '../../devices/device';
import { FEW_VALUES, type Findings, type ReachedNode } from '../query';

/** The instructions that plainly set one of these bits. */
export function settersOf({ reachable, accesses }: Findings, { register, mask }: RegisterBits): ReachedNode[] {
  return reachable.program.filter((node) => {
    const { bit } = node.instruction;
    const values = accesses.storesInto(node, register) ? accesses.valuesOf(node, 'result') : [];
    const sets = (value: number): boolean => (value & mask & (bit === undefined ? 0xff : 1 << bit)) !== 0;
    return values.length > FEW_VALUES ? values.every(sets) : values.some(sets);
  });
}

export function enablingWrites(findings: Findings, { enable, port, armedBy }: InterruptSource): ReachedNode[] {
  if (port) return settersOf(findings, { register: port.or, mask: port.pins });
  return enable ? settersOf(findings, enable) : findings.accesses.writersOf(armedBy);
}

export interface EnabledSource {
  readonly name: string;
  readonly interrupt: number;
  /** Of the instruction that switches it on. Physical. */
  readonly address: number;
}

/** The sources that the program plainly leaves on. A pin may pass through interrupt mode between two writes. */
export function enabledSources(findings: Findings): EnabledSource[] {
  const staysOn = findings.reachable.program.reduce(
    (mask, { instruction, facts }) => (instruction.form.flow === 'next' ? mask : mask | facts.plainlyOn),
    0,
  );
  return findings.sources
    .filter((source) => staysOn & (1 << source.interrupt))
    .flatMap((source) => {
      const [first] = enablingWrites(findings, source);
      return first ? [{ name: source.name, interrupt: source.interrupt, address: first.address }] : [];
    });
}
