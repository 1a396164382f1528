import { INTERRUPT_ENTRY_CYCLES } from '../../devices/peripherals/interrupts';
import type { Steps } from '../budget';
import { type FlowNode, type ReachedNode } from '../graph/graph';
import {
  afterFrame,
  CONTROL,
  IDLE,
  isOpen,
  isRequesting,
  isSettled,
  SENDING,
  type SlicedProgram,
  STARTED,
  TRANSMITTER,
  type Values,
} from './sliced-program';

/** `age` is the most cycles since a frame began or ended. A greater age allows more, so only the greatest is kept. */
interface Moment {
  readonly values: Values;
  age: number;
}

export interface SliceState extends Moment {
  readonly node: ReachedNode;
  /** Kept only inside the loops that are to be bounded. */
  edges: Edge[] | undefined;
}

export interface Edge {
  readonly to: SliceState;
  /** True if the instruction ran, and false if a handler ran or a frame ended. */
  readonly isStep: boolean;
  readonly startsFrame: boolean;
}

export interface SlicedHandler {
  readonly slot: ReachedNode;
  /** False if only the UART can ask for it. */
  readonly hasOtherSource: boolean;
  /** For each of the values, whether the handler may leave it changed. */
  readonly changes: readonly boolean[];
}

type Arrival = (node: ReachedNode, moment: Moment, isStep: boolean) => void;

/** Enough for a ring of 32 bytes with a head and a tail. */
const MOST_VISITS = 150_000;
const MOST_CHAINED = 20;
const VISITS_BETWEEN_PAUSES = 400;

/** Explicit-state model checking of a sliced program, with its handlers and a UART that receives at any time. */
export class StateSpace {
  /** All that UARTCR holds while a frame is sent, since a chip may take up a new rate at once. */
  readonly sendingControls = new Set<number>();
  private visits = 0;
  private readonly handlerEnds = new Map<string, readonly Moment[]>();

  /** No frame ends within `quiet` cycles of the start or the end of another. */
  constructor(
    private readonly program: SlicedProgram,
    private readonly handlers: readonly SlicedHandler[],
    private readonly quiet: number,
    private readonly watched: ReadonlySet<FlowNode>,
  ) {}

  /** All the states outside handlers. Undefined if they are too many, or the UART cannot be followed. */
  *explore(reset: ReachedNode): Steps<SliceState[] | undefined> {
    const states = yield* this.search(reset, { values: this.program.initial, age: Infinity });
    return this.visits < MOST_VISITS ? states : undefined;
  }

  private *search(start: ReachedNode, first: Moment): Steps<SliceState[]> {
    const states = new Map<string, SliceState>();
    const toDo = new Set<SliceState>();
    const isMain = start.context !== 'handler';
    let edges: SliceState['edges'];
    const arrive: Arrival = (node, moment, isStep) => {
      const startsFrame = isMain && moment.values[TRANSMITTER] === STARTED;
      const values = this.program.at(node, startsFrame ? moment.values.with(TRANSMITTER, SENDING) : moment.values);
      // Time is followed only while a request is being held up.
      const isFree = isMain && isOpen(values) && !isRequesting(values);
      const age = isFree || moment.age >= this.quiet ? Infinity : moment.age;
      const key = keyOf(node, values);
      let to = states.get(key);
      if (!to) states.set(key, (to = { node, values, age: -1, edges: undefined }));
      if (age > to.age) toDo.add(to);
      to.age = Math.max(to.age, age);
      edges?.push({ to, isStep, startsFrame });
    };
    this.goOn(start, first, isMain ? 0 : INTERRUPT_ENTRY_CYCLES, arrive);
    for (const state of toDo) {
      toDo.delete(state);
      if (++this.visits >= MOST_VISITS) break;
      if (this.visits % VISITS_BETWEEN_PAUSES === 0) yield;
      const { node, values } = state;
      edges = state.edges = this.watched.has(node) ? [] : undefined;
      const isLetIn = isMain && isOpen(values);
      for (const handler of isLetIn ? this.handlers : [])
        if (handler.hasOtherSource || isRequesting(values))
          for (const end of yield* this.afterHandler(handler, state)) arrive(node, end, false);
      if (isLetIn && isRequesting(values)) continue;
      if (isLetIn) arrive(node, { values: afterFrame(values), age: 0 }, false);
      if (isMain || node.instruction.form.mnemonic !== 'reti') this.step(state, arrive);
    }
    return [...states.values()];
  }

  private step(state: SliceState, arrive: Arrival): void {
    const { program } = this;
    const { node } = state;
    const cycles = program.cyclesOf(node);
    // A frame may end within the very instruction that reads or clears its flag.
    for (const before of program.usesUart(node) ? this.after(state, cycles) : [state]) {
      const step = program.step(node, before.values);
      if (!step) return void (this.visits = Infinity);
      if (step.values[TRANSMITTER] !== IDLE) this.sendingControls.add(step.values[CONTROL] & 0xff);
      for (const to of step.next)
        this.goOn(to, { values: step.values, age: step.sends ? 0 : before.age }, cycles, arrive);
    }
  }

  /** Runs on through instructions whose order with the UART and the handlers cannot matter: partial-order reduction. */
  private goOn(start: ReachedNode, moment: Moment, spent: number, arrive: Arrival, chained = 0): void {
    const { program } = this;
    const { values, age } = moment;
    const { ends, cycles } = program.stretchFrom(start);
    const isLetIn = start.context !== 'handler' && isOpen(values);
    const isFree = isLetIn && !isRequesting(values);
    const [node] = ends;
    if (ends.length === 1 && chained < MOST_CHAINED && isFree === isLetIn && program.isLocal(node, isLetIn)) {
      const step = program.step(node, program.at(node, values));
      const time = spent + cycles + program.cyclesOf(node);
      if (step?.next.length === 1)
        return this.goOn(step.next[0], { values: step.values, age }, time, arrive, chained + 1);
    }
    // With interrupts on, a frame that ends on the way has the same effect as one that ends at the next state.
    for (const later of isFree ? [moment] : this.after(moment, spent + cycles))
      for (const end of ends) arrive(end, later, true);
  }

  /** What the UART may have done once so many cycles have passed. */
  private after({ values, age }: Moment, cycles: number): Moment[] {
    const moments = [{ values, age: age + cycles }];
    // A third frame could change nothing more, and nor does a byte that comes while RXRDY is set.
    const frames = cycles >= this.quiet ? 2 : age + cycles >= this.quiet ? 1 : 0;
    for (let count = 0; count < frames && !isSettled(moments[count].values); count++)
      moments.push({ values: afterFrame(moments[count].values), age: cycles });
    return moments;
  }

  private *afterHandler({ slot, changes }: SlicedHandler, { values, age }: Moment): Steps<Moment[]> {
    const entry = this.program.at(slot, values);
    const key = `${age} ${keyOf(slot, entry)}`;
    let ends = this.handlerEnds.get(key);
    if (!ends) {
      const states = yield* this.search(slot, { values: entry, age });
      const returning = states.filter(({ node }) => node.instruction.form.mnemonic === 'reti');
      const all = returning.flatMap((state) => this.after(state, state.node.instruction.form.cycles));
      // The map keeps the last of equal ends, which must be the one with the greatest age.
      all.sort((one, other) => Number(one.age > other.age) - Number(one.age < other.age));
      ends = [...new Map(all.map((end) => [keyOf(slot, end.values), end])).values()];
      this.handlerEnds.set(key, ends);
    }
    return ends.map((end) => ({
      values: end.values.map((value, place) => (changes[place] ? value : values[place])),
      age: end.age,
    }));
  }
}

const keyOf = ({ index }: FlowNode, values: Values): string => String.fromCharCode(index >> 16, index, ...values);
