import type { Budget } from '../budget';
import type { FlowGraph } from '../graph/graph';
import type { Vector } from '../graph/vectors';
import { ByteSets } from '../values/byte-sets';
import { Layout } from '../values/layout';
import { Limits } from '../values/widening';
import { Anchors } from './anchors';
import { Footprint } from './footprint';
import { Instructions } from './instructions';
import { Interrupts } from './interrupts';
import { Memory } from './memory';
import { Pages } from './pages';
import { Registers } from './registers';
import { Store } from './store';
import { Summaries } from './summaries';
import { Switches } from './switches';
import { Timers } from './timers';
import { Waits } from './waits';

/** The pieces of the interpreter, wired together. */
export class Parts {
  readonly layout: Layout;
  readonly sets: ByteSets;
  readonly limits = new Limits();
  readonly anchors: Anchors;
  readonly footprint: Footprint;
  readonly switches: Switches;
  readonly interrupts: Interrupts;
  readonly store: Store;
  readonly registers: Registers;
  readonly memory: Memory;
  readonly instructions: Instructions;
  readonly pages: Pages;
  readonly waits: Waits;
  readonly summaries: Summaries;
  readonly invertedCarry: boolean;

  constructor(
    readonly graph: FlowGraph,
    readonly vectors: readonly Vector[],
    readonly budget: Budget,
    hertz: number,
  ) {
    const { device, image } = graph.code.program;
    const layout = (this.layout = new Layout(device));
    const sets = (this.sets = new ByteSets(budget));
    const footprint = (this.footprint = new Footprint(layout.size));
    const switches = (this.switches = new Switches(sets, footprint, layout, vectors));
    const interrupts = (this.interrupts = new Interrupts(sets, footprint, switches, budget, layout));
    const store = (this.store = new Store(sets, footprint, interrupts));
    this.invertedCarry = device.core.invertedCarry;
    this.anchors = new Anchors(graph.code);
    const timers = new Timers(sets, store, switches, device);
    this.registers = new Registers(sets, store, switches, interrupts, timers, device);
    this.memory = new Memory(sets, store, this.registers, layout, budget, image);
    this.instructions = new Instructions(this);
    this.pages = new Pages(sets, store, graph);
    this.waits = new Waits(sets, store, switches, timers, device, hertz);
    this.summaries = new Summaries(footprint, interrupts, budget);
  }
}
