import type { Port } from '../../devices/device';
import type { Vector } from '../graph/vectors';
import { GEN } from '../hardware/facts';
import { type InterruptSource, sourcesOf, unknownInterrupts } from '../hardware/sources';
import type { ByteSets } from '../values/byte-sets';
import { valuesOf } from '../values/cell';
import { alwaysClear, alwaysSet, plainlySet } from '../values/evidence';
import { type Layout, MODE, Mode, USES_UNKNOWN } from '../values/layout';
import type { State } from '../values/state';
import type { Footprint } from './footprint';

/** Masks of interrupts. */
const [NMI, MASKABLE] = [0b00001, 0b11110];

/** Reads from the mode and the registers which interrupts can come. */
export class Switches {
  readonly sources: readonly InterruptSource[];
  /** The sources that were ever plainly on while their interrupt was let in, and those that ever may have been. */
  readonly met = new Set<InterruptSource>();
  readonly possible = new Set<InterruptSource>();
  /** The ports that may have a pin in interrupt mode after reset has ended. Any other can only have one edge stored. */
  readonly livePorts = new Set<Port>();
  private readonly cells: ReadonlySet<number>;
  private readonly ior: number;
  /** Nothing masks the NMI pin, so only a handler shows that a board uses it. */
  private readonly nmi: number;
  private readonly unknown: number;
  private withoutSource = 0;

  constructor(
    private readonly sets: ByteSets,
    private readonly footprint: Footprint,
    { device }: Layout,
    vectors: readonly Vector[],
  ) {
    const hasHandler = (number: number): boolean => vectors[number].kind === 'handler';
    this.sources = sourcesOf(device);
    this.ior = device.ior;
    this.nmi = hasHandler(0) ? NMI : 0;
    this.unknown = unknownInterrupts(device, this.sources)
      .filter(hasHandler)
      .reduce((mask, number) => mask | (1 << number), 0);
    this.cells = new Set([
      ...[MODE, USES_UNKNOWN, device.ior],
      ...this.sources.map(({ enable }) => enable.cell),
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

  /** Sets `open` and `meant`. */
  read(state: State): void {
    const { sets, footprint } = this;
    const modes = valuesOf(footprint.get(state, MODE));
    const isNormal = sets.has(modes, Mode.Normal);
    const takesNmi = isNormal || sets.has(modes, Mode.Interrupt) ? NMI : 0;
    const letIn = takesNmi | (isNormal && this.possibleBits(state, this.ior) & GEN ? MASKABLE : 0);
    const plainlyLetIn = takesNmi | (letIn & MASKABLE ? this.plainGen(state) : 0);
    state.open = state.meant = this.nmi & letIn;
    if (this.unknown & letIn && this.possibleBits(state, USES_UNKNOWN)) state.open |= this.unknown & letIn;
    this.withoutSource |= state.open;
    for (const source of this.sources) {
      const bit = 1 << source.interrupt;
      if (!(letIn & bit) || !(this.possibleBits(state, source.enable.cell) & source.enable.mask)) continue;
      state.open |= bit;
      this.possible.add(source);
      if (source.port && this.mayInterrupt(state, source.port)) this.livePorts.add(source.port);
      if (!(plainlyLetIn & bit) || !this.isPlainlyOn(state, source)) continue;
      state.meant |= bit;
      this.met.add(source);
    }
  }

  /** Whether no source may be on but the one that this register enables. */
  othersAreOff(state: State, register: number): boolean {
    const mayBeOn = ({ enable }: InterruptSource): boolean =>
      (this.possibleBits(state, enable.cell) & enable.mask) !== 0;
    const usesUnknown = this.unknown !== 0 && this.possibleBits(state, USES_UNKNOWN) !== 0;
    return (
      this.nmi === 0 &&
      !usesUnknown &&
      !this.sources.some((source) => source.enable.cell !== register && mayBeOn(source))
    );
  }

  /** Whether a request would be served at once, on every path. */
  isSurelyLetIn(state: State): boolean {
    const { footprint, sets } = this;
    return (
      valuesOf(footprint.get(state, MODE)) === Mode.Normal &&
      (sets.sureBits(valuesOf(footprint.get(state, this.ior))) & GEN) !== 0
    );
  }

  /** Whether a pin of the port may be in interrupt mode. */
  mayInterrupt(state: State, { dr, ddr, or, pins }: Port): boolean {
    const sure = (index: number): number => this.sets.sureBits(valuesOf(this.footprint.get(state, index)));
    const inputsWithOption = pins & this.possibleBits(state, or) & ~sure(ddr);
    return inputsWithOption !== 0 && (inputsWithOption & ~sure(dr)) !== 0;
  }

  isPlainlyOn(state: State, { enable, port, runs = 0, request }: InterruptSource): boolean {
    const { sets, footprint } = this;
    if (!port) {
      const cell = footprint.get(state, enable.cell);
      const canAsk = runs === 0 || plainlySet(sets, cell) & runs || alwaysSet(sets, cell) & (request?.mask ?? 0);
      return Boolean(canAsk) && (plainlySet(sets, cell) & enable.mask) !== 0;
    }
    const clear = (index: number): number => alwaysClear(sets, footprint.get(state, index));
    return (port.pins & plainlySet(sets, footprint.get(state, port.or)) & clear(port.ddr) & clear(port.dr)) !== 0;
  }

  private plainGen(state: State): number {
    return plainlySet(this.sets, this.footprint.get(state, this.ior)) & GEN ? MASKABLE : 0;
  }

  private possibleBits(state: State, index: number): number {
    return this.sets.possibleBits(valuesOf(this.footprint.get(state, index)));
  }
}
