import { PAGE_SIZE, pageOf } from './memory-map';

/** A value for each physical address. It takes room only for the pages in use. */
export class AddressTable<Value> {
  private readonly pages: ((Value | undefined)[] | undefined)[] = [];

  get(address: number): Value | undefined {
    return this.pages[pageOf(address)]?.[address % PAGE_SIZE];
  }

  set(address: number, value: Value): void {
    const page = (this.pages[pageOf(address)] ??= new Array<Value | undefined>(PAGE_SIZE));
    page[address % PAGE_SIZE] = value;
  }
}
