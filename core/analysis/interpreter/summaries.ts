import { type Budget, Precision, type Steps } from '../budget';
import { afterChanges, ANY_CHANGE, type BitChanges, NO_CHANGE } from '../domain/bit-changes';
import { NONE } from '../domain/byte-sets';
import { type Cell, meantValues, UNSURE, withValues } from '../domain/cell';
import { State } from '../domain/state';
import type { FlowNode } from '../graph/graph';
import type { Region } from '../graph/regions';
import { Contexts, type Domain, mixed } from './contexts';
import { FirstUse, type Footprint } from './footprint';
import type { Interrupts } from './interrupts';
import type { Exit, Outcome, Summary } from './outcome';

/** What is kept of one routine or loop, over all its entries. */
interface Memo {
  readonly contexts: Contexts;
  /** By a hash of the context. */
  readonly summaries: Map<number, { context: readonly Cell[]; summary: Summary }>;
  /** The routine in which it was first met. */
  readonly routine: FlowNode;
  /** Without that of its calls and inner loops. */
  work: number;
}

const CELLS_PER_WORK = 16;

const hashOf = (start: FlowNode, { interruptKey }: State, context: readonly Cell[]): number =>
  context.reduce(mixed, mixed(start.index, interruptKey)) >> 1;

/**
 * Tabulates routines and loops by the values of the cells that they touch (Sharir and Pnueli's functional approach,
 * 1981). Code is looked at again only in a context that it has not had.
 */
export class Summaries {
  private readonly memos = new Map<Region, Memo>();
  private chargedWork = 0;

  constructor(
    private readonly domain: Domain,
    private readonly footprint: Footprint,
    private readonly interrupts: Interrupts,
    private readonly budget: Budget,
  ) {}

  clear(): void {
    this.memos.clear();
  }

  /** Drops each summary that one of these regions went into. Its own region gets a new allowance. */
  forget(regions: ReadonlySet<Region>): void {
    const verdicts = new Map<Summary, boolean>();
    const isStale = (summary: Summary): boolean => {
      const verdict =
        verdicts.get(summary) ??
        (regions.has(summary.region) || summary.resources.inner.some((inner) => isStale(inner.summary)));
      verdicts.set(summary, verdict);
      return verdict;
    };
    for (const memo of this.memos.values())
      for (const [hash, { summary }] of memo.summaries)
        if (isStale(summary)) {
          memo.summaries.delete(hash);
          memo.work = 0;
        }
  }

  precisionOf(region: Region): Precision {
    const isSpent = (this.memos.get(region)?.work ?? 0) > this.budget.effort.region;
    return Math.max(this.budget.precision, isSpent ? Precision.Merged : Precision.Exact);
  }

  /** The routines that have used up their own allowance. If only all of them together have, the one that took most. */
  overworked(): FlowNode[] {
    const memos = [...this.memos.values()].sort((left, right) => right.work - left.work);
    const spent = memos.filter(({ work }) => work > this.budget.effort.region);
    const blamed = spent.length === 0 && this.budget.precision >= Precision.Merged ? memos.slice(0, 1) : spent;
    return [...new Set(blamed.map(({ routine }) => routine))];
  }

  /** `run` is called only if no summary fits, and gets a state of its own. */
  *of(
    region: Region,
    start: FlowNode,
    routine: FlowNode,
    state: State,
    run: (state: State) => Steps<Outcome>,
  ): Steps<Summary> {
    const { footprint, budget } = this;
    const memo = this.memos.get(region) ?? {
      contexts: new Contexts(this.domain),
      summaries: new Map(),
      routine,
      work: 0,
    };
    const { contexts, summaries }: Memo = memo;
    this.memos.set(region, memo);
    state.forgetHeld();
    const context = contexts.of(state, this.precisionOf(region));
    budget.spend(2 + context.length / CELLS_PER_WORK);
    const known = summaries.get(hashOf(start, state, context));
    const isSame =
      known?.context.length === context.length && known.context.every((cell, place) => cell === context[place]);
    if (isSame && this.fits(known.summary, start, state)) return known.summary;

    const entry = state.copy();
    context.forEach((cell, place) => (entry.cells[contexts.cells[place]] = cell));
    entry.forgetRelations();
    entry.recent = undefined;
    const workOfOthers = budget.spent - this.chargedWork;
    footprint.enter();
    const outcome = yield* run(entry.copy());
    const summary = this.summarise(region, start, entry, outcome);
    const work = budget.spent - this.chargedWork - workOfOthers;
    memo.work += work;
    this.chargedWork += work;
    contexts.learn(summary.touched);
    const whole = contexts.of(entry, Precision.Exact);
    summaries.set(hashOf(start, state, whole), { context: whole, summary });
    return summary;
  }

  /** Takes the state over. The times count from the start of the summarised code. */
  apply({ touched, before, exits }: Summary, state: State): Exit[] {
    const { cells, uses, changes } = touched;
    this.budget.spend(1 + cells.length / CELLS_PER_WORK);
    this.footprint.include(touched);
    const fresh = touched.letIn & ~state.effectsApplied;
    if (fresh !== 0) this.interrupts.noteUntouched(fresh, state, cells);
    if (exits.length > 1) this.footprint.current.isStraight = false;
    return exits.map((exit, position) => {
      const after = position === exits.length - 1 ? state : state.copy();
      for (let place = 0; place < cells.length; place++) {
        const [own, result] = [after.cells[cells[place]], exit.state.cells[place]];
        const isExact = own === before[place] || uses[place] === FirstUse.Replaced;
        after.cells[cells[place]] = isExact ? result : this.narrowed(own, result, changes[place] & ANY_CHANGE);
      }
      return { to: exit.to, timing: exit.timing, state: after.takeAllButCells(exit.state) };
    });
  }

  /** The summary has served other callers too. What it cannot have changed stays as this one had it. */
  private narrowed(own: Cell, result: Cell, changes: BitChanges): Cell {
    const { sets } = this.domain;
    if (changes === ANY_CHANGE) return result;
    const marked = changes === NO_CHANGE ? own : result;
    if ((own | result) & UNSURE) return marked;
    const values = sets.intersect(afterChanges(sets, meantValues(own), changes), meantValues(result));
    return values === NONE ? marked : withValues(marked, values);
  }

  private summarise(region: Region, start: FlowNode, entry: State, { exits, resources, turns }: Outcome): Summary {
    const touched = this.footprint.leave();
    const pick = ({ cells }: State): Cell[] => touched.cells.map((index) => cells[index]);
    // A summary is kept, so this also bounds the memory.
    this.budget.spend(10 + touched.cells.length / 2);
    for (const exit of exits) exit.state.forgetHeld();
    return {
      region,
      start,
      touched,
      before: pick(entry),
      interruptKey: entry.interruptKey,
      revision: this.interrupts.effects.revision,
      exits: exits.map(({ to, timing, state }) => ({
        to,
        timing,
        state: new State(pick(state)).takeAllButCells(state),
      })),
      resources,
      turns,
    };
  }

  private fits(summary: Summary, start: FlowNode, state: State): boolean {
    const { effects } = this.interrupts;
    const { touched, revision } = summary;
    if (summary.start !== start || summary.interruptKey !== state.interruptKey) return false;
    if (revision === effects.revision) return true;
    return !touched.needsEffects && (state.mayFire === 0 || !effects.changedSince(revision, touched.cells));
  }
}
