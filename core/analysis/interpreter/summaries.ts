import type { Budget, Steps } from '../budget';
import type { FlowNode } from '../graph/graph';
import type { Region } from '../graph/regions';
import type { Timing } from '../timing';
import type { Cell } from '../values/cell';
import { State } from '../values/state';
import type { Footprint, Touched } from './footprint';
import type { Interrupts } from './interrupts';
import type { Conduct, Exit, Outcome } from './outcome';

interface KeptExit {
  readonly to: FlowNode | undefined;
  readonly timing: Timing;
  /** Its cells are only the touched ones, in their order. */
  readonly state: State;
}

/** What a routine or loop does, for one set of values in the cells that it touches. */
export interface Summary {
  readonly touched: Touched;
  /** The needed ones, and then the replaced ones. */
  readonly cells: readonly number[];
  readonly before: readonly Cell[];
  readonly interruptKey: number;
  /** Of the handlers' effects. */
  readonly revision: number;
  readonly start: FlowNode;
  readonly exits: readonly KeptExit[];
  readonly conduct: Conduct;
}

const MOST_KEPT = 64;
const CELLS_PER_WORK = 12;

/** Calls keep their context by value: code is looked at again only when something that it touches is different. */
export class Summaries {
  private readonly kept = new Map<Region, Summary[]>();

  constructor(
    private readonly footprint: Footprint,
    private readonly interrupts: Interrupts,
    private readonly budget: Budget,
  ) {}

  clear(): void {
    this.kept.clear();
  }

  find(region: Region, start: FlowNode, state: State): Summary | undefined {
    state.forgetHeld();
    const summaries = this.kept.get(region) ?? [];
    for (let index = summaries.length - 1; index >= 0; index--) {
      const summary = summaries[index];
      if (summary.start === start && this.fits(summary, state)) return summary;
    }
    this.budget.spend(summaries.length / 4);
    return undefined;
  }

  /** `run` gets a state of its own. */
  *make(region: Region, start: FlowNode, state: State, run: (state: State) => Steps<Outcome>): Steps<Summary> {
    const { footprint } = this;
    const own = state.copy();
    own.forgetRelations();
    own.recent = undefined;
    footprint.enter();
    const { exits, conduct } = yield* run(own);
    const touched = footprint.leave();
    for (const exit of exits) exit.state.forgetHeld();
    const touchedCells = [...touched.needed, ...touched.replaced];
    const pick = ({ cells }: State): Cell[] => touchedCells.map((index) => cells[index]);
    const summary = {
      touched,
      cells: touchedCells,
      before: pick(state),
      interruptKey: state.interruptKey,
      revision: this.interrupts.effects.revision,
      start,
      exits: exits.map(({ to, timing, state: after }) => ({
        to,
        timing,
        state: new State(pick(after)).takeAllButCells(after),
      })),
      conduct,
    };
    this.budget.spend(10 + touchedCells.length / 2);
    const summaries = this.kept.get(region) ?? [];
    if (summaries.push(summary) > MOST_KEPT) summaries.shift();
    this.kept.set(region, summaries);
    return summary;
  }

  /** Takes the state over. The times count from the start of the summarised code. */
  apply({ touched, cells, exits }: Summary, state: State): Exit[] {
    this.budget.spend(2 + cells.length / CELLS_PER_WORK);
    this.footprint.include(touched);
    const fresh = touched.opened & ~state.allowedFor;
    if (fresh !== 0) this.interrupts.noteUntouched(fresh, state, cells);
    if (exits.length > 1) this.footprint.current.isStraight = false;
    return exits.map((exit, position) => {
      const after = position === exits.length - 1 ? state : state.copy();
      for (let place = 0; place < cells.length; place++) after.cells[cells[place]] = exit.state.cells[place];
      return { to: exit.to, timing: exit.timing, state: after.takeAllButCells(exit.state) };
    });
  }

  private fits({ touched, cells, before, interruptKey, revision }: Summary, state: State): boolean {
    if (interruptKey !== state.interruptKey) return false;
    for (let place = 0; place < touched.needed.length; place++)
      if (state.cells[cells[place]] !== before[place]) return false;
    const { effects } = this.interrupts;
    if (revision === effects.revision) return true;
    return !touched.needsEffects && (state.open === 0 || !effects.changedSince(revision, cells));
  }
}
