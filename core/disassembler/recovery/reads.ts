import { A, type FlowNode, X, Y } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { BANK_SIZE } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';
import { addTo } from '../multimap';
import type { PointerSource } from '../slicing/backward';
import { isInWindow } from '../slicing/data-flow';
import { LOWEST_BASE } from '../slicing/forward';
import { loadDistance } from '../slicing/load-distance';
import type { Slicer } from '../slicing/slicer';
import { type ListingAssumption, isSetAfterClearing, staysInside, takesNoEntryFrom } from './assumptions';
import { runsOf } from './fill';
import { isCopy, isSummed, type Movement, movementOf } from './movement';
import { Reach } from './reach';
import { physical, placesOf, type RomMap, windowOf } from './rom-map';
import { type Approach, type TableShape, shapeOf } from './table-shape';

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
  readonly shape: TableShape;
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
  readonly assumptions: readonly ListingAssumption[];
}

const PAIR_SIZE = 2;

type Start = Pick<Route, 'pointer' | 'window' | 'offset'>;

/** Finds, for each read of ROM, the constants and the entries of tables that its address comes from. */
export class Reads {
  readonly all: readonly Read[];
  /** The origins whose constants point into RAM. */
  readonly toRam = new Set<number>();
  /** By a load of pointers: the bytes of the texts that they lead to, where its own table has ended. */
  readonly beyondTable = new Map<number, Set<number>>();
  private readonly known = new Map<number, Read | undefined>();
  private readonly origins = new Map<number, readonly PointerSource[]>();
  private readonly movements = new Map<number, Movement>();
  /** By a load of pointers: the fill and the texts that it may reach, and that are taken for no entries. */
  private readonly passedOver = new Map<number, Set<number>>();

  constructor(
    private readonly rom: RomMap,
    private readonly slicer: Slicer,
  ) {
    const traced = slicer.flow.instructions.flatMap(({ address }) => this.readAt(address) ?? []);
    this.all = traced.map((read) => {
      const places = this.passedOver.get(read.node.address);
      // Of a pair, each load takes every other byte.
      const isPassed = (place: number): boolean => places?.has(place) === true;
      const runs = places ? runsOf((at) => isPassed(at) || (isPassed(at - 1) && isPassed(at + 1))) : [];
      const assumptions = runs.length > 0 ? [takesNoEntryFrom(read.node.address, runs)] : [];
      return { ...read, assumptions: [...read.assumptions, ...assumptions] };
    });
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

  /** Of a read's pointer and its window. */
  private originsOf({ address, instruction }: FlowNode): readonly PointerSource[] {
    const { flow, backward } = this.slicer;
    const question = { pointer: pointerOf(instruction.form), selector: flow.findings.layout.device.drwr };
    const origins = this.origins.get(address) ?? backward.originsAt(address, question);
    this.origins.set(address, origins);
    return origins;
  }

  private trace(node: FlowNode): Read | undefined {
    const { flow, backward } = this.slicer;
    const { form, data } = node.instruction;
    const pointer = pointerOf(form);
    const addresses = data === undefined ? flow.findings.valuesAt(node.address, 'address') : [data];
    const isAddressInRam = pointer !== undefined && this.notePointersToRam(node, pointer, addresses);
    const mayReadRom = addresses.some(isInWindow) || (pointer !== undefined && addresses.length === 0);
    if (!mayReadRom || form.access !== 'read') return undefined;
    const all = this.originsOf(node);
    // Neither was ever set on such a path. It is only left out if there is another.
    const cleared = all.filter(
      (one) => !this.staysOutside(one) && this.isCleared(one.pointer) && one.selector === one.pointer,
    );
    const set = all.filter((origin) => !this.staysOutside(origin) && !cleared.includes(origin));
    const [origins, unset] = set.length > 0 ? [set, cleared] : [cleared, []];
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
    const windows = [...untraced].filter((window) => window !== undefined).sort((left, right) => left - right);
    const isAnywhere = all.length === 0 || untraced.has(undefined);
    const isLinear = ({ movement }: Route): boolean => (movement?.carries ?? 'never') !== 'never';
    const endless = routes.filter((route) => route.shape.isOpenEnded || (isLinear(route) && route.shape.isRigid));
    const extents = endless.map(({ shape }) => shape);
    return {
      node,
      routes,
      untraced: isAnywhere ? reach.all() : windows.flatMap((window) => reach.within(window)),
      strays,
      mayReadRam: isAddressInRam || flow.operandOf(node).cells.length > 0,
      assumptions: [
        ...(endless.length > 0 ? [staysInside(node.address, extents, !endless.some(isLinear))] : []),
        ...[...new Set(unset.flatMap((one) => one.pointer ?? []))].map((store) =>
          isSetAfterClearing(node.address, store),
        ),
      ],
    };
  }

  private isCleared(site: number | undefined): boolean {
    const { flow } = this.slicer;
    return flow.nodesAt(site ?? -1).some((node) => flow.clears(node));
  }

  /** Whether the pointer starts outside the ROM window, and nothing takes it there. */
  private staysOutside({ pointer: site, mayEnterWindow }: PointerSource): boolean {
    const start = this.isCleared(site) ? 0 : this.slicer.backward.constantAt(site);
    // The constant of a sum is no start: the index may be in the window already.
    const isSum = this.slicer.flow.nodesAt(site ?? -1).at(0)?.instruction.form.mnemonic === 'addi';
    const isInside = isSum
      ? this.slicer.flow.findings.valuesAt(site ?? -1, 'result').some(isInWindow)
      : isInWindow(start ?? 0);
    return start !== undefined && !isInside && !isInWindow(start) && !mayEnterWindow;
  }

  /** Notes the origins that look like addresses of variables, and tells whether there are any. */
  private notePointersToRam({ address }: FlowNode, pointer: number, addresses: readonly number[]): boolean {
    const { flow, backward } = this.slicer;
    const { kinds } = flow.findings.layout;
    const mayBeRom = addresses.length === 0 || addresses.some(isInWindow);
    // A table's address less a large first index can look like that of a variable.
    if (addresses.length > 0 && addresses.every(isInWindow)) return false;
    const sites = backward.originsAt(address, { pointer }).flatMap(({ pointer: site }) => {
      const base = backward.constantAt(site);
      if (site === undefined || base === undefined) return [];
      // A small number is only surely an address where it goes straight into a pointer.
      const isLow =
        base < BANK_SIZE && kinds[base] !== 'missing' && [X, Y].includes(flow.nodesAt(site)[0].instruction.data ?? 0);
      const isRam =
        base > REGISTER_ADDRESS.w ? kinds[base] === 'ram' && base !== A : isLow && (!mayBeRom || base < LOWEST_BASE);
      return isRam ? [site] : [];
    });
    for (const site of sites) this.toRam.add(site);
    return sites.length > 0;
  }

  private constant(site: number | undefined): Holder | undefined {
    const value = this.slicer.backward.constantAt(site);
    return site === undefined || value === undefined ? undefined : { site, at: site, value };
  }

  private startsOf({ address, instruction: { data } }: FlowNode, origin: PointerSource): Start[] | undefined {
    const window = this.constant(origin.selector);
    if (data !== undefined) return window && [{ pointer: { site: address, at: address, value: data }, window }];
    const [pointer, site, selector] = [this.constant(origin.pointer), origin.pointer, origin.selector];
    if (site === undefined || selector === undefined || this.toRam.has(site)) return undefined;
    if (pointer) return window && (this.offsetsOf(pointer, window) ?? [{ pointer, window }]);
    const distance = window ? 0 : this.distanceOf(site, selector, origin.isApart);
    if (distance === undefined) return undefined;
    const loads = new Map([[site, 0], ...(window ? [] : [[selector, distance] as const])]);
    return this.entriesOf(site, loads, !origin.mayEnterWindow, (entry) => {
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
      return shape.places.filter((place) => !shape.isOpenEnded || possible.includes(place) || possible.length === 0);
    });
    return [...new Set([...traced, ...read.untraced])].sort((left, right) => left - right);
  }

  /**
   * Each entry must lead to data. Only fill, and the texts after the last entry, are passed over. `loads` has the distance
   * from an entry to the byte that each load takes of it. With `isBlankIdle`, a blank entry is known to lead to no ROM.
   */
  private entriesOf(
    site: number,
    loads: ReadonlyMap<number, number>,
    isBlankIdle: boolean,
    follow: (entry: Holder) => { start: Start; target: number } | undefined,
  ): Start[] | undefined {
    const { rom } = this;
    const [starts, texts, passed] = [[] as Start[], new Set<number>(), [] as number[]];
    let last = -1;
    for (const place of this.placesRead(site) ?? []) {
      const found = rom.isData(place) && !texts.has(place) ? follow(this.entry(site, place)) : undefined;
      if (found) {
        if (passed.some((before) => texts.has(before))) return undefined;
        starts.push(found.start);
        last = place;
        const text = rom.textAt(found.target);
        for (const inText of text ? placesOf(text) : []) texts.add(inText);
      } else if (texts.has(place)) {
        // An index that only overshoots meets the first text at its start.
        if (texts.has(place - PAIR_SIZE) && !passed.some((before) => texts.has(before))) return undefined;
        passed.push(place);
      } else if (rom.isCode(place) || rom.isContent(place)) return undefined;
      else if (isBlankIdle) continue;
      else if (rom.isFill(place)) passed.push(place);
      else return undefined;
    }
    if (starts.length === 0) return undefined;
    for (const place of passed) addTo(this.passedOver, site, place);
    for (const [load, distance] of loads)
      for (const place of texts) if (place > last + distance) addTo(this.beyondTable, load, place);
    return starts;
  }

  /** How far the byte that the second load takes lies after that of the first, if that is always the same. */
  private distanceOf(first: number, second: number, isApart: boolean): number | undefined {
    const { flow } = this.slicer;
    const [ours, theirs] = [first, second].map((site) => this.placesRead(site));
    if (!ours || !theirs) return undefined;
    if (ours.length === 1 && theirs.length === 1) return theirs[0] - ours[0];
    if (isApart) return undefined;
    const back = loadDistance(flow, second, first);
    return back === undefined ? loadDistance(flow, first, second) : -back;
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
      if (!constant) return this.entriesOf(site, new Map([[site, 0]]), false, follow);
      const found = follow(constant);
      return found && [found.start];
    });
    return starts.length > 0 && starts.every((some) => some !== undefined) ? starts.flat() : undefined;
  }

  private isTested({ site }: Holder): boolean {
    const { numberUse, bounds } = this.movementAt(site);
    return numberUse !== undefined || bounds.length > 0;
  }

  /** A terminator in one window does not end a table at the same addresses in another, as of notes and their lengths. */
  private movementOfStart({ pointer, window }: Start): Movement {
    const { backward } = this.slicer;
    const movement = this.movementAt(pointer.site);
    const isElsewhere = ({ pointer: site, selector }: PointerSource): boolean =>
      site === pointer.site && selector !== window.site && backward.constantAt(selector) !== window.value;
    const isForeign = movement.terminator?.tests.some((test) => this.originsOf(test).some(isElsewhere));
    return isForeign ? { ...movement, terminator: undefined } : movement;
  }

  private routeOf(node: FlowNode, start: Start, reach: Reach, isShared: boolean): Route | undefined {
    const { pointer, window, offset } = start;
    const movement = pointer.site === node.address ? undefined : this.movementOfStart(start);
    const named = physical(window.value, pointer.value);
    const approach: Approach = {
      named: named + (offset?.value ?? 0),
      window: window.value,
      movement,
      reach: reach.isBounded(window.value) ? reach.within(window.value) : undefined,
      isShared: isShared || offset !== undefined,
      isIndexed: !offset && (movement?.sums.length ?? 0) > 0,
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
