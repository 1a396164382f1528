import type { Code } from '../graph/code';
import { FIRST_ANCHOR, LAST_ANCHOR, NO_ORIGIN, type Origin } from '../values/cell';

/** Gives an origin to each constant that may name a table or a variable, so that an access can be traced back to it. */
export class Anchors {
  private readonly origins = new Map<number, Origin>();
  private readonly addresses: number[] = [];

  constructor(private readonly code: Code) {}

  /** Of the constant in the instruction at a physical address. */
  originAt(address: number): Origin {
    let origin = this.origins.get(address);
    if (origin !== undefined) return origin;
    const next = FIRST_ANCHOR + this.addresses.length;
    origin = next <= LAST_ANCHOR && this.code.isAnchor(address) ? next : NO_ORIGIN;
    if (origin !== NO_ORIGIN) this.addresses.push(address);
    this.origins.set(address, origin);
    return origin;
  }

  /** The instruction that holds the constant. */
  addressOf(origin: Origin): number | undefined {
    return origin >= FIRST_ANCHOR ? this.addresses[origin - FIRST_ANCHOR] : undefined;
  }
}
