// The ROM window, the program pages and the data banks, as in ST's programming manual and datasheet of the ST6228.
import { PAGE_SIZE } from '../../isa/memory-map';
import type { Device } from '../device';
import { type PeripheralDescription, registersOf } from './description';

/** PRPR has only as many bits as the device's pages need. */
export function selectedPage({ rom }: Device, prpr: number): number {
  return prpr % 2 ** Math.ceil(Math.log2(rom.end / PAGE_SIZE));
}

export function describeMemory({ drwr, prpr, drbr }: Pick<Device, 'drwr' | 'prpr' | 'drbr'>): PeripheralDescription {
  const access = 'write-only';
  return {
    registers: registersOf(
      'memory',
      ['DRWR', drwr, 'Which 64 bytes of ROM are seen at 40h-7Fh', { access, reset: undefined, aliases: ['DWR'] }],
      ['PRPR', prpr, 'Which 2K page of ROM is seen at 000h-7FFh', { access }],
      ['DRBR', drbr, 'Which bank is seen at 00h-3Fh, one bit at a time', { access }],
    ),
  };
}
