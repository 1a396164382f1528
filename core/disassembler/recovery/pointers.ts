import { pointerOf } from '../../isa/form';
import type { Device } from '../../devices/device';
import type { Instruction } from '../../isa/decode';
import { BANK_SIZE, MAX_ROM_SIZE, WINDOW_END, WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';
import { hex } from '../../text/numbers';
import { addTo, type Flow, writtenBy } from './flow';
import { type Answer, LOWEST_BASE, type Tracer } from './origins';

const { a: A, x: X, y: Y, w: W } = REGISTER_ADDRESS;
const ALL_WINDOWS = Array.from({ length: MAX_ROM_SIZE / WINDOW_SIZE }, (_, window) => window);

const isInWindow = (address: number): boolean => address >= WINDOW_START && address < WINDOW_END;

/** One way in which ROM is read: by which constants, and how far. Sites are the instructions that hold the constants. */
export interface RomRead {
  readonly pointerSite: number;
  /** The pointer's constant, which is a data address. */
  readonly base: number;
  readonly windowSite: number;
  readonly window: number;
  /** The data addresses that are read. Undefined where they have no known bound. */
  readonly addresses: readonly number[] | undefined;
  readonly descends: boolean;
}

/** Finds the constants that are addresses, and the windows whose data cannot move because some are not found. */
export class Pointers {
  readonly reads: RomRead[] = [];
  /** The sites whose constants point into RAM. */
  readonly toRam = new Set<number>();
  /** All the sites whose constants get into DRWR. */
  readonly windowSites = new Set<number>();
  /** Each CPI or SUBI of a pointer, with the sites that the pointer comes from. */
  readonly comparisons = new Map<number, Set<number>>();
  /** Why a window is pinned. */
  readonly pinned = new Map<number, string>();
  private readonly carriers = new Set<number>();
  private readonly device: Device;

  constructor(
    private readonly flow: Flow,
    private readonly tracer: Tracer,
  ) {
    this.device = flow.findings.layout.device;
    for (const [address, instruction] of flow.instructions) this.follow(address, instruction);
    const windowsOf = new Map<number, Set<number>>();
    for (const { pointerSite, window } of this.reads) addTo(windowsOf, pointerSite, window);
    for (const [site, windows] of windowsOf) {
      if (windows.size > 1) this.pin(windows, `the address at ${hex(site, 3)} serves several windows`);
      if (this.windowSites.has(site) || this.toRam.has(site) || this.isCopiedAside(site)) this.pinUsed(windows, site);
    }
    for (const site of this.windowSites) addTo(windowsOf, site, tracer.constantAt(site));
    if (this.reads.length > 0)
      for (const [address, instruction] of flow.instructions) this.checkUse(address, instruction, windowsOf);
    if (tracer.gaveUp) this.pin(ALL_WINDOWS, 'the program is too intricate to trace every address');
  }

  pin(windows: Iterable<number>, reason: string): void {
    for (const window of windows) if (!this.pinned.has(window)) this.pinned.set(window, reason);
  }

  private pinUsed(windows: Iterable<number>, user: number): void {
    this.pin(windows, `its address is used as a number at ${hex(user, 3)}`);
  }

  private follow(address: number, instruction: Instruction): void {
    const { form, data } = instruction;
    const pointer = pointerOf(form);
    if (pointer !== undefined) this.followPointer(address, pointer, form.access === 'read');
    else if (data !== undefined && isInWindow(data) && form.access === 'read')
      this.followRead(address, undefined, [data]);
    else if (writtenBy(instruction) === this.device.drwr && form.mnemonic === 'ldi') this.windowSites.add(address);
    else if (writtenBy(instruction) === this.device.drwr && form.mnemonic === 'ld')
      for (const { selector } of this.carry(this.tracer.trace(address, { selector: A })).origins)
        if (selector !== undefined) this.windowSites.add(selector);
  }

  private carry(answer: Answer): Answer {
    for (const cell of answer.carriers) this.carriers.add(cell);
    return answer;
  }

  private followPointer(address: number, pointer: number, isRead: boolean): void {
    const { kinds } = this.flow.findings.layout;
    const addresses = this.flow.pointedAt(address);
    const mayBeRom = isRead && (addresses.length === 0 || addresses.some(isInWindow));
    // A table's address less a large first index can look like that of a variable.
    const isOnlyRom = addresses.length > 0 && addresses.every(isInWindow);
    let isAllRam = true;
    for (const { pointer: site } of this.tracer.trace(address, { pointer }).origins) {
      const base = site === undefined ? WINDOW_START : this.tracer.constantAt(site);
      // A small number is only surely an address where it goes straight into a pointer.
      const isLow =
        base < BANK_SIZE &&
        kinds[base] !== 'missing' &&
        [X, Y].includes(this.flow.instructions.get(site ?? -1)?.data ?? 0);
      const isRam = base > W ? kinds[base] === 'ram' && base !== A : isLow && (!mayBeRom || base < LOWEST_BASE);
      if (isRam && !isOnlyRom && site !== undefined) this.toRam.add(site);
      else isAllRam = false;
    }
    if (mayBeRom && !isAllRam) this.followRead(address, pointer, addresses);
  }

  private followRead(address: number, pointer: number | undefined, addresses: readonly number[]): void {
    const { tracer } = this;
    const { origins, descends } = this.carry(tracer.trace(address, { pointer, selector: this.device.drwr }));
    const baseAt = (site: number): number => (pointer === undefined ? addresses[0] : tracer.constantAt(site));
    // A pointer that is cleared is not yet in use, unless nothing else ever sets it.
    const inUse = origins.filter(
      ({ pointer: site }) => site === undefined || (baseAt(site) !== 0 && !this.toRam.has(site)),
    );
    for (const origin of inUse.length > 0 ? inUse : origins) {
      const [pointerSite, windowSite] = [pointer === undefined ? address : origin.pointer, origin.selector];
      const base = pointerSite === undefined ? 0 : baseAt(pointerSite);
      if (windowSite === undefined)
        this.pin(this.windowsAt(address), `the window for the read at ${hex(address, 3)} is computed`);
      else if (pointerSite === undefined || base < LOWEST_BASE || base > WINDOW_END)
        this.pin([tracer.constantAt(windowSite)], `the address for the read at ${hex(address, 3)} is computed`);
      else {
        const window = tracer.constantAt(windowSite);
        const read = pointer === undefined ? addresses : this.readUnder(address, window);
        this.reads.push({ pointerSite, base, windowSite, window, addresses: read, descends });
      }
    }
  }

  private selectionsAt(address: number): { addresses: readonly number[]; windows: (readonly number[])[] }[] {
    const { findings } = this.flow;
    const uses = findings.nodesAt(address).flatMap((node) => findings.pointerUses(node));
    return uses.map(({ values, selectors }) => ({ addresses: values, windows: selectors.map((drwr) => drwr.values) }));
  }

  private windowsAt(address: number): readonly number[] {
    const sets = this.selectionsAt(address).flatMap(({ windows }) => windows);
    return sets.flat().length === 0 || sets.some(({ length }) => length > 0xff) ? ALL_WINDOWS : sets.flat();
  }

  /** A pointer that the analysis has not noted with a window counts for every one. */
  private readUnder(address: number, window: number): number[] | undefined {
    const selections = this.selectionsAt(address);
    const under = (list: typeof selections): Set<number> => new Set(list.flatMap(({ addresses }) => addresses));
    const [noted, here] = [
      under(selections),
      under(selections.filter(({ windows }) => windows.some((set) => set.includes(window)))),
    ];
    const read = this.flow
      .pointedAt(address)
      .filter((place) => here.has(place) || (!noted.has(place) && isInWindow(place)));
    return read.length > 0 && read.every(isInWindow) ? read : undefined;
  }

  /** As in `ldi a,40h`, `ld x,a`, `ld count,a`. */
  private isCopiedAside(site: number): boolean {
    if (this.flow.instructions.get(site)?.immediate === undefined) return false;
    for (
      let [address, next] = [site, this.flow.instructions.get(site)];
      next?.form.flow === 'next';
      next = this.flow.instructions.get(address)
    ) {
      const written = writtenBy(next);
      if ((written === A) !== (address === site)) return false;
      if (next.form.mnemonic === 'ld' && written !== undefined && !this.carriers.has(written)) return true;
      address += next.form.size;
    }
    return false;
  }

  /** The bytes whose values an instruction takes as numbers, and does not just copy, step or index. */
  private numbersOf({ form, data }: Instruction): number[] {
    const { drwr } = this.device;
    if (form.mnemonic === 'ld')
      return form.access === 'write' && data !== drwr && this.flow.findings.layout.kinds[data ?? WINDOW_START] !== 'ram'
        ? [A]
        : [];
    if (data === A && (form.mnemonic === 'and' || form.mnemonic === 'sub')) return [];
    if (['jrr', 'jrs', 'set', 'res'].includes(form.mnemonic)) return [data ?? A];
    if (form.mnemonic === 'add') return data === A ? [A] : [];
    return ['cp', 'cpi', 'and', 'andi', 'sub', 'subi', 'com', 'rlc'].includes(form.mnemonic) ? [A, data ?? A] : [];
  }

  private checkUse(address: number, instruction: Instruction, windowsOf: ReadonlyMap<number, Set<number>>): void {
    const { form, immediate = 0 } = instruction;
    if (form.mnemonic === 'subi' && immediate < LOWEST_BASE) return;
    const within = this.carriers.add(A);
    for (const pointer of new Set(this.numbersOf(instruction))) {
      for (const { pointer: site } of within.has(pointer)
        ? this.tracer.trace(address, { pointer, within }).origins
        : []) {
        const windows = site === undefined ? undefined : windowsOf.get(site);
        if (site === undefined || !windows) continue;
        const isBound =
          ['cpi', 'subi'].includes(form.mnemonic) && immediate >= WINDOW_START - 1 && immediate <= WINDOW_END;
        if (isBound && !this.windowSites.has(site)) addTo(this.comparisons, address, site);
        else this.pinUsed(windows, address);
      }
    }
  }
}
