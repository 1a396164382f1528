import { E2BUSY } from '../../devices/peripherals/eeprom';
import { BANK_SIZE, FIRST_REGISTER, WINDOW_END, WINDOW_START } from '../../isa/memory-map';
import type { Budget } from '../budget';
import type { InstructionFacts } from '../graph/instruction-facts';
import { ANY_CHANGE } from '../domain/bit-changes';
import { ANY, type ByteSet, type ByteSets, isSingle, NONE } from '../domain/byte-sets';
import {
  anchorOf,
  type Cell,
  cellOf,
  copyOf,
  joinCells,
  meantValues,
  NO_PROVENANCE,
  UNSURE,
  valuesOf,
  WRITTEN,
} from '../domain/cell';
import { type Layout } from '../domain/layout';
import type { State } from '../domain/state';
import type { Registers } from './registers';
import type { RomWindow, Store } from './store';

const UNKNOWN = cellOf(ANY);
/** A pointer with more values than this says nothing of where it points. */
export const MOST_TARGETS = 64;
/** No cell has this index, so a join with it treats no provenance as the cell's own. */
const NO_CELL = -9;

/** The data space, as an instruction's operand reaches it: by an address that may have several values. */
export class Memory {
  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly registers: Registers,
    private readonly layout: Layout,
    private readonly budget: Budget,
    private readonly window: RomWindow,
  ) {}

  /** Whether the pointer has several values, all in the ROM window. */
  isAnywhereInWindow(pointer: Cell): boolean {
    const addresses = valuesOf(pointer);
    return (
      !isSingle(addresses) && this.sets.lowest(addresses) >= WINDOW_START && this.sets.highest(addresses) < WINDOW_END
    );
  }

  /** The one cell of RAM that a pointer certainly names, if there is one. */
  ramCell(state: State, pointer: Cell): number | undefined {
    const { layout } = this;
    const address = valuesOf(pointer);
    if (!isSingle(address)) return undefined;
    const kind = layout.kinds[address];
    return kind === 'ram' ? address : kind === 'bank' ? layout.bankedCell(this.banks(state), address) : undefined;
  }

  /** Notes where an access goes. Call it once for each instruction. */
  note(state: State, pointer: Cell, facts: InstructionFacts): void {
    const { sets, layout } = this;
    const addresses = valuesOf(pointer);
    const anchor = anchorOf(pointer);
    if (anchor === NO_PROVENANCE && sets.lowest(addresses) >= WINDOW_END) return;
    const lowest = sets.lowest(addresses);
    const selector =
      lowest < BANK_SIZE && layout.kinds[lowest] === 'bank' && sets.highest(addresses) < BANK_SIZE
        ? layout.device.drbr
        : sets.intersect(addresses, sets.range(WINDOW_START, WINDOW_END - 1)) !== NONE
          ? layout.device.drwr
          : undefined;
    const selections = (facts.selections ??= new Map<Cell, Set<Cell>>());
    const key = cellOf(addresses, anchor);
    let selected = selections.get(key);
    if (!selected) selections.set(key, (selected = new Set()));
    if (selector !== undefined) selected.add(this.store.get(state, selector));
  }

  read(state: State, pointer: Cell, facts: InstructionFacts): Cell {
    const { sets } = this;
    const only = this.ramCell(state, pointer);
    if (only !== undefined) {
      const cell = this.store.get(state, this.noted(only, facts));
      if (!(cell & WRITTEN)) facts.readsUnwritten = only;
      return cell;
    }
    const addresses = valuesOf(pointer);
    if (isSingle(addresses)) return this.readAt(state, addresses, facts);
    facts.isVague = true;
    if (sets.size(addresses) > MOST_TARGETS) return UNKNOWN;
    if (this.isAnywhereInWindow(pointer)) return this.readWindow(state, addresses);
    this.budget.spend(sets.size(addresses));
    return this.joined(sets.members(addresses).map((address) => this.readAt(state, address, facts)));
  }

  write(state: State, pointer: Cell, cell: Cell, facts: InstructionFacts, changes = ANY_CHANGE): void {
    const { sets, store, layout } = this;
    const only = this.ramCell(state, pointer);
    if (only !== undefined) return store.put(state, this.noted(only, facts), cell, changes);
    const addresses = valuesOf(pointer);
    if (isSingle(addresses) && addresses >= FIRST_REGISTER)
      return this.registers.write(state, this.noted(addresses, facts), cell, changes, facts);

    const members = sets.members(addresses);
    const inRegisters = members.filter((address) => address >= FIRST_REGISTER && !layout.isRam(address));
    const cells = members.flatMap((address) => (layout.isRam(address) ? address : this.bankedCells(state, address)));
    const isStray = members.length > MOST_TARGETS || inRegisters.length > 0;
    this.budget.spend((cells.length + inRegisters.length) / 2);
    facts.isVague = true;
    facts.isStray ||= isStray;
    if (isStray) facts.strayedAt = Math.min(facts.strayedAt, this.budget.spent);
    if (isStray && this.budget.effort.ignoresStrayStores) return;
    for (const index of cells) {
      if (isStray) store.spoil(state, index);
      else store.mayPut(state, this.noted(index, facts), cell);
    }
    const { eectl } = layout.device;
    if (eectl !== undefined && layout.kinds[members[0]] === 'bank') store.put(state, eectl, cellOf(E2BUSY));
    if (inRegisters.length > 0) this.registers.spoil(state, inRegisters);
  }

  private readAt(state: State, address: number, facts: InstructionFacts): Cell {
    const { sets, store, layout } = this;
    switch (layout.kinds[address]) {
      case 'ram':
        return store.get(state, this.noted(address, facts));
      case 'window':
        return this.readWindow(state, address);
      case 'register':
        return this.registers.read(state, this.noted(address, facts));
      case 'bank': {
        const cells = this.bankedCells(state, address).map((index) => store.get(state, this.noted(index, facts)));
        facts.isVague = true;
        const isAllRam = sets
          .members(this.banks(state))
          .every((drbr) => layout.bankedCell(drbr, address) !== undefined);
        return isAllRam ? this.joined(cells) : UNKNOWN;
      }
      default:
        return UNKNOWN;
    }
  }

  private readWindow(state: State, addresses: ByteSet): Cell {
    const selected = this.store.get(state, this.window.drwr);
    return cellOf(this.sets.apply(this.window.byteAt, addresses, meantValues(selected))) | (selected & UNSURE);
  }

  private banks(state: State): ByteSet {
    const { drbr } = this.layout.device;
    return drbr === undefined ? ANY : this.store.values(state, drbr);
  }

  /** With two bits set in DRBR, a chip may use both banks. */
  private bankedCells(state: State, address: number): number[] {
    const { layout, sets } = this;
    if (layout.kinds[address] !== 'bank') return [];
    const bits = sets.possibleBits(this.banks(state));
    return layout.device.banks.flatMap(({ select }) =>
      select & bits ? (layout.bankedCell(select, address) ?? []) : [],
    );
  }

  private joined(cells: readonly Cell[]): Cell {
    return cells.map(copyOf).reduce((all, cell) => joinCells(this.sets, NO_CELL, all, cell));
  }

  private noted(index: number, facts: InstructionFacts): number {
    if (!facts.cells.includes(index)) facts.cells.push(index);
    return index;
  }
}
