import type { UartSpec } from '../../devices/device';
import { GEN } from '../../devices/peripherals/interrupts';
import { NINTH, RXRDY, TXMT, uartRequests, writeUartControl } from '../../devices/peripherals/uart';
import { pointerOf, takenAt } from '../../isa/form';
import { A, C, flagOf, MODE, Z } from '../domain/layout';
import { stronglyConnected } from '../graph/components';
import { type FlowNode, type ReachedNode } from '../graph/graph';
import type { Evidence } from '../results/evidence';
import { evaluate, isZero, known, type KnownBits, levelsOf, onlyBits, UNKNOWN } from './known-bits';
import type { Slice } from './slice';

/** The cells of the slice. The first four are the transmitter, UARTCR, GEN, and whether reset has ended. */
export type Values = readonly KnownBits[];

export const [TRANSMITTER, CONTROL, AFTER_RESET] = [0, 1, 3];
const OPTIONS = 2;
/** `STARTED` marks a new frame. It becomes `SENDING` once an edge of the state space has recorded the start. */
export const [IDLE, SENDING, STARTED] = [known(0), known(1), known(2)];
/** A received frame overwrites the ninth bit, so that is never known. */
const CONTROL_BITS = 0xff ^ NINTH;

export interface SliceTransition {
  readonly values: Values;
  readonly next: readonly ReachedNode[];
  readonly sends: boolean;
}

/** The kept instructions that can come next, and the most cycles up to them. */
export interface SliceGap {
  readonly ends: readonly ReachedNode[];
  readonly cycles: number;
}

/** Whether maskable interrupts are let in. */
export const isOpen = (values: Values): boolean => (values[OPTIONS] & GEN) !== 0 && values[AFTER_RESET] === known(1);
export const isRequesting = (values: Values): boolean => uartRequests(values[CONTROL] & 0xff);

/** Whether a further frame could change nothing. */
export const isSettled = (values: Values): boolean => values[TRANSMITTER] === IDLE && (values[CONTROL] & RXRDY) !== 0;

/** The UART is half duplex, so a byte can arrive only while none is being sent. */
export const afterFrame = (values: Values): Values =>
  values.with(CONTROL, values[CONTROL] | (values[TRANSMITTER] === IDLE ? RXRDY : TXMT)).with(TRANSMITTER, IDLE);

/** A program of which only the instructions of a slice do anything. The others only take time. */
export class SlicedProgram {
  readonly cells: readonly number[];
  readonly initial: Values;
  private readonly kept: ReadonlySet<ReachedNode>;
  /** The instructions that touch a cell which a handler needs or changes. */
  private readonly sharing: ReadonlySet<ReachedNode>;
  private readonly leadingToKept: ReadonlySet<ReachedNode>;
  private readonly stretches = new Map<FlowNode, SliceGap>();
  private readonly successors = new Map<FlowNode, readonly ReachedNode[]>();
  private readonly masks = new Map<FlowNode, readonly number[]>();

  constructor(
    private readonly evidence: Evidence,
    private readonly uart: UartSpec,
    private readonly slice: Slice,
    /** The instructions that always get a state, in the slice or not. */
    private readonly stops: ReadonlySet<ReachedNode>,
  ) {
    const kept = (this.kept = new Set([...slice.nodes, ...stops]));
    const live = new Set<number>();
    for (const node of kept) for (const cell of slice.live.get(node)?.keys() ?? []) live.add(cell);
    this.cells = [uart.uartdr, uart.uartcr, evidence.interpreter.semantics.layout.device.ior, MODE, ...live];
    this.initial = [IDLE, known(0, CONTROL_BITS), known(0, GEN), known(0), ...Array.from(live, () => UNKNOWN)];
    this.leadingToKept = evidence.reachable.leadingTo([...kept]);
    const { handlers, semantics } = evidence.interpreter;
    const isShared = (cell: number): boolean =>
      semantics.interrupts.effects.changers[cell] !== 0 ||
      [...handlers.values()].some(({ slot }) => slice.live.get(slot)?.has(cell));
    this.sharing = new Set(
      [...kept].filter((node) => {
        const { reads, mayRead, writes, mayWrite } = evidence.accesses.of(node);
        return [reads, mayRead, writes, mayWrite].flat().some((cell) => live.has(cell) && isShared(cell));
      }),
    );
  }

  /** Forgets what is not needed from here on. */
  at(node: FlowNode, values: Values): Values {
    const masks =
      this.masks.get(node) ??
      this.cells.map((cell, place) => (place <= AFTER_RESET ? 0xff : (this.slice.live.get(node)?.get(cell) ?? 0)));
    this.masks.set(node, masks);
    return values.map((value, place) => onlyBits(value, masks[place]));
  }

  usesUart({ facts }: ReachedNode): boolean {
    return facts.cells.includes(this.uart.uartcr) || facts.cells.includes(this.uart.uartdr);
  }

  /** Whether its order with the UART and the handlers cannot matter. */
  isLocal(node: ReachedNode, isLetIn: boolean): boolean {
    return !this.stops.has(node) && !this.usesUart(node) && !(isLetIn && this.sharing.has(node));
  }

  /** Runs one instruction. Undefined if it is not known what that does to the UART or to GEN. */
  step(node: ReachedNode, before: Values): SliceTransition | undefined {
    const { form, immediate } = node.instruction;
    const values = [...before];
    const get = (cell: number | undefined): KnownBits => values[this.cells.indexOf(cell ?? -1)] ?? UNKNOWN;
    const put = (cell: number, value: KnownBits): void => {
      if (this.cells.includes(cell)) values[this.cells.indexOf(cell)] = value;
    };
    const cell = this.cellOf(node, get(pointerOf(form)));
    const isReadable = cell !== this.cells[TRANSMITTER] && cell !== this.cells[OPTIONS];
    const operand = immediate === undefined ? (isReadable ? get(cell) : UNKNOWN) : known(immediate);
    const { result = UNKNOWN, carry = UNKNOWN } = evaluate(node.instruction, get(A), operand);
    const writes = form.access === 'write' || form.access === 'modify';
    if (writes)
      for (const target of cell === undefined ? node.facts.cells : [cell]) {
        const place = this.cells.indexOf(target);
        if (place < 0 || place > AFTER_RESET) put(target, cell === undefined ? UNKNOWN : result);
        else if (cell === undefined || !writeRegister(values, place, result)) return undefined;
      }
    else if (form.operands[0] === 'a' && !form.mnemonic.startsWith('cp')) put(A, result);
    if (form.z !== 'kept') put(Z, isZero(result));
    if (form.c !== 'kept') put(C, carry);
    if (form.mnemonic === 'reti') values[AFTER_RESET] = known(1);

    const next = this.successorsOf(node);
    const level =
      form.flow === 'branch' ? levelsOf(form.mode === 'relative' ? get(flagOf(form)) : carry, 1) : undefined;
    const { targets, following } = node.successors ?? {};
    const mayFollow = (to: ReachedNode): boolean =>
      level === undefined || (level === takenAt(form) ? targets?.includes(to) === true : to === following);
    return { values, next: next.filter(mayFollow), sends: writes && cell === this.uart.uartdr };
  }

  stretchFrom(start: ReachedNode): SliceGap {
    let stretch = this.stretches.get(start);
    if (stretch) return stretch;
    const onwards = (node: ReachedNode): readonly ReachedNode[] => (this.kept.has(node) ? [] : this.successorsOf(node));
    const groups = stronglyConnected([start], onwards);
    const timeOf = ([node, ...others]: ReachedNode[]): number =>
      this.kept.has(node) ? 0 : others.length > 0 || onwards(node).includes(node) ? Infinity : this.cyclesOf(node);
    const cycles = groups.reduce((sum, group) => sum + timeOf(group), 0);
    stretch = { ends: groups.flat().filter((node) => this.kept.has(node)), cycles };
    this.stretches.set(start, stretch);
    return stretch;
  }

  /** Includes a skipped callee. A feed counts as endless, since the handlers' rates hold only between two feeds. */
  cyclesOf(node: ReachedNode): number {
    const { reachable, figures, interpreter } = this.evidence;
    const { form } = node.instruction;
    const { wdgr } = interpreter.semantics.layout.device;
    const isSkipped = this.skips(node);
    const feeds = ({ facts, context }: ReachedNode): boolean => context !== 'handler' && facts.cells.includes(wdgr);
    if (form.flow === 'sleep' || (isSkipped ? reachable.withCallees([node]).some(feeds) : feeds(node))) return Infinity;
    return form.cycles + (isSkipped ? (figures.calls.get(node)?.most ?? Infinity) : 0);
  }

  private skips(node: ReachedNode): boolean {
    const callees = this.evidence.reachable.callees(node);
    return callees.length > 0 && !callees.some((callee) => this.leadingToKept.has(callee));
  }

  private successorsOf(node: ReachedNode): readonly ReachedNode[] {
    const next = this.successors.get(node) ?? this.slice.successorsOf(node, (call) => this.skips(call));
    this.successors.set(node, next);
    return next;
  }

  /** The cell that the operand is, if that is certain. */
  private cellOf({ instruction, facts }: ReachedNode, pointer: KnownBits): number | undefined {
    const { layout } = this.evidence.interpreter.semantics;
    const address = instruction.data ?? levelsOf(pointer);
    if (address === undefined || layout.kinds[address] !== 'bank') return address;
    const cells = facts.cells.filter((cell) => layout.addressOf(cell) === address);
    return cells.length === 1 && !facts.isVague ? cells[0] : undefined;
  }
}

function writeRegister(values: KnownBits[], place: number, value: KnownBits): boolean {
  if (place === TRANSMITTER) {
    values[TRANSMITTER] = STARTED;
    values[CONTROL] &= ~TXMT;
    return true;
  }
  const mask = place === CONTROL ? CONTROL_BITS : GEN;
  const byte = levelsOf(value, mask);
  if (byte === undefined) return false;
  values[place] = known(place === CONTROL ? writeUartControl(byte, values[CONTROL] & 0xff) : byte, mask);
  return true;
}
