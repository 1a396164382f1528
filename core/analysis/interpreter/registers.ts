import { registerAt } from '../../devices/data-space';
import type { Device, Port } from '../../devices/device';
import type { Visits } from '../graph/visits';
import { PSI, TMZ } from '../../devices/peripherals/timer';
import { EOC, PDS, STA } from '../../devices/peripherals/adc';
import { E2BUSY } from '../hardware/facts';
import type { InterruptSource } from '../hardware/sources';
import { ANY, type ByteSets, isSingle, KEEP_BITS_OF, NONE, type Operation, SET_BITS_OF } from '../values/byte-sets';
import {
  type Cell,
  cellOf,
  meantValues,
  NO_ORIGIN,
  UNSURE,
  valuesOf,
  withOrigin,
  withValues,
  WRITTEN,
} from '../values/cell';
import { alwaysClear } from '../values/evidence';
import { ADC_READY, EEPROM_READY, MODE, Mode, SERVED, SPI_ARMED, TIMER_READY, USES_UNKNOWN } from '../values/layout';
import type { State } from '../values/state';
import { Tally } from '../values/tally';
import type { Interrupts } from './interrupts';
import type { Store } from './store';
import type { Switches } from './switches';
import type { Timers } from './timers';

const [NO, YES, UNKNOWN] = [cellOf(0), cellOf(1), cellOf(ANY)];

/** STA reads as 0, so in the cell it says that EOC is set or will be. */
const ADC_CONTROL: Operation = {
  of(value, old) {
    const kept = value & ~(EOC | STA);
    if (!(value & PDS)) return kept | (old & EOC);
    return kept | (value & STA ? STA : old & (EOC | STA));
  },
  widest: ANY,
};

/**
 * The peripherals' registers. A cell holds what was written. A flag that the hardware sets is 1 there only if it
 * certainly is, and may always be read as 1.
 */
export class Registers {
  /** For the registers that read back: the flags in each, and the other bits that change by themselves. */
  private readonly readable = new Map<number, { flags: number; moving: number }>();
  private readonly written = new Map<number, Record<'ever' | 'after reset', Tally>>();
  /** Set by a write to the watchdog, until `takeFeed`. */
  private feed: Cell | undefined;
  private readonly portSources: readonly (InterruptSource & { readonly port: Port })[];

  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly switches: Switches,
    private readonly interrupts: Interrupts,
    private readonly timers: Timers,
    private readonly device: Device,
  ) {
    const { ports, arTimer, uart, spi } = device;
    const add = (address: number | undefined, flags: number, moving: number): void => {
      const known = address === undefined ? undefined : this.readable.get(address);
      if (address !== undefined)
        this.readable.set(address, { flags: flags | (known?.flags ?? 0), moving: moving | (known?.moving ?? 0) });
    };
    for (const { ddr, or } of ports) for (const address of [ddr, or]) add(address, 0, 0);
    for (const { request } of switches.sources) add(request?.cell, request?.mask ?? 0, 0);
    add(arTimer?.armc, 0, 0x80);
    add(uart?.uartcr, 0, 0x01);
    if (spi?.kind === 'full') add(spi.spimod, 0, 0x80);
    this.portSources = switches.sources.flatMap((source) => (source.port ? [{ ...source, port: source.port }] : []));
  }

  read(state: State, address: number): Cell {
    const { sets, store, device } = this;
    const port = device.ports.find(({ dr }) => dr === address);
    if (port) return this.readPort(state, port);
    if (address === device.eectl)
      return store.values(state, EEPROM_READY) === 1 ? cellOf(sets.withBits(0, 0xff & ~E2BUSY)) : UNKNOWN;
    const bits = this.readable.get(address);
    if (!bits) return UNKNOWN;
    const cell = store.get(state, address);
    let values = meantValues(cell);
    if (address === device.adc?.adcr) {
      if (store.values(state, ADC_READY) === 1 && sets.sureBits(values) & STA)
        values = sets.apply(SET_BITS_OF, values, EOC);
      values = sets.apply(KEEP_BITS_OF, values, 0xff & ~STA);
    }
    if (address === device.timers[0].tscr && store.values(state, TIMER_READY) === 1)
      values = sets.apply(SET_BITS_OF, values, TMZ);
    const steady = sets.apply(KEEP_BITS_OF, values, 0xff & ~bits.moving);
    return (
      cellOf(
        sets.apply(SET_BITS_OF, steady, sets.withBits(0, this.mayRise(state, address, bits.flags) | bits.moving)),
      ) |
      (cell & UNSURE)
    );
  }

  write(state: State, address: number, cell: Cell, visits: Visits): void {
    const { store, device } = this;
    const { adc, spi, uart } = device;
    this.noteWrite(state, address, cell, visits);
    const recent = this.timers.beforeWrite(state, address, cell);
    const stored = this.stored(state, address, cell);
    const isPort = device.ports.some(({ dr, ddr, or }) => address === dr || address === ddr || address === or);
    if (!isPort && this.switches.dependOn(address)) this.interrupts.switchOff(state, address, stored);
    store.put(state, address, stored);

    if (address === device.wdgr) this.feed = cell;
    else if (address === adc?.adcr) store.put(state, ADC_READY, NO);
    else if (address === device.eectl) store.put(state, EEPROM_READY, NO);
    else if (address === uart?.uartdr) this.forgetFlags(state, uart.uartcr);
    else if (spi?.kind === 'simple' && (address === spi.sdsr || address === spi.sidr))
      this.armSpi(state, address === spi.sdsr);
    else if (!registerAt(device, address)?.modelled) this.switchOn(state, USES_UNKNOWN);
    for (const source of this.portSources) {
      const { dr, ddr, or } = source.port;
      if (address === device.ipr) this.latch(state, source);
      else if (address === dr || address === ddr || address === or) this.afterPortWrite(state, source);
    }
    if (this.switches.dependOn(address)) this.interrupts.refresh(state);
    state.recent = recent;
  }

  /** All the values that the program writes to a register, or those that it writes once reset has ended. */
  valuesWritten(address: number, when: 'ever' | 'after reset'): readonly number[] {
    return this.sets.members(this.written.get(address)?.[when].total(this.sets) ?? NONE);
  }

  /** What the latest instruction wrote to the watchdog, if anything. */
  takeFeed(): Cell | undefined {
    const { feed } = this;
    this.feed = undefined;
    return feed;
  }

  /** For a store that may go to any register. */
  spoil(state: State, addresses: readonly number[]): void {
    const { store } = this;
    for (const address of addresses) store.spoil(state, address, UNSURE);
    for (const ready of [ADC_READY, EEPROM_READY, TIMER_READY]) store.put(state, ready, NO);
    for (const index of [USES_UNKNOWN, SPI_ARMED]) store.spoil(state, index);
    for (const source of this.portSources)
      if (this.switches.mayInterrupt(state, source.port)) this.latch(state, source);
    state.recent = undefined;
    this.interrupts.refresh(state);
  }

  /** The pins that are inputs on every path, if this is a port's data register. */
  inputPins(state: State, address: number): number {
    const port = this.device.ports.find(({ dr }) => dr === address);
    if (!port) return 0;
    const directions = this.store.get(state, port.ddr);
    // A store that could not be followed may be the program's way to set them up.
    return directions & UNSURE && !(directions & WRITTEN) ? 0 : port.pins & alwaysClear(this.sets, directions);
  }

  private noteWrite(state: State, address: number, cell: Cell, visits: Visits): void {
    const mode = this.store.values(state, MODE);
    if (mode === Mode.Alone) return;
    const tallies = this.written.get(address) ?? { ever: new Tally(), 'after reset': new Tally() };
    this.written.set(address, tallies);
    tallies.ever.add(this.sets, valuesOf(cell));
    if (mode === Mode.Reset) return;
    tallies['after reset'].add(this.sets, valuesOf(cell));
    visits.runsAfterReset = true;
  }

  private readPort(state: State, { dr, ddr }: Port): Cell {
    const { sets, store } = this;
    const outputs = sets.sureBits(store.values(state, ddr));
    if (outputs === 0) return UNKNOWN;
    const latch = store.values(state, dr);
    return cellOf(sets.withBits(sets.sureBits(latch) & outputs, sets.possibleBits(latch) | (0xff & ~outputs)));
  }

  private stored(state: State, address: number, cell: Cell): Cell {
    const { sets, store, device } = this;
    const flags = this.readable.get(address)?.flags ?? 0;
    const values = meantValues(cell);
    if (flags === 0 || values === NONE || device.timers.some(({ tscr }) => tscr === address)) return cell;
    const before = store.get(state, address);
    const old = before & UNSURE || meantValues(before) === NONE ? 0 : sets.sureBits(meantValues(before));
    // Writing 1 to these flags leaves them as they are.
    const result =
      address === device.adc?.adcr
        ? sets.apply(ADC_CONTROL, values, old)
        : sets.apply(KEEP_BITS_OF, values, old | (0xff & ~flags));
    return withOrigin(withValues(cell, result), NO_ORIGIN);
  }

  private forgetFlags(state: State, address: number): void {
    const before = this.store.get(state, address);
    const others = 0xff & ~(this.readable.get(address)?.flags ?? 0);
    this.store.put(
      state,
      address,
      cellOf(this.sets.apply(KEEP_BITS_OF, meantValues(before), others)) | (before & UNSURE),
    );
  }

  /** The flags that the hardware may have set since the register was written. */
  private mayRise(state: State, address: number, flags: number): number {
    const { sets, store, switches, device } = this;
    if (flags === 0) return 0;
    const isTimer = device.timers.some(({ tscr }) => tscr === address);
    if (isTimer && !(sets.possibleBits(store.values(state, address)) & PSI)) return 0;
    const served = store.values(state, SERVED);
    if (served === 0 || !isSingle(served)) return flags;
    const held = [...switches.possible].filter(
      ({ interrupt, request }) => served === 1 << interrupt && request?.cell === address,
    );
    return held.reduce((rest, { request }) => rest & ~(request?.mask ?? 0), flags);
  }

  private afterPortWrite(state: State, source: InterruptSource & { readonly port: Port }): void {
    const { store, switches } = this;
    if (switches.mayInterrupt(state, source.port)) this.latch(state, source);
    // An edge that came while interrupts were let in has been served by now.
    else if (store.values(state, source.enable.cell) !== 0 && switches.isSurelyLetIn(state))
      store.put(state, source.enable.cell, NO);
  }

  private latch(state: State, { enable, port }: InterruptSource & { readonly port: Port }): void {
    const mode = this.store.values(state, MODE);
    if (mode !== Mode.Reset && mode !== Mode.Alone) this.switches.livePorts.add(port);
    this.switchOn(state, enable.cell);
  }

  private armSpi(state: State, isArmed: boolean): void {
    if (isArmed) return this.switchOn(state, SPI_ARMED);
    // Like a port's edge, its request is remembered while interrupts are held off.
    if (!this.switches.isSurelyLetIn(state)) return;
    this.store.put(state, SPI_ARMED, NO);
    this.interrupts.refresh(state);
  }

  private switchOn(state: State, index: number): void {
    this.store.put(state, index, YES);
    this.interrupts.refresh(state);
  }
}
