import type { HardwareEvent, InterruptSource, Port, Register } from '../../devices/device';
import { PSI } from '../../devices/peripherals/timer';
import { isActiveAfter, resetsAtOnce } from '../../devices/peripherals/watchdog';
import { afterChanges, type BitChanges, changedBits, clearingBits, settingBits } from '../domain/bit-changes';
import {
  ANY,
  type ByteSet,
  type ByteSets,
  isSingle,
  KEEP_BITS_OF,
  type Operation,
  SET_BITS_OF,
} from '../domain/byte-sets';
import { type Cell, cellOf, meantValues, UNSURE, valuesOf, WRITTEN } from '../domain/cell';
import { alwaysClear } from '../domain/intent';
import { FROZEN_FLAGS, type Layout, MODE, ModeValue, USES_UNKNOWN, WATCHDOG_ACTIVE } from '../domain/layout';
import { ofBytes, ofFlag } from '../domain/operations';
import type { State } from '../domain/state';
import type { InstructionFacts } from '../graph/instruction-facts';
import type { Enables } from './enables';
import type { Interrupts } from './interrupts';
import type { Store } from './store';
import type { Timers } from './timers';

const [NO, YES, UNKNOWN] = [cellOf(0), cellOf(1), cellOf(ANY)];
const ACTIVE_AFTER = ofFlag((value, active) => isActiveAfter(value, active === 1));
const RESETS = ofFlag((value, active) => resetsAtOnce(value, active === 1));

/** A write to the watchdog. `resets` is 1 if it certainly resets the chip. */
export interface Feed {
  readonly values: ByteSet;
  readonly resets: ByteSet;
}

/** The rules of one register's description, as operations on sets. */
interface Rules extends Pick<Register, 'readBack' | 'modelled'> {
  readonly afterWrite: Operation | undefined;
  readonly jobs: readonly { event: HardwareEvent; starts: Operation; cancels: Operation }[];
}

function rulesOf({ address, readBack, modelled }: Register, events: readonly HardwareEvent[]): Rules {
  const jobs = events.flatMap((event) => {
    const job = event.registers.includes(address) ? event.job : undefined;
    if (!job) return [];
    const cancels = ofFlag((value, old) => !job.starts(address, value) && job.cancels(address, value, old));
    return { event, starts: ofFlag((value) => job.starts(address, value)), cancels };
  });
  return { readBack, modelled, afterWrite: readBack?.afterWrite && ofBytes(readBack.afterWrite), jobs };
}

/**
 * The peripherals' registers, by their descriptions. A cell holds what the writes have left. A bit that the hardware
 * sets is 1 there only if it certainly is, and may always be read as 1. The reverse goes for one that it clears.
 */
export class Registers {
  private readonly rules: ReadonlyMap<number, Rules>;
  /** Set by a write to the watchdog, until `takeFeed`. */
  private feed: Feed | undefined;

  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly enables: Enables,
    private readonly interrupts: Interrupts,
    private readonly timers: Timers,
    private readonly layout: Layout,
  ) {
    const { registers, events } = layout.device;
    this.rules = new Map(registers.map((register) => [register.address, rulesOf(register, events)]));
  }

  read(state: State, address: number): Cell {
    const port = this.layout.device.ports.find(({ dr }) => dr === address);
    if (port) return this.readPort(state, port);
    const readBack = this.rules.get(address)?.readBack;
    if (!readBack) return UNKNOWN;
    const cell = this.store.get(state, address);
    const changes = settingBits(this.mayRise(state, address, readBack.rises ?? 0)) | clearingBits(readBack.falls ?? 0);
    return cellOf(afterChanges(this.sets, meantValues(cell), changes)) | (cell & UNSURE);
  }

  /** `changes` tells a SET or RES, which writes the other bits back as they are. */
  write(state: State, address: number, cell: Cell, changes: BitChanges, facts: InstructionFacts): void {
    const { sets, store, enables } = this;
    const { device } = this.layout;
    const rules = this.rules.get(address);
    const keptFlags = (rules?.readBack?.rises ?? 0) & ~changedBits(changes);
    facts.runsAfterReset ||= store.values(state, MODE) !== ModeValue.Reset;
    const recent = this.timers.beforeWrite(state, address, cell, keptFlags);
    for (const job of rules?.jobs ?? [])
      this.followJob(state, job, address, sets.apply(SET_BITS_OF, valuesOf(cell), keptFlags));
    const stored = rules?.afterWrite
      ? cellOf(sets.apply(rules.afterWrite, meantValues(cell), store.values(state, address))) | (cell & UNSURE)
      : cell;
    const isPort = device.ports.some(({ dr, ddr, or }) => address === dr || address === ddr || address === or);
    if (!isPort && enables.dependOn(address)) this.interrupts.switchOff(state, address, stored);
    store.put(state, address, stored);

    if (address === device.wdgr) this.feedWatchdog(state, valuesOf(cell));
    else if (!rules?.modelled) this.switchOn(state, USES_UNKNOWN);
    for (const source of enables.sources) if (!source.enable) this.followLatch(state, source, address, facts);
    if (enables.dependOn(address)) this.interrupts.refresh(state);
    state.recent = recent;
  }

  /** What the latest instruction wrote to the watchdog, if anything. */
  takeFeed(): Feed | undefined {
    const { feed } = this;
    this.feed = undefined;
    return feed;
  }

  /** For a store that may go to any of these registers. */
  spoil(state: State, addresses: readonly number[]): void {
    const { store, layout, enables } = this;
    for (const address of addresses) store.spoil(state, address, UNSURE);
    for (const event of layout.device.events) if (event.job) store.put(state, layout.dueOf(event), NO);
    for (const index of [USES_UNKNOWN, WATCHDOG_ACTIVE]) store.spoil(state, index);
    for (const source of enables.sources) {
      if (source.armedBy !== undefined) store.spoil(state, layout.enableOf(source).register);
      if (source.port && enables.interruptPins(state, source.port)) this.latch(state, source);
    }
    state.recent = undefined;
    this.interrupts.refresh(state);
  }

  /** The pins that are inputs on every path, if this is a port's data register. */
  inputPins(state: State, address: number): number {
    const port = this.layout.device.ports.find(({ dr }) => dr === address);
    if (!port) return 0;
    const directions = this.store.get(state, port.ddr);
    // A store that could not be followed may be the program's way to set them up.
    return directions & UNSURE && !(directions & WRITTEN) ? 0 : port.pins & alwaysClear(this.sets, directions);
  }

  private readPort(state: State, { dr, ddr }: Port): Cell {
    const { sets, store } = this;
    const outputs = sets.sureBits(store.values(state, ddr));
    if (outputs === 0) return UNKNOWN;
    const latch = store.values(state, dr);
    return cellOf(sets.withBits(sets.sureBits(latch) & outputs, sets.possibleBits(latch) | (0xff & ~outputs)));
  }

  private feedWatchdog(state: State, values: ByteSet): void {
    const { sets, store } = this;
    const active = store.values(state, WATCHDOG_ACTIVE);
    this.feed = { values, resets: sets.apply(RESETS, values, active) };
    if (active !== 1) store.put(state, WATCHDOG_ACTIVE, cellOf(sets.apply(ACTIVE_AFTER, values, active)));
  }

  private followJob(
    state: State,
    { event, starts, cancels }: Rules['jobs'][number],
    address: number,
    values: ByteSet,
  ): void {
    const { sets, store } = this;
    const due = this.layout.dueOf(event);
    const started = sets.apply(starts, values);
    const mayCancel = started !== 1 && sets.apply(cancels, values, store.values(state, address)) !== 0;
    if (started === 0 && !mayCancel) return;
    store.put(state, due, started === 1 ? YES : mayCancel ? NO : cellOf(store.values(state, due)));
    const { register, mask } = event.flag;
    if (started === 0 || register === address || !event.job?.startClearsFlag) return;
    const before = store.get(state, register);
    store.put(state, register, cellOf(sets.apply(KEEP_BITS_OF, meantValues(before), 0xff & ~mask)) | (before & UNSURE));
  }

  /** The bits that the hardware may have set since the register was written. */
  private mayRise(state: State, address: number, bits: number): number {
    const { sets, store, enables } = this;
    if (bits === 0) return 0;
    const isTimer = this.layout.device.timers.some(({ tscr }) => tscr === address);
    if (isTimer && !(sets.possibleBits(store.values(state, address)) & PSI)) return 0;
    const frozen = store.values(state, FROZEN_FLAGS);
    return frozen === 0 || !isSingle(frozen) ? bits : bits & ~enables.flagsIn(address, frozen);
  }

  /** For a source that asks by an edge, which is remembered while interrupts are held off. */
  private followLatch(state: State, source: InterruptSource, address: number, facts: InstructionFacts): void {
    const { store, enables, layout } = this;
    const { port, armedBy, disarmedBy } = source;
    const setsPins = port && (address === port.dr || address === port.ddr || address === port.or);
    const pins = setsPins ? enables.interruptPins(state, port) : 0;
    facts.interruptPins |= pins;
    if (pins !== 0 || address === armedBy || (port && address === layout.device.ipr)) return this.latch(state, source);
    const { register } = layout.enableOf(source);
    // An edge that came while interrupts were let in has been served by now.
    if (!(setsPins || address === disarmedBy) || store.values(state, register) === 0 || !enables.isSurelyLetIn(state))
      return;
    store.put(state, register, NO);
    this.interrupts.refresh(state);
  }

  private latch(state: State, source: InterruptSource): void {
    const mode = this.store.values(state, MODE);
    if (source.port && mode !== ModeValue.Reset && mode !== ModeValue.Alone) this.enables.livePorts.add(source.port);
    this.switchOn(state, this.layout.enableOf(source).register);
  }

  private switchOn(state: State, index: number): void {
    this.store.put(state, index, YES);
    this.interrupts.refresh(state);
  }
}
