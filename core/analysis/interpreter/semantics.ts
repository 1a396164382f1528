import { WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import type { Budget } from '../budget';
import type { FlowGraph } from '../graph/graph';
import type { Vector } from '../graph/vectors';
import { ByteSets } from '../domain/byte-sets';
import { Layout } from '../domain/layout';
import { ofBytes } from '../domain/operations';
import { Thresholds } from '../domain/widening';
import { Anchors } from './anchors';
import { Footprint } from './footprint';
import { TransferFunctions } from './transfer-functions';
import { Interrupts } from './interrupts';
import { Memory } from './memory';
import { Pages } from './pages';
import { Registers } from './registers';
import { Store } from './store';
import { Summaries } from './summaries';
import { Enables } from './enables';
import { Timers } from './timers';
import { Waits } from './waits';

/** What instructions, registers and interrupts do to a state, wired together. */
export class Semantics {
  readonly layout: Layout;
  readonly sets: ByteSets;
  readonly thresholds = new Thresholds();
  readonly anchors: Anchors;
  readonly footprint: Footprint;
  readonly enables: Enables;
  readonly interrupts: Interrupts;
  readonly store: Store;
  readonly registers: Registers;
  readonly memory: Memory;
  readonly transfer: TransferFunctions;
  readonly pages: Pages;
  readonly waits: Waits;
  readonly summaries: Summaries;
  readonly invertedCarry: boolean;

  constructor(
    readonly graph: FlowGraph,
    readonly vectors: readonly Vector[],
    readonly budget: Budget,
    readonly hertz: number,
  ) {
    const { device, image } = graph.code.program;
    const layout = (this.layout = new Layout(device));
    const sets = (this.sets = new ByteSets(budget));
    const footprint = (this.footprint = new Footprint(layout.size));
    const enables = (this.enables = new Enables(sets, footprint, layout, vectors));
    const interrupts = (this.interrupts = new Interrupts(sets, footprint, enables, budget, layout));
    const byteAt = ofBytes((address, drwr) => image.bytes[drwr * WINDOW_SIZE + address - WINDOW_START] ?? 0);
    const window = { drwr: device.drwr, byteAt };
    const store = (this.store = new Store(sets, footprint, interrupts, window));
    this.invertedCarry = device.core.invertedCarry;
    this.anchors = new Anchors(graph.code);
    const timers = new Timers(sets, store, enables, device);
    this.registers = new Registers(sets, store, enables, interrupts, timers, layout);
    this.memory = new Memory(sets, store, this.registers, layout, budget, window);
    this.transfer = new TransferFunctions(this);
    this.pages = new Pages(sets, store, graph);
    this.waits = new Waits(sets, store, enables, layout, hertz);
    this.summaries = new Summaries(this, footprint, interrupts, budget);
  }
}
