import type { InterruptSource, Port } from '../../devices/device';
import { GEN, polarityBit } from '../../devices/peripherals/interrupts';
import { interruptPins } from '../../devices/peripherals/ports';
import type { ByteSets } from '../domain/byte-sets';
import { valuesOf } from '../domain/cell';
import { alwaysClear, alwaysSet, plainlySet } from '../domain/intent';
import { type Layout, MODE, ModeValue, USES_UNKNOWN } from '../domain/layout';
import type { State } from '../domain/state';
import type { Vector } from '../graph/vectors';
import type { Footprint } from './footprint';

/** Masks of interrupts. */
const [NMI, MASKABLE] = [0b00001, 0b11110];

/** Reads from the mode and the registers which interrupts can come. */
export class Enables {
  readonly sources: readonly InterruptSource[];
  /** The sources that were ever plainly on while their interrupt was let in, and those that ever may have been. */
  readonly met = new Set<InterruptSource>();
  readonly possible = new Set<InterruptSource>();
  /** The ports that may have a pin in interrupt mode after reset has ended. Any other can only have one edge stored. */
  readonly livePorts = new Set<Port>();
  private readonly flagged: readonly InterruptSource[];
  private readonly cells: ReadonlySet<number>;
  /** Nothing masks the NMI pin, so only a handler shows that a board uses it. */
  private readonly nmi: number;
  /** The interrupts that hardware without a description can raise. On a generic core that may be any. */
  private readonly unknown: number;
  private withoutSource = 0;

  constructor(
    private readonly sets: ByteSets,
    private readonly footprint: Footprint,
    private readonly layout: Layout,
    vectors: readonly Vector[],
  ) {
    const { device } = layout;
    const handled = vectors.reduce((mask, { kind, number }) => (kind === 'handler' ? mask | (1 << number) : mask), 0);
    const unmodelled = device.sources.reduce((mask, one) => (one.isUnmodelled ? mask | (1 << one.interrupt) : mask), 0);
    this.sources = device.sources.filter(({ isUnmodelled }) => !isUnmodelled);
    this.flagged = this.sources.filter(({ event }) => event);
    this.nmi = handled & NMI;
    this.unknown = handled & (device.generic ? MASKABLE : unmodelled);
    this.cells = new Set([
      ...[MODE, USES_UNKNOWN, device.ior],
      ...this.sources.map((source) => layout.enableOf(source).register),
      ...device.ports.flatMap(({ dr, ddr, or }) => [dr, ddr, or]),
    ]);
  }

  dependOn(index: number): boolean {
    return this.cells.has(index);
  }

  /** Whether the NMI pin, or hardware that the analysis does not know, may raise this interrupt. */
  hasUnknownSource(number: number): boolean {
    return (this.withoutSource & (1 << number)) !== 0;
  }

  /** A byte that stands for some of the sources that have a flag. */
  maskOf(sources: readonly InterruptSource[]): number {
    return sources.reduce((mask, source) => mask | (1 << this.flagged.indexOf(source)), 0);
  }

  /** The flags that those sources have in a register. */
  flagsIn(register: number, sources: number): number {
    const flags = this.flagged.flatMap(({ event }, bit) => (event && sources & (1 << bit) ? event.flag : []));
    return flags.reduce((all, flag) => (flag.register === register ? all | flag.mask : all), 0);
  }

  /** Sets `mayFire` and `plainlyOn`. */
  read(state: State): void {
    const { sets, footprint } = this;
    const { ior } = this.layout.device;
    const modes = valuesOf(footprint.get(state, MODE));
    const isNormal = sets.has(modes, ModeValue.Normal);
    const takesNmi = isNormal || sets.has(modes, ModeValue.Interrupt) ? NMI : 0;
    const letIn = takesNmi | (isNormal && this.possibleBits(state, ior) & GEN ? MASKABLE : 0);
    const plainlyLetIn = letIn & MASKABLE && plainlySet(sets, footprint.get(state, ior)) & GEN ? letIn : takesNmi;
    state.mayFire = state.plainlyOn = this.nmi & letIn;
    if (this.unknown & letIn && this.possibleBits(state, USES_UNKNOWN)) state.mayFire |= this.unknown & letIn;
    this.withoutSource |= state.mayFire;
    for (const source of this.sources) {
      const bit = 1 << source.interrupt;
      if (!(letIn & bit) || !this.mayBeOn(state, source)) continue;
      state.mayFire |= bit;
      this.possible.add(source);
      if (source.port && this.interruptPins(state, source.port)) this.livePorts.add(source.port);
      if (!(plainlyLetIn & bit) || !this.isPlainlyOn(state, source)) continue;
      state.plainlyOn |= bit;
      this.met.add(source);
    }
  }

  mayBeOn(state: State, source: InterruptSource): boolean {
    const { register, mask } = this.layout.enableOf(source);
    return (this.possibleBits(state, register) & mask) !== 0;
  }

  /** Whether its request would be served at once, on every path. */
  isSurelyOn(state: State, { enable }: InterruptSource): boolean {
    return (
      enable !== undefined && (this.sureBits(state, enable.register) & enable.mask) !== 0 && this.isSurelyLetIn(state)
    );
  }

  isSurelyLetIn(state: State): boolean {
    return (
      valuesOf(this.footprint.get(state, MODE)) === ModeValue.Normal &&
      (this.sureBits(state, this.layout.device.ior) & GEN) !== 0
    );
  }

  /** Whether no source may be on but the one that this register enables. */
  othersAreOff(state: State, register: number): boolean {
    const usesUnknown = this.unknown !== 0 && this.possibleBits(state, USES_UNKNOWN) !== 0;
    const isOn = (source: InterruptSource): boolean =>
      source.enable?.register !== register && this.mayBeOn(state, source);
    return this.nmi === 0 && !usesUnknown && !this.sources.some(isOn);
  }

  /** The pins that may be in interrupt mode. An inverted line asks without any, and counts for all. */
  interruptPins(state: State, { name, dr, ddr, or, pins }: Port): number {
    const { ipr } = this.layout.device;
    if (ipr !== undefined && this.possibleBits(state, ipr) & polarityBit(name)) return pins;
    const inputs = pins & interruptPins(0, this.sureBits(state, ddr), this.possibleBits(state, or));
    return inputs && inputs & ~this.sureBits(state, dr);
  }

  private isPlainlyOn(state: State, source: InterruptSource): boolean {
    const { sets, footprint } = this;
    const { port, runs = 0, event } = source;
    if (!port) {
      const { register, mask } = this.layout.enableOf(source);
      const cell = footprint.get(state, register);
      const canAsk = runs === 0 || plainlySet(sets, cell) & runs || alwaysSet(sets, cell) & (event?.flag.mask ?? 0);
      return Boolean(canAsk) && (plainlySet(sets, cell) & mask) !== 0;
    }
    const clear = (index: number): number => alwaysClear(sets, footprint.get(state, index));
    return (port.pins & plainlySet(sets, footprint.get(state, port.or)) & clear(port.ddr) & clear(port.dr)) !== 0;
  }

  private sureBits(state: State, index: number): number {
    return this.sets.sureBits(valuesOf(this.footprint.get(state, index)));
  }

  private possibleBits(state: State, index: number): number {
    return this.sets.possibleBits(valuesOf(this.footprint.get(state, index)));
  }
}
