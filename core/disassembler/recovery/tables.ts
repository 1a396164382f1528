import { isBlankByte } from '../../image/fetch';
import type { RomImage } from '../../image/rom-image';
import { WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import { addTo } from './flow';
import type { Pointers, RomRead } from './pointers';
import { isInVectors, type TracedCode } from './trace-code';

/** A constant that stands for a place: `label.d+2`. With no member, it is the address of a variable. */
export interface Reference {
  readonly member: '.w' | '.d' | '.p' | '';
  /** Physical, or for a variable a data address. */
  readonly target: number;
  readonly offset: number;
}

/** Physical. `end` is one past the last byte. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

interface Table extends Extent {
  readonly label: number;
  readonly read: RomRead;
}

/** The constants of a shadow copy and of DRWR itself stand at most this many bytes apart. */
const NEIGHBOURHOOD = 6;

const physical = (window: number, address: number): number => window * WINDOW_SIZE + address - WINDOW_START;

function merged(extents: readonly Extent[]): Extent[] {
  const result: Extent[] = [];
  for (const { start, end } of [...extents].sort((left, right) => left.start - right.start)) {
    const last = result.at(-1);
    if (last && start < last.end) result[result.length - 1] = { start: last.start, end: Math.max(end, last.end) };
    else result.push({ start, end });
  }
  return result;
}

const around = (extents: readonly Extent[]): Extent => ({
  start: Math.min(...extents.map(({ start }) => start)),
  end: Math.max(...extents.map(({ end }) => end)),
});

/** Turns reads of ROM into labels, references to them, and the runs of data that must stay in one window. */
export class Tables {
  /** By the address of the instruction. */
  readonly references = new Map<number, Reference>();
  /** In order. None lies in a pinned window. */
  readonly groups: readonly Extent[];
  /** The bytes that a bounded read takes. */
  readonly surelyRead = new Set<number>();
  private readonly tables: Table[] = [];
  private readonly together: Extent[] = [];

  constructor(
    private readonly image: RomImage,
    private readonly code: TracedCode,
    private readonly pointers: Pointers,
  ) {
    const [windowsOf, basesOf] = [new Map<number, Set<number>>(), new Map<number, Set<number>>()];
    for (const { pointerSite, window, base } of pointers.reads) {
      addTo(windowsOf, pointerSite, window);
      addTo(basesOf, window, base);
    }
    for (const read of pointers.reads) {
      const table = this.tableOf(read, basesOf.get(read.window) ?? new Set());
      if (table) this.tables.push(table);
      else pointers.pin([read.window], `the address at ${hex(read.pointerSite, 3)} leads to no data`);
    }
    for (const { label, read } of this.tables)
      if (windowsOf.get(read.pointerSite)?.size === 1)
        this.referToAddress(read.pointerSite, read.base, label, read.window);
    for (const [address, sites] of pointers.comparisons) this.referToBound(address, sites);
    for (const site of pointers.windowSites) this.referToWindow(site);
    this.groups = merged([...this.tables, ...this.together]).filter(
      ({ start }) => !pointers.pinned.has(Math.floor(start / WINDOW_SIZE)),
    );
  }

  private isData(address: number): boolean {
    return this.image.written[address] === 1 && !this.code.isCode[address] && !isInVectors(address);
  }

  /** `bases` are those of all the tables in the window. */
  private tableOf(read: RomRead, bases: ReadonlySet<number>): Table | undefined {
    const { window, base, addresses, descends } = read;
    const [first, end, named] = [window * WINDOW_SIZE, (window + 1) * WINDOW_SIZE, physical(window, base)];
    const places = (addresses ?? [base, base + 1, base - 1])
      .map((address) => physical(window, address))
      .filter((place) => place >= first && place < end && this.isData(place));
    // One routine may read several tables. Each starts at its constant, unless the pointer runs backwards.
    const own = descends || !addresses ? places : places.filter((place) => place >= named);
    if (own.length === 0) return undefined;
    const label = own.includes(named) ? named : own[0];
    let [start, stop] = [Math.min(label, own[0]), Math.max(label, own[addresses ? own.length - 1 : 0]) + 1];
    // Entries that no index reaches today still belong to the table.
    while (start > Math.max(named, first) && this.isData(start - 1) && !isBlankByte(this.image.bytes[start - 1]))
      start--;
    if (!addresses) {
      while (stop < end && this.isData(stop)) stop++;
      while (descends && start > first && this.isData(start - 1)) start--;
    } else {
      // A walk that meets a zero just before the next text has come to the end of its own.
      const isNextText = (place: number): boolean =>
        place > label + 1 && bases.has(place - first + WINDOW_START) && this.isText(label, place - 1);
      if (!descends) stop = own.find(isNextText) ?? stop;
      for (const place of own) this.surelyRead.add(place);
    }
    return { start, end: stop, label, read };
  }

  private isText(start: number, terminator: number): boolean {
    const { bytes } = this.image;
    return bytes[terminator] === 0 && bytes.subarray(start, terminator).every((byte) => byte >= 0x20 && byte < 0x7f);
  }

  private referToAddress(site: number, constant: number, label: number, window: number): void {
    if (!this.references.has(site))
      this.references.set(site, { member: '.d', target: label, offset: physical(window, constant) - label });
  }

  /** The end of a walk, as in `cpi a,table.d+8`. All tables that are held against it keep their distances. */
  private referToBound(address: number, sites: ReadonlySet<number>): void {
    const tables = this.tables.filter(({ read }) => sites.has(read.pointerSite));
    const windows = new Set(tables.map(({ read }) => read.window));
    const bound = this.code.flow.instructions.get(address)?.immediate ?? 0;
    if (windows.size !== 1)
      return this.pointers.pin(windows, `its address is compared with a number at ${hex(address, 3)}`);
    this.referToAddress(address, bound, tables[0].label, tables[0].read.window);
    this.together.push(around(tables));
  }

  /** The tables that one constant selects must stay in one window. */
  private referToWindow(site: number): void {
    const window = this.code.flow.instructions.get(site)?.immediate;
    const inWindow = this.tables.filter(({ read }) => read.window === window);
    const within = (distance: number): Table[] =>
      inWindow.filter(({ read }) => Math.abs(read.windowSite - site) <= distance);
    const tables = [within(0), within(NEIGHBOURHOOD), inWindow].find(({ length }) => length > 0);
    if (!tables || this.references.has(site)) return;
    this.references.set(site, { member: '.w', target: Math.min(...tables.map(({ label }) => label)), offset: 0 });
    this.together.push(around(tables));
  }
}
