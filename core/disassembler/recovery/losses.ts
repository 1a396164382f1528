import type { Findings } from '../../analysis';
import { isBlankByte } from '../../image/fetch';
import type { RomImage } from '../../image/rom-image';
import { PAGE_SIZE, pageOf, STATIC_PAGE, VECTORS_START } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Extent } from './extent';

/** Where the CPU goes on, though the flow could not be followed. */
export interface Losses {
  /** The blank bytes that it runs through: 00h is a branch to the next byte, and FFh FFh is `dec a`. */
  readonly slides: readonly Extent[];
  /** Why it may get to code that is shown as data. */
  readonly reason: string | undefined;
}

export function lossesOf({ bytes }: RomImage, { reachable }: Findings): Losses {
  const [slides, reasons] = [[] as Extent[], [] as string[]];
  for (const { address, facts } of reachable.program) {
    const { loss } = facts;
    if (loss?.kind === 'page') reasons.push(`PRPR selects another page while the code at ${hex(address, 3)} runs`);
    if (loss?.kind !== 'no-code' || loss.address === address) continue;
    const start = loss.address;
    const limit = pageOf(start) === STATIC_PAGE ? VECTORS_START : (pageOf(start) + 1) * PAGE_SIZE;
    let end = start;
    while (end < limit && isBlankByte(bytes[end])) end++;
    if (end === start) continue;
    slides.push({ start, end });
    // The vectors are followed anyway.
    if (end === VECTORS_START) continue;
    // A switched page runs on into the static one.
    const landing = end === limit ? STATIC_PAGE * PAGE_SIZE : end;
    reasons.push(`the code at ${hex(address, 3)} runs on through blank bytes to ${hex(landing, 3)}`);
  }
  return { slides, reason: reasons.at(0) };
}
