import type { Steps } from '../budget';
import type { FlowNode } from '../graph/graph';
import { GEN } from '../hardware/facts';
import type { Bits, InterruptSource } from '../hardware/sources';
import { EITHER, KEEP_BITS_OF, type Operation, SET_BITS_OF } from '../values/byte-sets';
import {
  type Cell,
  cellOf,
  ENTERED,
  entryCell,
  entryValueOf,
  joinCells,
  MAY_BE_KEPT,
  meantValues,
  NO_ORIGIN,
  originOf,
  UNSURE,
  valuesOf,
  withOrigin,
  withValues,
  WRITTEN,
} from '../values/cell';
import { alwaysSet } from '../values/evidence';
import { C, MODE, Mode, SERVED, STRAYED, Z } from '../values/layout';
import { State } from '../values/state';
import { Widening } from '../values/widening';
import type { Change, Effect } from './effects';
import type { Parts } from './parts';
import type { Summary } from './summaries';
import type { Walker } from './walker';

export type RequestFate = 'cleared' | 'left' | 'left on some path' | 'in doubt';

/** The state at a handler's first instruction, in which each cell is known as "what it held on entry". */
export function entryState({ sets }: Parts, number: number, interrupted: readonly Cell[]): State {
  const cells = interrupted.map((cell, index) => withOrigin(cell, entryValueOf(index)));
  cells[Z] = cells[C] = cellOf(EITHER);
  cells[MODE] = cellOf(number === 0 ? sets.of([Mode.Nmi, Mode.NmiInInterrupt]) : Mode.Interrupt, ENTERED);
  return new State(cells);
}

function changeOf(index: number, cell: Cell, hasStrayed: boolean): Change | undefined {
  const from = entryCell(originOf(cell));
  const isAlways = !(cell & MAY_BE_KEPT);
  if (from === undefined) return { from, cell: withOrigin(cell & ~MAY_BE_KEPT, NO_ORIGIN), isAlways };
  const marks = hasStrayed ? cell & UNSURE : 0;
  return from === index && marks === 0 ? undefined : { from, cell: marks, isAlways };
}

export function effectOf(after: State | undefined): Effect {
  const changes = new Map<number, Change>();
  const hasStrayed = after !== undefined && originOf(after.cells[STRAYED]) !== entryValueOf(STRAYED);
  after?.cells.forEach((cell, index) => {
    const change = changeOf(index, cell, hasStrayed);
    if (change) changes.set(index, change);
  });
  return { returns: after !== undefined, changes };
}

/** One interrupt's handler, looked at again whenever the states that it can interrupt have grown. */
export class Handler {
  summary: Summary | undefined;
  private entry: Cell[] | undefined;
  private readonly widening: Widening;

  constructor(
    private readonly parts: Parts,
    private readonly walker: Walker,
    readonly number: number,
    readonly slot: FlowNode,
  ) {
    this.widening = new Widening(parts.sets, parts.limits);
  }

  /** Runs it, and then again on what it leaves, until that adds nothing. */
  *effectOn(interrupted: readonly Cell[]): Steps<Effect> {
    let entry = this.grow(interrupted);
    for (;;) {
      const { after, summary } = yield* this.walker.start(this.slot, entryState(this.parts, this.number, entry));
      this.summary = summary;
      const effect = effectOf(after);
      const left = entry.map((cell, index) => (after && effect.changes.has(index) ? after.cells[index] : cell));
      const grown = this.grow(left);
      if (grown.every((cell, index) => cell === entry[index])) return effect;
      entry = grown;
    }
  }

  /** Whether these states hold something that it has not been run on. */
  misses(interrupted: readonly Cell[]): boolean {
    const { entry } = this;
    return (
      !entry ||
      interrupted.some((cell, index) => joinCells(this.parts.sets, index, entry[index], cell) !== entry[index])
    );
  }

  /** What becomes of these requests, when it is entered for them and no other stands. `cleared`: at least one is. */
  *fateOf(sources: readonly InterruptSource[]): Steps<RequestFate> {
    const { sets, switches } = this.parts;
    const asking = sources.flatMap(({ request, enable }) => (request ? { request, enable } : []));
    if (asking.length === 0 || !this.entry || !this.summary?.exits.length) return 'cleared';
    const entry = this.entry.slice();
    const change = (operation: Operation, { cell }: Bits, mask: number): void =>
      void (entry[cell] = withValues(entry[cell], sets.apply(operation, meantValues(entry[cell]), mask)));
    for (const { request, interrupt } of switches.possible)
      if (request && interrupt === this.number) change(KEEP_BITS_OF, request, 0xff & ~request.mask);
    for (const bits of asking.flatMap(({ request, enable }) => [request, enable])) change(SET_BITS_OF, bits, bits.mask);
    entry[SERVED] = cellOf(1 << this.number);
    const { after } = yield* this.walker.start(this.slot, entryState(this.parts, this.number, entry));
    const fates = asking.map(({ request, enable }) => (after ? this.fateIn(after.cells, request, enable) : 'in doubt'));
    return fates.includes('cleared') ? 'cleared' : fates[0];
  }

  private fateIn(cells: readonly Cell[], request: Bits, enable: Bits): RequestFate {
    const { sets, layout } = this.parts;
    const mayStand = ({ cell, mask }: Bits): boolean => (sets.possibleBits(valuesOf(cells[cell])) & mask) !== 0;
    const stands = ({ cell, mask }: Bits): boolean => (alwaysSet(sets, cells[cell]) & mask) !== 0;
    if (!mayStand(request) || !mayStand(enable)) return 'cleared';
    // A handler may switch interrupts off, and leave the rest to the main program.
    const { ior } = layout.device;
    if (originOf(cells[ior]) !== entryValueOf(ior) && !stands({ cell: ior, mask: GEN })) return 'in doubt';
    if (stands(request) && stands(enable)) return 'left';
    const isSkipped = cells[request.cell] & MAY_BE_KEPT && (request.cell === enable.cell || stands(enable));
    return isSkipped ? 'left on some path' : 'in doubt';
  }

  private grow(cells: readonly Cell[]): Cell[] {
    const { sets, budget, layout } = this.parts;
    const plain = (cell: Cell): Cell => meantValues(cell) | (cell & (WRITTEN | UNSURE));
    const before = this.entry ?? cells.map(plain);
    const grown = before.map((cell, index) => joinCells(sets, index, cell, plain(cells[index])));
    budget.spend(layout.size / 4);
    this.widening.apply(before, grown, budget.isShort);
    return (this.entry = grown);
  }
}
