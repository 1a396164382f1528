/**
 * A *physical* address counts ROM bytes from 0 to 20K. The PC has 12 bits: 800h-FFFh always shows page 1,
 * and 000h-7FFh shows the page that PRPR selects. Below 1000h the two kinds of address agree.
 */
export const PAGE_SIZE = 0x800;
export const STATIC_PAGE = 1;
export const PROGRAM_SPACE_SIZE = 0x1000;
export const MAX_ROM_SIZE = 0x5000;

/** Data addresses 00h-3Fh show the selected bank, and 40h-7Fh the selected 64 bytes of ROM. */
export const BANK_SIZE = 0x40;
/** The data address at which the peripherals' registers start. */
export const FIRST_REGISTER = 0xc0;
export const WINDOW_START = 0x40;
export const WINDOW_SIZE = 0x40;
/** The first address after the window. */
export const WINDOW_END = WINDOW_START + WINDOW_SIZE;

export const RESET_VECTOR = 0xffe;
/** Indexed by interrupt number: #0 is the NMI, and #1 has the highest priority of the rest. */
export const INTERRUPT_VECTORS: readonly number[] = [0xffc, 0xff6, 0xff4, 0xff2, 0xff0];
export const VECTORS_START = 0xff0;

export function pageOf(physical: number): number {
  return Math.floor(physical / PAGE_SIZE);
}

/** The PC at which a physical address is seen. */
export function programAddress(physical: number): number {
  return physical < PROGRAM_SPACE_SIZE ? physical : physical % PAGE_SIZE;
}

/** The physical address behind `pc` while `page` is selected. */
export function physicalAddress(pc: number, page: number): number {
  return pc >= PAGE_SIZE ? pc : page * PAGE_SIZE + pc;
}
