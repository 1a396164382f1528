import { A, type FlowNode, X, Y } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { FIRST_USER_ADDRESS } from '../../image/binary';
import { isBlankByte } from '../../image/fetch';
import { BANK_SIZE } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';
import { addTo } from '../multimap';
import type { Origin } from '../slicing/backward';
import { isInWindow } from '../slicing/data-flow';
import { LOWEST_BASE } from '../slicing/forward';
import type { Slicer } from '../slicing/slicer';
import { isCopy, isSummed, type Movement, movementOf } from './movement';
import { Reach } from './reach';
import { physical, placesOf, type RomMap, windowOf } from './rom-map';
import { type Approach, type Shape, shapeOf } from './table-shape';

/** A byte that holds part of an address: an instruction's constant, or an entry of a table that `site` loads. */
export interface Holder {
  readonly site: number;
  /** Physical: that of the instruction, or of the entry. */
  readonly at: number;
  readonly value: number;
}

/** One way in which an instruction gets to data. */
export interface Route {
  readonly pointer: Holder;
  readonly window: Holder;
  /** What is added to the pointer, where that is the distance from `named` to a text. */
  readonly offset?: Holder;
  readonly named: number;
  readonly shape: Shape;
  readonly movement: Movement | undefined;
}

/** An instruction that may read ROM. */
export interface Read {
  readonly node: FlowNode;
  readonly routes: readonly Route[];
  /** What else it may read, by addresses that were not traced. Physical, and in order. */
  readonly untraced: readonly number[];
  /** The origins that take part in those. */
  readonly strays: ReadonlySet<number>;
  readonly mayReadRam: boolean;
}

type Start = Pick<Route, 'pointer' | 'window' | 'offset'>;

/** Finds, for each read of ROM, the constants and the entries of tables that its address comes from. */
export class Reads {
  readonly all: readonly Read[];
  /** The origins whose constants point into RAM. */
  readonly toRam = new Set<number>();
  /** By a load of pointers: the bytes of the texts that they lead to, where its own table has ended. */
  readonly beyondTable = new Map<number, Set<number>>();
  private readonly known = new Map<number, Read | undefined>();
  private readonly movements = new Map<number, Movement>();
  /** The reads that may be in the window, and have a base that looks like a variable's address. */
  private readonly takenForRam = new Set<FlowNode>();

  constructor(
    private readonly rom: RomMap,
    private readonly slicer: Slicer,
  ) {
    const traced = slicer.flow.instructions.flatMap(({ address }) => this.readAt(address) ?? []);
    const used = new Set(
      traced.flatMap(({ routes, strays }) => [...routes.map(({ window }) => window.site), ...strays]),
    );
    this.all = [...traced, ...[...this.takenForRam].flatMap((node) => this.throughSpareWindow(node, used) ?? [])];
  }

  movementAt(site: number): Movement {
    const movement = this.movements.get(site) ?? movementOf(this.slicer, site);
    this.movements.set(site, movement);
    return movement;
  }

  /** Undefined too while it is being worked out, as for a list whose entries lead to each other. */
  private readAt(address: number): Read | undefined {
    if (this.known.has(address)) return this.known.get(address);
    this.known.set(address, undefined);
    const read = this.trace(this.slicer.flow.nodesAt(address)[0]);
    this.known.set(address, read);
    return read;
  }

  private trace(node: FlowNode): Read | undefined {
    const { flow, backward } = this.slicer;
    const { form, data } = node.instruction;
    const pointer = pointerOf(form);
    const { mayReadRam, mayReadRom } =
      pointer === undefined
        ? { mayReadRam: false, mayReadRom: isInWindow(data ?? 0) }
        : this.sortPointers(node, pointer);
    if (!mayReadRom || form.access !== 'read') return undefined;
    const origins = backward
      .originsAt(node.address, { pointer, selector: flow.findings.layout.device.drwr })
      .filter((origin) => !this.toRam.has(origin.pointer ?? -1) && !this.isIdle(origin.pointer));
    const reach = new Reach(flow.findings, node);
    const starts = origins.map((origin) => this.startsOf(node, origin));
    const [routes, untraced, strays] = [[] as Route[], new Set<number | undefined>(), new Set<number>()];
    const namedIn = new Map<number, Set<number>>();
    for (const start of starts.flat()) if (start) addTo(namedIn, start.window.value, start.pointer.value);
    origins.forEach((origin, index) => {
      const found = starts[index]?.map((start) =>
        this.routeOf(node, start, reach, namedIn.get(start.window.value)?.size !== 1 || starts.includes(undefined)),
      );
      if (found?.every((route) => route !== undefined)) return void routes.push(...found);
      const window = backward.constantAt(origin.selector);
      const isOneWindow = window !== undefined && this.movementAt(origin.selector ?? -1).carries === 'never';
      untraced.add(isOneWindow ? window : undefined);
      for (const site of [origin.pointer, origin.selector]) if (site !== undefined) strays.add(site);
    });
    // The pointer has no origin if only a stray store or a loop that clears memory sets it.
    const windows = [...untraced].filter((window) => window !== undefined).sort((left, right) => left - right);
    const isAnywhere = origins.length === 0 || untraced.has(undefined);
    return {
      node,
      routes,
      untraced: isAnywhere ? reach.all() : windows.flatMap((window) => reach.within(window)),
      strays,
      mayReadRam,
    };
  }

  /** A window that is selected for no other read shows that the base is a table's address less a large first index. */
  private throughSpareWindow(node: FlowNode, used: ReadonlySet<number>): Read | undefined {
    const { flow, backward } = this.slicer;
    const reach = new Reach(flow.findings, node);
    const spare = backward
      .originsAt(node.address, { selector: flow.findings.layout.device.drwr })
      .flatMap(({ selector }) => {
        const window = this.constant(selector);
        const places = window && !used.has(window.site) ? reach.within(window.value) : [];
        const hasTable = places.some((place) => place >= FIRST_USER_ADDRESS && this.rom.isContent(place));
        return window && hasTable ? [{ site: window.site, places }] : [];
      });
    if (spare.length === 0) return undefined;
    const untraced = [...new Set(spare.flatMap(({ places }) => places))].sort((left, right) => left - right);
    return { node, routes: [], untraced, strays: new Set(spare.map(({ site }) => site)), mayReadRam: true };
  }

  /** A pointer that is cleared, and never stepped, is not in use. */
  private isIdle(site: number | undefined): boolean {
    if (site === undefined || this.slicer.backward.constantAt(site) !== 0) return false;
    const { sums, steps } = this.movementAt(site);
    return sums.length === 0 && steps.every(({ instruction }) => instruction.immediate === undefined);
  }

  /** Notes the origins that are addresses of variables. An index is taken to stay inside its variable. */
  private sortPointers(node: FlowNode, pointer: number): { mayReadRam: boolean; mayReadRom: boolean } {
    const { address, instruction } = node;
    const { flow, backward } = this.slicer;
    const { kinds } = flow.findings.layout;
    const addresses = flow.findings.valuesAt(address, 'address');
    const mayBeRom = addresses.length === 0 || addresses.some(isInWindow);
    // A table's address less a large first index can look like that of a variable.
    const isOnlyRom = addresses.length > 0 && addresses.every(isInWindow);
    const areRam = backward.originsAt(address, { pointer }).map(({ pointer: site }) => {
      const base = backward.constantAt(site);
      if (site === undefined || base === undefined || isOnlyRom) return false;
      // A small number is only surely an address where it goes straight into a pointer.
      const isLow =
        base < BANK_SIZE && kinds[base] !== 'missing' && [X, Y].includes(flow.nodesAt(site)[0].instruction.data ?? 0);
      const isRam =
        base > REGISTER_ADDRESS.w ? kinds[base] === 'ram' && base !== A : isLow && (!mayBeRom || base < LOWEST_BASE);
      if (isRam) this.toRam.add(site);
      return isRam;
    });
    if (mayBeRom && instruction.form.access === 'read' && areRam.includes(true)) this.takenForRam.add(node);
    return {
      mayReadRam: areRam.includes(true),
      mayReadRom: mayBeRom && (areRam.length === 0 || areRam.includes(false)),
    };
  }

  private constant(site: number | undefined): Holder | undefined {
    const value = this.slicer.backward.constantAt(site);
    return site === undefined || value === undefined ? undefined : { site, at: site, value };
  }

  private startsOf({ address, instruction: { data } }: FlowNode, origin: Origin): Start[] | undefined {
    const window = this.constant(origin.selector);
    if (data !== undefined) return window && [{ pointer: { site: address, at: address, value: data }, window }];
    const [pointer, site, selector] = [this.constant(origin.pointer), origin.pointer, origin.selector];
    if (site === undefined || selector === undefined) return undefined;
    if (pointer) return window && (this.offsetsOf(pointer, window) ?? [{ pointer, window }]);
    const distance = window ? 0 : this.distanceOf(site, selector);
    if (distance === undefined) return undefined;
    return this.entriesOf(site, window ? [site] : [site, selector], (entry) => {
      const start = { pointer: entry, window: window ?? this.entry(selector, entry.at + distance) };
      const target = physical(start.window.value, entry.value);
      return isInWindow(entry.value) && this.rom.isData(target) ? { start, target } : undefined;
    });
  }

  private entry(site: number, at: number): Holder {
    return { site, at, value: this.rom.image.bytes[at] };
  }

  /** The bytes of ROM that a load may give, if it can give nothing else. */
  private placesRead(site: number): number[] | undefined {
    const read = this.readAt(site);
    if (!read || read.mayReadRam) return undefined;
    const reach = new Reach(this.slicer.flow.findings, read.node);
    const traced = read.routes.flatMap(({ shape, window }) => {
      const possible = reach.within(window.value);
      return shape.places.filter(
        (place) => !shape.isOpenEnded || (place >= shape.label && (possible.includes(place) || possible.length === 0)),
      );
    });
    return [...new Set([...traced, ...read.untraced])].sort((left, right) => left - right);
  }

  /** A table of pointers ends where a text starts that it points to. Any other entry must lead to data, or be fill. */
  private entriesOf(
    site: number,
    loads: readonly number[],
    follow: (entry: Holder) => { start: Start; target: number } | undefined,
  ): Start[] | undefined {
    const [starts, texts] = [[] as Start[], new Set<number>()];
    for (const place of this.placesRead(site) ?? []) {
      if (texts.has(place) || !this.rom.image.written[place]) continue;
      const found = this.rom.isData(place) ? follow(this.entry(site, place)) : undefined;
      if (!found && this.rom.isData(place) && isBlankByte(this.rom.image.bytes[place])) continue;
      if (!found) return undefined;
      starts.push(found.start);
      const text = this.rom.textAt(found.target);
      for (const inText of text ? placesOf(text) : []) texts.add(inText);
    }
    if (starts.length === 0) return undefined;
    for (const load of loads) for (const place of texts) addTo(this.beyondTable, load, place);
    return starts;
  }

  /** How far the byte that the second load takes lies after that of the first, if that is always the same. */
  private distanceOf(first: number, second: number): number | undefined {
    const [ours, theirs] = [first, second].map((site) => this.placesRead(site));
    if (!ours || !theirs) return undefined;
    if (ours.length === 1 && theirs.length === 1) return theirs[0] - ours[0];
    const back = this.stepsBetween(second, first);
    return back === undefined ? this.stepsBetween(first, second) : -back;
  }

  private stepsBetween(earlier: number, later: number): number | undefined {
    const { flow } = this.slicer;
    const [last] = flow.nodesAt(later);
    const pointer = pointerOf(last.instruction.form);
    let steps = 0;
    for (const node of pointer === undefined ? [] : [...flow.survey.straightBefore(last)].slice(1)) {
      const { form } = node.instruction;
      if (node.address === earlier) return pointerOf(form) === pointer ? steps : undefined;
      const written = flow.writtenBy(node);
      if (form.flow === 'call' || written.includes(flow.findings.layout.device.drwr)) return undefined;
      if (!written.some((cell) => cell === pointer)) continue;
      if (form.mnemonic !== 'inc' && form.mnemonic !== 'dec') return undefined;
      steps += form.mnemonic === 'inc' ? 1 : -1;
    }
    return undefined;
  }

  private indexOrigins({ sums }: Movement): (number | undefined)[] {
    const { backward } = this.slicer;
    return sums.flatMap((sum) => {
      const cells = sum.instruction.immediate === undefined ? backward.indexOf(sum) : [A];
      const origins = cells.flatMap((selector) => backward.originsAt(sum.address, { selector }));
      return cells.length === 0 ? [undefined] : origins.map(({ selector }) => selector);
    });
  }

  /** As in `ldi a,second-first`, `addi a,first.d`: each index is the distance to a text, and is used for nothing else. */
  private offsetsOf(pointer: Holder, window: Holder): Start[] | undefined {
    const { rom, slicer } = this;
    const movement = this.movementAt(pointer.site);
    const named = physical(window.value, pointer.value);
    const sums = [...new Set(movement.sums.map(({ address }) => address))];
    if (sums.length !== 1 || !isInWindow(pointer.value) || !rom.textAt(named)) return undefined;
    const [sum] = movement.sums;
    if (sum.address !== pointer.site) {
      const cells = [A, ...slicer.flow.operandOf(sum).cells].filter(
        (cell) => !slicer.backward.indexOf(sum).includes(cell),
      );
      const bases = cells.flatMap((cell) => slicer.backward.originsAt(sum.address, { pointer: cell }));
      if (bases.some((base) => base.pointer !== pointer.site)) return undefined;
    }
    const shared = new Set([...sums, ...slicer.forward.usesOf(pointer.site).map(({ node }) => node.address)]);
    const follow = (offset: Holder): { start: Start; target: number } | undefined => {
      const target = named + offset.value;
      const startsText = offset.value === 0 || (rom.image.bytes[target - 1] === 0 && rom.textAt(target));
      return startsText && windowOf(target) === window.value
        ? { start: { pointer, window, offset }, target }
        : undefined;
    };
    const starts = [...new Set(this.indexOrigins(movement))].map((site) => {
      const constant = this.constant(site);
      const isOnlyOffset = (origin: number): boolean =>
        slicer.forward
          .usesOf(origin)
          .every(({ node, role }) => shared.has(node.address) || (role === 'value' && isCopy(slicer, node)));
      if (site === undefined || (constant?.value !== 0 && !isOnlyOffset(site))) return undefined;
      if (!constant) return this.entriesOf(site, [site], follow);
      const found = follow(constant);
      return found && [found.start];
    });
    return starts.length > 0 && starts.every((some) => some !== undefined) ? starts.flat() : undefined;
  }

  private isTested({ site }: Holder): boolean {
    const { numberUse, bounds } = this.movementAt(site);
    return numberUse !== undefined || bounds.length > 0;
  }

  private routeOf(node: FlowNode, start: Start, reach: Reach, isShared: boolean): Route | undefined {
    const { pointer, window, offset } = start;
    const movement = pointer.site === node.address ? undefined : this.movementAt(pointer.site);
    const named = physical(window.value, pointer.value);
    const isGiven = (site: number | undefined): boolean =>
      site !== undefined && (this.slicer.backward.constantAt(site) ?? Number(this.readAt(site) !== undefined)) !== 0;
    const indexes = movement && !offset && movement.sums.length > 0 ? this.indexOrigins(movement) : undefined;
    const approach: Approach = {
      named: named + (offset?.value ?? 0),
      window: window.value,
      movement,
      reach: reach.isBounded(window.value) ? reach.within(window.value) : undefined,
      isShared: isShared || offset !== undefined,
      index: !indexes ? 'none' : indexes.some(isGiven) ? 'given' : 'computed',
    };
    // A sum with no known end, or a walk up to some window, may run on from its first table into the code.
    const isEndless =
      movement?.steps.length && movement.terminator === undefined && (!approach.reach || movement.carries !== 'never');
    if (isEndless && (isSummed(this.slicer, node) || (movement.carries !== 'never' && this.isTested(window))))
      return undefined;
    const shape = shapeOf(this.rom, approach);
    return shape && { ...start, named, shape, movement };
  }
}
