import { hex } from '../../text/numbers';
import { listOf } from '../comments/wrap';
import type { Extent } from './extent';
import { describeRange, merged } from './rom-map';

/** What cannot be checked of an access, and would otherwise pin all that it can reach. The listing states each. */
export interface ListingAssumption {
  readonly text: string;
  /** Even if it is wrong, the read gets to no ROM that is not allowed for. */
  readonly isConfined: boolean;
}

const rangesOf = (extents: readonly Extent[]): string => listOf(merged(extents).map(describeRange));

/** For an index or a count with no known bound. A walk that runs on through the windows is not confined. */
export const staysInside = (read: number, extents: readonly Extent[], isConfined: boolean): ListingAssumption => ({
  text: `The read at ${hex(read, 3)} stays inside ${rangesOf(extents)}. Check its index or count.`,
  isConfined,
});

/** For the fill and the texts that the index of a table of pointers may reach. */
export const takesNoEntryFrom = (load: number, extents: readonly Extent[]): ListingAssumption => ({
  text: `The read at ${hex(load, 3)} takes no address from ${rangesOf(extents)}. Check that its index stays inside its table of pointers.`,
  isConfined: false,
});

export const isSetAfterClearing = (read: number, store: number): ListingAssumption => ({
  text: `The read at ${hex(read, 3)} never starts from the 0 that the store at ${hex(store, 3)} leaves in both its pointer and its window. Check that both are set before it runs.`,
  isConfined: false,
});

export const keepsPage = (store: number): ListingAssumption => ({
  text: `The store at ${hex(store, 3)} never changes PRPR, which selects the page of code. Check where its pointer can lead.`,
  isConfined: false,
});
