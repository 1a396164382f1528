import type { Code } from '../graph/code';
import { FIRST_ANCHOR, LAST_ANCHOR, NO_PROVENANCE, type Provenance } from '../domain/cell';

/** Gives an provenance to each constant that may name a table or a variable, so that an access can be traced back to it. */
export class Anchors {
  private readonly provenances = new Map<number, Provenance>();
  private readonly addresses: number[] = [];

  constructor(private readonly code: Code) {}

  /** Of the constant in the instruction at a physical address. */
  provenanceAt(address: number): Provenance {
    let provenance = this.provenances.get(address);
    if (provenance !== undefined) return provenance;
    const next = FIRST_ANCHOR + this.addresses.length;
    provenance = next <= LAST_ANCHOR && this.code.isAnchor(address) ? next : NO_PROVENANCE;
    if (provenance !== NO_PROVENANCE) this.addresses.push(address);
    this.provenances.set(address, provenance);
    return provenance;
  }

  /** The instruction that holds the constant. */
  addressOf(provenance: Provenance): number | undefined {
    return provenance >= FIRST_ANCHOR ? this.addresses[provenance - FIRST_ANCHOR] : undefined;
  }
}
