import { BRIEF, finish } from '../budget';
import type { ReachedNode } from '../graph/graph';
import { Interpreter } from '../interpreter/interpreter';
import { unknownState } from '../interpreter/start-states';
import { type Cell, entryCell, entryValueOf, provenanceOf, valuesOf, withProvenance } from '../domain/cell';
import { A, C, CPU_REGISTERS, MODE, ModeValue, Z } from '../domain/layout';
import type { Accesses } from './accesses';
import { CellLiveness, MOST_TRACKED } from './liveness';
import type { ReachableGraph } from '../graph/reachable-graph';

/** What a routine takes and changes, as cells. */
export interface Signature {
  readonly inputs: readonly number[];
  readonly changes: readonly number[];
  /** It stores through a pointer that may be anywhere. */
  readonly changesAnything: boolean;
  readonly changesEeprom: boolean;
  /** Its instructions and those of its callees. */
  readonly body: readonly ReachedNode[];
}

const MOST_WORK = 5 * BRIEF.total;

export class Signatures {
  private lazyLiveness: readonly { cells: readonly number[]; liveness: CellLiveness }[] | undefined;
  private apart: Interpreter | undefined;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly reachable: ReachableGraph,
    private readonly accesses: Accesses,
  ) {}

  /** `entries` are one instruction in several contexts. A handler has flags of its own. */
  of(entries: readonly ReachedNode[], isHandler: boolean): Signature {
    const body = [...this.reachable.from(entries)];
    const written = body.flatMap((node) => {
      const { writes, mayWrite } = this.accesses.of(node);
      return node.facts.isStray ? writes : [...writes, ...mayWrite];
    });
    const needed = this.liveness().flatMap(({ cells, liveness }) =>
      cells.filter((index) => entries.some((entry) => liveness.before(entry) & liveness.maskOf(index))),
    );
    const mayBeSaved = needed.some((index) => CPU_REGISTERS.includes(index) && written.includes(index));
    const { kept, consumed } = mayBeSaved ? this.saved(entries[0].address) : { kept: [], consumed: new Set<number>() };
    const isShown = (index: number): boolean => !isHandler || (index !== Z && index !== C);
    return {
      inputs: inOrder(
        needed.filter(
          (index) => isShown(index) && (!kept.includes(index) || consumed.has(index) || !written.includes(index)),
        ),
      ),
      changes: inOrder(written.filter((index) => isShown(index) && !kept.includes(index))),
      changesAnything: body.some(({ facts }) => facts.isStray),
      changesEeprom: body.some((node) => this.storesInEeprom(node)),
      body,
    };
  }

  private storesInEeprom({ instruction, facts }: ReachedNode): boolean {
    const { sets, layout } = this.interpreter.semantics;
    const selectsEeprom = (drbr: Cell): boolean =>
      layout.device.banks.some(({ kind, select }) => kind === 'eeprom' && sets.has(valuesOf(drbr), select));
    const inBanks = [...(facts.selections ?? [])].filter(
      ([pointer]) => layout.kinds[sets.highest(valuesOf(pointer))] === 'bank',
    );
    return instruction.form.access !== 'read' && inBanks.some(([, selected]) => [...selected].some(selectsEeprom));
  }

  /** A peripheral's register is no input, but the window and the bank are. */
  private liveness(): readonly { cells: readonly number[]; liveness: CellLiveness }[] {
    if (this.lazyLiveness) return this.lazyLiveness;
    const { layout } = this.interpreter.semantics;
    const read = this.reachable.nodes.flatMap((node) => [
      ...this.accesses.of(node).reads,
      ...this.accesses.of(node).mayRead,
    ]);
    const others = [Z, C, layout.device.drwr, layout.device.drbr];
    const all = [...new Set(read)].filter((index) => layout.isRam(index) || others.includes(index));
    return (this.lazyLiveness = Array.from({ length: Math.ceil(all.length / MOST_TRACKED) }, (_, chunk) => {
      const cells = all.slice(chunk * MOST_TRACKED, (chunk + 1) * MOST_TRACKED);
      return { cells, liveness: new CellLiveness(this.reachable, this.accesses, cells, 'possible') };
    }));
  }

  /** Runs the routine by itself, to see which registers it puts back, and which of those it uses as well. */
  private saved(address: number): { kept: readonly number[]; consumed: ReadonlySet<number> } {
    const { graph, iterator, semantics } = (this.apart ??= new Interpreter(this.interpreter.graph.code, {
      ...this.interpreter.options,
      effort: BRIEF,
    }));
    // Without an answer, a register that is put back is listed as changed.
    if (semantics.budget.spent > MOST_WORK) return { kept: [], consumed: new Set() };
    const entry = graph.nodeAt(address, 'dormant');
    const state = unknownState(semantics.layout, ModeValue.Alone);
    state.cells.forEach(
      (cell, index) => index !== MODE && (state.cells[index] = withProvenance(cell, entryValueOf(index))),
    );
    semantics.store.consumed.clear();
    semantics.summaries.clear();
    const after = entry && finish(iterator.run(entry, state)).after;
    const kept = CPU_REGISTERS.filter((index) => after && entryCell(provenanceOf(after.cells[index])) === index);
    return { kept, consumed: new Set(semantics.store.consumed) };
  }
}

/** A first, and then by address. */
function inOrder(cells: readonly number[]): number[] {
  const rank = (index: number): number => (index === A ? -1 : index === Z || index === C ? 1000 + index : index);
  return [...new Set(cells)].sort((left, right) => rank(left) - rank(right));
}
