import { PAGE_SIZE } from '../isa/memory-map';
import type { Device } from './device';

/** PRPR has only as many bits as the part's pages need. */
export function selectedPage({ rom }: Device, prpr: number): number {
  return prpr % 2 ** Math.ceil(Math.log2(rom.end / PAGE_SIZE));
}
