import { PAGE_SIZE, pageOf, PROGRAM_SPACE_SIZE, VECTORS_START } from '../isa/memory-map';

export const VECTOR_SECTION = 32;

/** Where the next byte goes. */
export class LocationCounter {
  /** Physical. */
  address = 0;
  section: number | undefined;
  /** One past the last address that code placed from here may reach: the end of the page, or of the first 4K. */
  end = PROGRAM_SPACE_SIZE;
  private readonly leftAt = new Map<number, number>();

  /** What `.org` counts from. */
  get base(): number {
    if (this.section === undefined) return 0;
    return this.section === VECTOR_SECTION ? VECTORS_START : this.section * PAGE_SIZE;
  }

  /**
   * Continues a section where it was left. A new section starts at its first address that exists in the device's ROM.
   */
  enterSection(section: number, romStart: number): void {
    if (this.section !== undefined) this.leftAt.set(this.section, this.address);
    this.section = section;
    this.address = this.leftAt.get(section) ?? (pageOf(romStart) === section ? romStart : this.base);
    this.end = (pageOf(this.base) + 1) * PAGE_SIZE;
  }

  moveTo(offset: number): void {
    this.address = this.base + offset;
    if (this.section === undefined) this.end = Math.max(PROGRAM_SPACE_SIZE, (pageOf(this.address) + 1) * PAGE_SIZE);
  }
}
