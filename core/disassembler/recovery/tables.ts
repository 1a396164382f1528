import { A } from '../../analysis';
import { MAX_ROM_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import { addTo } from '../multimap';
import { isClearA } from '../slicing/data-flow';
import type { Slicer } from '../slicing/slicer';
import type { ListingAssumption } from './assumptions';
import { isSummed } from './movement';
import { type Holder, type Read, Reads, type Route } from './reads';
import type { Extent } from './extent';
import { around, extentOfWindow, merged, physical, placesOf, type RomMap, windowOf } from './rom-map';

/** A constant that stands for a place: `label.d+2`. With no member, it is the address of a variable. */
export interface AddressConstant {
  readonly member: '.w' | '.d' | '.p' | '';
  /** Physical, or for a variable a data address. */
  readonly target: number;
  readonly offset: number;
  /** Makes it the distance from this place to the target. */
  readonly from?: number;
}

/** How a byte may be read. Of several, the last counts. */
export const enum ReadKind {
  Never,
  /** By a pointer for which no close bound is known. */
  Unbounded,
  Bounded,
  /** Together with the program's own code, as for a sum. */
  WithCode,
}

/** The data that a route leads to, up to where its own pointers show that it ends. */
export interface RecoveredTable extends Extent {
  readonly route: Route;
}

/**
 * Decides what may move. A byte becomes a reference only if every use of it is that one address. Otherwise all that it
 * leads to is pinned, as is all that a read may reach whose address was not traced.
 */
export class Tables {
  /** By the address of the instruction, or of a table's entry. */
  readonly references = new Map<number, AddressConstant>();
  readonly tables: readonly RecoveredTable[];
  /** The data that must stay in one window, in order. None is pinned. */
  readonly groups: readonly Extent[];
  /** The data in which no distance may change, in order. */
  readonly rigid: readonly Extent[];
  /** By address, why a byte that is no code must keep its place. Fill and gaps count too. */
  readonly pinned = new Map<number, string>();
  /** By the address of an instruction that may read code: all that it may read. */
  readonly selfReads = new Map<number, readonly number[]>();
  /** A `Reading` for each byte. */
  readonly mayBeRead = new Uint8Array(MAX_ROM_SIZE);
  readonly assumptions: readonly ListingAssumption[];
  private readonly reads: Reads;
  private readonly together: Extent[] = [];
  private readonly spaced: Extent[] = [];
  private isAllPinned = false;

  constructor(
    private readonly rom: RomMap,
    private readonly slicer: Slicer,
  ) {
    this.reads = new Reads(rom, slicer);
    this.assumptions = this.reads.all.flatMap(({ assumptions }) => assumptions);
    for (const read of this.reads.all) this.noteReach(read);
    this.tables = this.reads.all.flatMap((read) => read.routes.map((route) => this.tableOf(read, route)));
    for (const site of this.reads.toRam)
      this.references.set(site, { member: '', target: slicer.backward.constantAt(site) ?? 0, offset: 0 });
    const held = new Map<number, Set<RecoveredTable>>();
    for (const table of this.tables)
      for (const holder of [table.route.pointer, table.route.window, table.route.offset])
        if (holder) addTo(held, holder.at, table);
    for (const [at, tables] of held) this.referTo(at, [...tables]);
    this.referToBounds();
    const windowed = this.tables.filter(({ route }) => route.movement?.carries !== 'always');
    const groups = merged([...windowed, ...this.together, ...this.spaced]);
    const rigid = merged([...this.tables.filter(({ route }) => route.shape.isRigid), ...this.spaced]);
    this.spreadPins([...groups, ...rigid, ...this.tables]);
    [this.groups, this.rigid] = [groups, rigid].map((all) => all.filter(({ start }) => !this.pinned.has(start)));
  }

  private tableOf(read: Read, found: Route): RecoveredTable {
    const { end, label, mayStartEarlier } = found.shape;
    let { start } = found.shape;
    const lowest = Math.max(found.named, extentOfWindow(found.window.value).start);
    while (mayStartEarlier && start > lowest && this.rom.isContent(start - 1) && !this.mayBeRead[start - 1]) start--;
    const route =
      start < found.shape.start ? { ...found, shape: { ...found.shape, start, label: start, isRigid: true } } : found;
    const beyond = this.reads.beyondTable.get(read.node.address);
    return { start, end: placesOf({ start: label + 1, end }).find((place) => beyond?.has(place)) ?? end, route };
  }

  private pin(places: Iterable<number>, reason: string): void {
    for (const place of places) if (!this.rom.isCode(place) && !this.pinned.has(place)) this.pinned.set(place, reason);
  }

  private noteReach({ node, routes, untraced }: Read): void {
    const { address } = node;
    const { rom } = this;
    const beyond = this.reads.beyondTable.get(address);
    const isOwn = (place: number): boolean => !beyond?.has(place);
    const note = (places: readonly number[], reading: ReadKind): void => {
      for (const place of places) if (isOwn(place)) this.mayBeRead[place] = Math.max(this.mayBeRead[place], reading);
    };
    const readsCode = untraced.some((place) => rom.isCode(place) && rom.image.written[place]);
    note(untraced, readsCode ? ReadKind.WithCode : ReadKind.Unbounded);
    for (const { shape } of routes) note(shape.places, shape.isOpenEnded ? ReadKind.Unbounded : ReadKind.Bounded);
    if (readsCode) this.selfReads.set(address, untraced);
    // Many reads may reach everything.
    if (this.isAllPinned) return;
    // Code may grow into fill that is only summed, since the build then warns that the sum has changed.
    const sparesFill = readsCode && isSummed(this.slicer, node);
    this.isAllPinned = untraced.length === MAX_ROM_SIZE && !beyond && !sparesFill;
    const reached = new Set(untraced);
    for (const window of new Set(untraced.map(windowOf))) {
      const places = placesOf(extentOfWindow(window)).filter(isOwn);
      const hasCode = places.some((place) => rom.isCode(place));
      const isKept = (place: number): boolean =>
        (rom.isData(place) && !rom.isFill(place)) || (!sparesFill && (reached.has(place) || !hasCode));
      this.pin(places.filter(isKept), `the read at ${hex(address, 3)} may reach it, by an address that is computed`);
    }
  }

  /** `clr a` has no byte for a constant, and one that a jump leads into is an opcode too. */
  private hasOwnByte(site: number): boolean {
    const { flow } = this.slicer;
    const [{ instruction }] = flow.nodesAt(site);
    const overlaps = (distance: number): boolean =>
      flow
        .nodesAt(site + distance)
        .some((other) => (distance < 0 ? other.instruction.form.size > -distance : distance < instruction.form.size));
    return !isClearA(instruction) && ![-2, -1, 1, 2].some(overlaps);
  }

  private readersOf(place: number): number[] {
    return this.reads.all
      .filter(
        ({ untraced, routes }) => untraced.includes(place) || routes.some(({ shape }) => shape.places.includes(place)),
      )
      .map(({ node }) => node.address)
      .filter((address) => !this.reads.beyondTable.get(address)?.has(place));
  }

  /** Why the byte cannot follow its data, if it cannot. */
  private obstacleTo(
    holder: Holder,
    role: 'pointer' | 'window' | 'offset',
    tables: readonly RecoveredTable[],
  ): string | undefined {
    const { site, at } = holder;
    const used = (address: number): string => `its address is also used as a number at ${hex(address, 3)}`;
    const isOnlyRole = tables.every(({ route }) =>
      (['pointer', 'window', 'offset'] as const).every((other) => (route[other]?.at === at) === (other === role)),
    );
    if (!isOnlyRole || this.reads.toRam.has(site)) return used(site);
    if (at === site && role !== 'offset' && !this.hasOwnByte(site)) return used(site);
    if (new Set(tables.map(({ route }) => route.window.value)).size > 1)
      return `the address at ${hex(at, 3)} serves several windows`;
    const loads = new Set(tables.map(({ route }) => route[role]?.site));
    const stranger = at === site ? undefined : this.readersOf(at).find((reader) => !loads.has(reader));
    if (stranger !== undefined) return used(stranger);
    const stray = this.reads.all.find(({ strays }) => strays.has(site));
    if (stray) return `its address also serves the read at ${hex(stray.node.address, 3)}, which is not traced`;
    if (role === 'offset' || (role === 'pointer' && !tables[0].route.movement)) return undefined;
    const user = [...loads].map((load) => this.otherUserOf(load ?? site, role)).find((one) => one !== undefined);
    return user === undefined ? undefined : used(user);
  }

  private otherUserOf(site: number, role: 'pointer' | 'window'): number | undefined {
    const { numberUse, accesses, steps, sums, bounds } = this.reads.movementAt(site);
    const arithmetic = [...steps.filter(({ address }) => !this.slicer.carries.has(address)), ...sums, ...bounds];
    const misuse = accesses.find((use) => {
      // A read that takes its window from here has it in a route, or among its strays.
      if (use.role === 'window' && role === 'window') return false;
      const read = this.reads.all.find(({ node }) => node.address === use.node.address);
      return use.role !== role || !read?.routes.some((route) => route.pointer.site === site);
    });
    return (numberUse ?? misuse?.node ?? (role === 'window' ? arithmetic.at(0) : undefined))?.address;
  }

  private referTo(at: number, tables: RecoveredTable[]): void {
    const { route } = tables.reduce((first, table) =>
      table.route.shape.label < first.route.shape.label ? table : first,
    );
    const role = route.pointer.at === at ? 'pointer' : route.window.at === at ? 'window' : 'offset';
    const obstacle = this.obstacleTo(route[role] ?? route.pointer, role, tables);
    const labelOf = ({ offset, named, shape }: Route): number => (offset ? named : shape.label);
    const target = labelOf(route);
    const extent = around([...tables, { start: target, end: target + 1 }]);
    if (obstacle) return this.pin(placesOf(extent), obstacle);
    const labels = new Set(tables.map((table) => labelOf(table.route)));
    if (role === 'pointer') {
      this.references.set(at, { member: '.d', target, offset: route.named - target });
      if (labels.size > 1) this.spaced.push(extent);
    } else if (role === 'window') this.references.set(at, { member: '.w', target, offset: 0 });
    else if (route.offset?.value !== 0)
      this.references.set(at, { member: '.d', target: route.shape.label, offset: 0, from: target });
    if (labels.size > 1 || route.offset) this.together.push(extent);
  }

  /** The end of a walk, as in `cpi a,table.d+8`. All tables that are held against it keep their distances. */
  private referToBounds(): void {
    const { backward } = this.slicer;
    const bounded = new Map<number, Set<RecoveredTable>>();
    for (const table of this.tables)
      for (const { address } of table.route.movement?.bounds ?? []) addTo(bounded, address, table);
    for (const [address, [...tables]] of bounded) {
      const { window, shape } = tables[0].route;
      const isOnlyAddresses = backward
        .originsAt(address, { pointer: A })
        .every(({ pointer }) => tables.some(({ route }) => route.pointer.site === pointer));
      const isPlain = ({ route }: RecoveredTable): boolean =>
        route.window.value === window.value && route.movement?.carries === 'never' && !route.offset;
      if (isOnlyAddresses && tables.every(isPlain)) {
        const offset = physical(window.value, backward.constantAt(address) ?? 0) - shape.label;
        this.references.set(address, { member: '.d', target: shape.label, offset });
        this.spaced.push(around(tables));
      } else this.pin(tables.flatMap(placesOf), `its address is compared with a number at ${hex(address, 3)}`);
    }
  }

  /** What must stay with a pinned byte is pinned too. */
  private spreadPins(extents: readonly Extent[]): void {
    for (const extent of merged(extents)) {
      const places = placesOf(extent);
      const reason = places.map((place) => this.pinned.get(place)).find(Boolean);
      if (reason) this.pin(places, reason);
    }
  }
}
