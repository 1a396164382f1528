import type { HardwareEvent, InterruptSource, UartSpec } from '../../devices/device';
import { INTERRUPT_ENTRY_CYCLES } from '../../devices/peripherals/interrupts';
import type { Steps } from '../budget';
import { changedBits } from '../domain/bit-changes';
import { CPU_REGISTERS } from '../domain/layout';
import { stronglyConnected } from '../graph/components';
import { type FlowNode, isReached, type ReachedNode, returns } from '../graph/graph';
import type { Loop } from '../graph/regions';
import type { HandlerAnalysis } from '../interpreter/handlers';
import type { Interpreter } from '../interpreter/interpreter';
import { gapsIn } from '../results/doubts';
import type { Evidence } from '../results/evidence';
import { RequestRates } from '../results/request-rates';
import { deepestStack } from '../results/stack';
import { cyclesCovering, cyclesWithin } from '../timing';
import { bitsOf, Slice } from './slice';
import { AFTER_RESET, IDLE, SlicedProgram, TRANSMITTER } from './sliced-program';
import { type Edge, type SlicedHandler, type SliceState, StateSpace } from './state-space';

/** The cycles from the end of a frame until the CPU sees the request: it first ends its instruction, or wakes up. */
const SLACK = 10;

const isReti = ({ instruction }: FlowNode): boolean => instruction.form.mnemonic === 'reti';

/**
 * Bounds the loops that wait for the UART's handler to send, as when a ring buffer is full. That rests on a relation
 * of the ring, a busy flag and the transmitter, which sets of values cannot hold.
 */
class TransmitWaits {
  private readonly handlers: readonly HandlerAnalysis[];
  private readonly rates: RequestRates;

  constructor(
    private readonly evidence: Evidence,
    private readonly uart: UartSpec,
    private readonly source: InterruptSource,
    private readonly sent: HardwareEvent,
  ) {
    this.handlers = [...evidence.interpreter.handlers.values()];
    this.rates = new RequestRates(evidence);
  }

  /** For each loop with a proof, the cycles after which it is certain to be in its last turn. */
  *prove(): Steps<Map<Loop, number>> {
    const { interpreter, reachable, loops } = this.evidence;
    const { reset, semantics } = interpreter;
    const bounds = new Map<Loop, number>();
    const waits = loops.flatMap(({ copies, turns, turnTime }) =>
      turns?.most === Infinity && turnTime && turnTime.most < Infinity
        ? copies.filter((loop) => this.isWait(loop)).map((loop) => ({ loop, turn: turnTime.most }))
        : [],
    );
    if (waits.length === 0 || !isReached(reset)) return bounds;
    const slice = new Slice(this.evidence);
    if (!this.isAllFollowed(slice)) return bounds;
    const stops = this.fill(
      slice,
      waits.map(({ loop }) => loop),
    );
    if (slice.isTooLarge) return bounds;
    yield;
    const program = new SlicedProgram(this.evidence, this.uart, slice, stops);
    const handlers = this.handlers.filter(
      ({ slot, number }) =>
        number === this.source.interrupt || [...reachable.from([slot])].some((node) => slice.nodes.has(node)),
    );
    const byNmi = semantics.interrupts.effects.of(0)?.changes;
    // The state space has no handler within a handler.
    if (program.cells.some((cell) => byNmi?.has(cell)) || handlers.some(({ number }) => number === 0)) return bounds;
    const sliced = handlers.flatMap((handler) => this.sliced(handler, program));
    const watched = new Set(reachable.withCallees(waits.flatMap(({ loop }) => [...loop.positions.keys()])));
    const space = new StateSpace(program, sliced, this.quietCycles(), watched);
    const states = yield* space.explore(reset);
    if (!states) return bounds;
    const controls = (): number[] => [...space.sendingControls];
    const frame = cyclesCovering(this.sent.longestWait?.(controls, semantics.hertz) ?? Infinity);
    for (const { loop, turn } of waits) {
      const body = new Set<FlowNode>(reachable.withCallees(loop.positions.keys()));
      const cycles = longestStay(states, body, loop.head, turn, frame);
      if (cycles < Infinity) bounds.set(loop, cycles);
      yield;
    }
    for (const event of bounds.size > 0 ? [this.sent, ...this.rates.reliedOn] : []) semantics.waits.reliedOn.add(event);
    return bounds;
  }

  private isWait({ head, positions, tangledHeads }: Loop): boolean {
    const isOfMain = head.context === 'main' || head.context === 'called';
    return isOfMain && !tangledHeads && this.evidence.reachable.withCallees(positions.keys()).some(this.polls);
  }

  /** Whether it reads what the handler changes when a byte has been sent. */
  private readonly polls = (node: ReachedNode): boolean => {
    const { interpreter, accesses } = this.evidence;
    const changes = interpreter.handlers.get(this.source.interrupt)?.effects.get(this.source)?.changes;
    const isVariable = (cell: number): boolean =>
      interpreter.semantics.layout.isRam(cell) && !CPU_REGISTERS.includes(cell);
    return accesses
      .of(node)
      .reads.some((cell) => isVariable(cell) && changedBits(changes?.get(cell)?.bits ?? 0) & bitsOf(node));
  };

  /** Whether the graph has every path, the facts every store, and each handler ends by a RETI of its own. */
  private isAllFollowed({ callsOf }: Slice): boolean {
    const { interpreter, reachable } = this.evidence;
    const ends = [...reachable.bodyOf(this.handlers.map(({ slot }) => slot))].filter(returns);
    return (
      !interpreter.semantics.invertedCarry &&
      gapsIn(this.evidence).length === 0 &&
      deepestStack(interpreter, false).depth <= interpreter.semantics.layout.device.core.stackLevels &&
      reachable.program.every(({ facts }) => !facts.isStray && !facts.cut) &&
      ends.every(isReti) &&
      [...callsOf.keys()].every((end) => end.context !== 'handler' || !isReti(end))
    );
  }

  /** Fills the slice, and gives the places at which interrupts are switched, and at which a turn starts or ends. */
  private fill(slice: Slice, loops: readonly Loop[]): Set<ReachedNode> {
    const { interpreter, reachable, accesses } = this.evidence;
    const ofUart = [this.uart.uartdr, this.uart.uartcr].flatMap((register) => accesses.writersOf(register));
    const ofOptions = accesses.writersOf(interpreter.semantics.layout.device.ior);
    const exits = loops.flatMap((loop) => [...loop.exits]).filter(isReached);
    const own = loops.flatMap(({ positions }) => [...positions.keys()]);
    const tests = reachable
      .withCallees(own)
      .filter(
        (node) => node.instruction.form.flow === 'branch' && [...reachable.straightBefore(node)].some(this.polls),
      );
    const heads = loops.map(({ head }) => head).filter(isReached);
    slice.include([...ofUart, ...exits, ...tests]);
    slice.includeBranches(new Set(own));
    slice.include(ofOptions);
    const retis = reachable.program.filter(isReti);
    const following = [...ofUart, ...ofOptions, ...retis, ...exits].flatMap((node) =>
      node.context === 'handler' ? [] : slice.successorsOf(node),
    );
    return new Set([...ofOptions, ...retis, ...heads, ...following]);
  }

  private sliced({ number, slot }: HandlerAnalysis, { cells }: SlicedProgram): SlicedHandler[] {
    const { enables, interrupts } = this.evidence.interpreter.semantics;
    const isOther = ({ interrupt, event }: InterruptSource): boolean =>
      interrupt === number && event?.flag.register !== this.uart.uartcr;
    const hasOtherSource =
      number !== this.source.interrupt || enables.hasUnknownSource(number) || [...enables.possible].some(isOther);
    const changes = cells.map(
      (cell, place) => place < AFTER_RESET || interrupts.effects.of(number)?.changes.has(cell) === true,
    );
    return isReached(slot) ? [{ slot, hasOtherSource, changes }] : [];
  }

  /** The shortest frame, less what the handlers of the other vectors can take of it. */
  private quietCycles(): number {
    const { interpreter, accesses } = this.evidence;
    const controls = (): number[] => [0, ...accesses.valuesWritten(accesses.writersOf(this.uart.uartcr))];
    const frame = cyclesWithin(this.sent.shortestPeriod?.(controls, controls, interpreter.semantics.hertz) ?? 0);
    const anyRuns = interpreter.vectors.map(() => Infinity);
    const taken = this.handlers.map((handler) => {
      if (handler.number === this.source.interrupt) return 0;
      const requests = this.rates.of(handler);
      const each = INTERRUPT_ENTRY_CYCLES + (handler.summary?.exits.at(0)?.timing.total.most ?? Infinity);
      // One run may be under way already.
      return typeof requests === 'function' ? (requests(frame, anyRuns) + 1) * each : Infinity;
    });
    return Math.max(
      0,
      taken.reduce((left, cycles) => left - cycles, frame - SLACK),
    );
  }
}

/** The longest path through a loop's states. Turns that can repeat must all fall within one frame that is being sent. */
function longestStay(
  states: readonly SliceState[],
  body: ReadonlySet<FlowNode>,
  head: FlowNode,
  turn: number,
  frame: number,
): number {
  const inside = ({ edges = [] }: SliceState): Edge[] => edges.filter(({ to }) => body.has(to.node));
  const atHead = states.filter(({ node }) => node === head);
  const stays = new Map<SliceState, number>();
  for (const group of stronglyConnected(atHead, (state) => inside(state).map(({ to }) => to)).reverse()) {
    let [onwards, repeats, isOneFrame] = [0, false, true];
    for (const state of group)
      for (const { to, isStep, startsFrame } of inside(state)) {
        const [later, startsTurn] = [stays.get(to), isStep && state.node === head];
        if (later !== undefined) onwards = Math.max(onwards, later + (startsTurn ? turn : 0));
        repeats ||= later === undefined && startsTurn;
        isOneFrame &&= later !== undefined || (!startsFrame && to.values[TRANSMITTER] !== IDLE);
      }
    const own = !repeats ? 0 : isOneFrame ? frame + turn : Infinity;
    for (const state of group) stays.set(state, own + onwards);
  }
  return atHead.length === 0 ? Infinity : atHead.reduce((most, state) => Math.max(most, stays.get(state) ?? 0), 0);
}

export function* transmitWaits(interpreter: Interpreter, evidence: () => Evidence): Steps<Map<Loop, number>> {
  const { enables, layout } = interpreter.semantics;
  const { uart } = layout.device;
  const source = [...enables.possible].find(({ event }) => event?.job && event.flag.register === uart?.uartcr);
  if (!uart || !source?.event || !interpreter.canRunAgain) return new Map();
  return yield* new TransmitWaits(evidence(), uart, source, source.event).prove();
}
