import type { InterruptSource, RegisterBits } from '../../devices/device';
import { GEN } from '../../devices/peripherals/interrupts';
import type { Steps } from '../budget';
import { ANY_CHANGE, changedBits } from '../domain/bit-changes';
import { EITHER, KEEP_BITS_OF, type Operation, SET_BITS_OF } from '../domain/byte-sets';
import {
  type Cell,
  cellOf,
  ENTERED,
  entryCell,
  entryValueOf,
  joinCells,
  MAY_BE_KEPT,
  meantValues,
  NO_PROVENANCE,
  provenanceOf,
  UNSURE,
  valuesOf,
  withProvenance,
  withValues,
  WRITTEN,
} from '../domain/cell';
import { alwaysSet } from '../domain/intent';
import { C, FROZEN_FLAGS, MODE, ModeValue, STRAYED, Z } from '../domain/layout';
import { State } from '../domain/state';
import { Widening } from '../domain/widening';
import type { FlowNode } from '../graph/graph';
import type { CellEffect, Effect } from './effects';
import type { EntryRunner, Summary } from './outcome';
import type { Semantics } from './semantics';

/** What a handler does with a request that stands. `disabled`: it ends the request by the enable, and not by the flag. */
export type RequestFate = 'cleared' | 'disabled' | 'left' | 'left on some path' | 'in doubt';

const endsRequest = (fate: RequestFate): boolean => fate === 'cleared' || fate === 'disabled';

/** The state at a handler's first instruction, in which each cell is known as "what it held on entry". */
function entryState({ sets }: Semantics, number: number, interrupted: readonly Cell[]): State {
  const cells = interrupted.map((cell, index) => withProvenance(cell & ~MAY_BE_KEPT, entryValueOf(index)));
  cells[Z] = cells[C] = cellOf(EITHER);
  cells[MODE] = cellOf(
    number === 0 ? sets.of([ModeValue.Nmi, ModeValue.NmiInInterrupt]) : ModeValue.Interrupt,
    ENTERED,
  );
  return new State(cells);
}

function effectOf({ sets }: Semantics, after: State | undefined, { touched }: Summary): Effect {
  const hasStrayed = after !== undefined && provenanceOf(after.cells[STRAYED]) !== entryValueOf(STRAYED);
  const changeOf = (index: number, cell: Cell, changes: number): CellEffect | undefined => {
    const from = entryCell(provenanceOf(cell));
    const isAlways = !(cell & MAY_BE_KEPT);
    if (from !== undefined) {
      const marks = hasStrayed ? cell & UNSURE : 0;
      return from === index && marks === 0 ? undefined : { from, cell: marks, isAlways, bits: ANY_CHANGE };
    }
    const plain = withProvenance(cell & ~MAY_BE_KEPT, NO_PROVENANCE);
    const bits = changes & ANY_CHANGE || ANY_CHANGE;
    if (bits === ANY_CHANGE) return { from, cell: plain, isAlways, bits };
    // Of a byte of flags only the bits that it changes count, so the effect stays the same as the others vary.
    const [values, mask] = [valuesOf(cell), changedBits(bits)];
    const own = sets.withBits(sets.sureBits(values) & mask, sets.possibleBits(values) | (0xff & ~mask));
    return { from, cell: cellOf(own), isAlways, bits };
  };
  const changes = new Map<number, CellEffect>();
  after?.cells.forEach((cell, index) => {
    const isKept = provenanceOf(cell) === entryValueOf(index) && !(hasStrayed && cell & UNSURE);
    const change = isKept ? undefined : changeOf(index, cell, touched.changes[touched.cells.indexOf(index)] ?? 0);
    if (change) changes.set(index, change);
  });
  return { returns: after !== undefined, changes };
}

/** Runs a handler, apart from the code under way, while the `raised` requests stand, and the flags of the `frozen` ones stay as it leaves them. */
export function* probe(
  semantics: Semantics,
  run: EntryRunner,
  number: number,
  interrupted: readonly Cell[],
  raised: readonly InterruptSource[],
  frozen: readonly InterruptSource[],
): Steps<{ after: State | undefined; effect: Effect; touched: readonly number[] }> {
  const { sets, footprint, vectors, enables, budget } = semantics;
  const { slot } = vectors[number];
  if (!slot) return { after: undefined, effect: { returns: false, changes: new Map() }, touched: [] };
  const state = entryState(semantics, number, interrupted);
  const change = (operation: Operation, { register }: RegisterBits, mask: number): void =>
    void (state.cells[register] = withValues(
      state.cells[register],
      sets.apply(operation, meantValues(state.cells[register]), mask),
    ));
  for (const { event } of frozen) if (event) change(KEEP_BITS_OF, event.flag, 0xff & ~event.flag.mask);
  for (const bits of raised.flatMap(({ event, enable }) => [event?.flag ?? [], enable ?? []].flat()))
    change(SET_BITS_OF, bits, bits.mask);
  state.cells[FROZEN_FLAGS] = cellOf(enables.maskOf(frozen), entryValueOf(FROZEN_FLAGS));
  budget.spend(state.cells.length / 8);
  footprint.enter();
  const { after, summary } = yield* run(slot, state);
  footprint.leave();
  return { after, effect: effectOf(semantics, after, summary), touched: summary.touched.cells };
}

/** One interrupt's handler, looked at again whenever the states that it can interrupt have grown. */
export class HandlerAnalysis {
  summary: Summary | undefined;
  /** All that the cells may hold when it is entered. */
  entry: Cell[] = [];
  /** For each source with a flag. It is `in doubt` unless the handler also gets on when several requests stand. */
  readonly fates = new Map<InterruptSource, RequestFate>();
  /** What it does for the request of one source alone. */
  readonly effects = new Map<InterruptSource, Effect>();
  private readonly widening: Widening;

  constructor(
    private readonly semantics: Semantics,
    private readonly run: EntryRunner,
    readonly number: number,
    readonly slot: FlowNode,
  ) {
    this.widening = new Widening(semantics.sets, semantics.thresholds);
  }

  /** Runs it, and then again on what it leaves, up to a fixpoint. */
  *effectOn(interrupted: readonly Cell[]): Steps<Effect> {
    let entry = this.grow(interrupted);
    for (;;) {
      const { after, summary } = yield* this.run(this.slot, entryState(this.semantics, this.number, entry));
      this.summary = summary;
      const effect = effectOf(this.semantics, after, summary);
      const left = entry.map((cell, index) => (after && effect.changes.has(index) ? after.cells[index] : cell));
      const grown = this.grow(left);
      if (grown.every((cell, index) => cell === entry[index])) return effect;
      entry = grown;
    }
  }

  /** Whether these states hold something that it has not been run on. */
  misses(interrupted: readonly Cell[]): boolean {
    const { entry, semantics } = this;
    return interrupted.some((cell, index) => joinCells(semantics.sets, index, entry[index], cell) !== entry[index]);
  }

  /** Runs it for each combination of requests. Every run must end one of those that stand, and raise no other. */
  *findFates(): Steps<void> {
    const { semantics, number, fates } = this;
    const sources = [...semantics.enables.possible].filter(({ interrupt, event }) => interrupt === number && event);
    let getsOn = true;
    for (let choice = 1; choice < 1 << sources.length && (getsOn || fates.size < sources.length); choice++) {
      const raised = sources.filter((_, bit) => choice & (1 << bit));
      const { after, effect } = yield* probe(semantics, this.run, number, this.entry, raised, sources);
      if (raised.length === 1) this.effects.set(raised[0], effect);
      const fateOf = (source: InterruptSource): RequestFate => (after ? this.fateIn(after.cells, source) : 'cleared');
      getsOn &&=
        raised.map(fateOf).some(endsRequest) &&
        sources.every((one) => raised.includes(one) || fateOf(one) === 'cleared');
      for (const source of raised)
        if (raised.length === 1 || (fateOf(source) === 'disabled' && fates.get(source) === 'cleared'))
          fates.set(source, fateOf(source));
    }
    for (const [source, fate] of getsOn ? [] : fates) if (endsRequest(fate)) fates.set(source, 'in doubt');
  }

  private fateIn(cells: readonly Cell[], { event, enable }: InterruptSource): RequestFate {
    const { sets, layout } = this.semantics;
    const mayStand = ({ register, mask }: RegisterBits): boolean =>
      (sets.possibleBits(valuesOf(cells[register])) & mask) !== 0;
    const stands = ({ register, mask }: RegisterBits): boolean => (alwaysSet(sets, cells[register]) & mask) !== 0;
    if (!event || !enable || !mayStand(event.flag)) return 'cleared';
    if (!mayStand(enable)) return 'disabled';
    // A handler may switch interrupts off, and leave the rest to the main program.
    const { ior } = layout.device;
    if (provenanceOf(cells[ior]) !== entryValueOf(ior) && !stands({ register: ior, mask: GEN })) return 'in doubt';
    if (stands(event.flag) && stands(enable)) return 'left';
    const { register } = event.flag;
    return cells[register] & MAY_BE_KEPT && (register === enable.register || stands(enable))
      ? 'left on some path'
      : 'in doubt';
  }

  private grow(cells: readonly Cell[]): Cell[] {
    const { sets, budget, layout } = this.semantics;
    const plain = (cell: Cell): Cell => meantValues(cell) | (cell & (WRITTEN | UNSURE));
    const before = this.entry.length > 0 ? this.entry : cells.map(plain);
    const grown = before.map((cell, index) => joinCells(sets, index, cell, plain(cells[index])));
    budget.spend(layout.size / 4);
    this.widening.apply(before, grown, budget.precision);
    return (this.entry = grown);
  }
}
